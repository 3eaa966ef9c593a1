//! A range of versions, as any ecosystem's manifest writes it.

use super::precedence::Precedence;
use super::version::Version;
use crate::spec::Ecosystem;

const OPERATOR_CHARS: [char; 6] = ['<', '>', '=', '!', '~', '^'];

pub(crate) struct Range {
    ecosystem: Ecosystem,
    /// A version fits if it keeps all the bounds of one of these.
    alternatives: Vec<Vec<Bound>>,
}

struct Bound {
    side: Side,
    version: Version,
    precedence: Precedence,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    From,
    Above,
    UpTo,
    Below,
    Not,
}

impl Range {
    /// `None` for a tag, a URL, a path and whatever else is no range.
    pub(crate) fn parse(ecosystem: Ecosystem, text: &str) -> Option<Self> {
        let mut alternatives = Vec::new();
        for alternative in text.replace("||", "|").split('|') {
            let mut bounds = Vec::new();
            for (operator, operand) in clauses(alternative) {
                for (side, version) in sides(ecosystem, operator, operand)? {
                    let version = Version::parse(&version)?;
                    bounds.push(Bound {
                        side,
                        precedence: version.precedence(ecosystem)?,
                        version,
                    });
                }
            }
            alternatives.push(bounds);
        }
        Some(Self { ecosystem, alternatives })
    }

    /// `None` if the version is no release.
    pub(crate) fn allows(&self, version: &Version) -> Option<bool> {
        let precedence = version.precedence(self.ecosystem)?;
        let keeps = |bound: &Bound| bound.allows(&precedence);
        Some(self.alternatives.iter().any(|bounds| bounds.iter().all(keeps)))
    }

    /// Nothing that it allows is older. `None` if it is open at the bottom.
    pub(crate) fn floor(&self) -> Option<Version> {
        let mut floors = Vec::new();
        for bounds in &self.alternatives {
            let lower =
                bounds.iter().filter(|bound| matches!(bound.side, Side::From | Side::Above));
            floors.push(lower.max_by_key(|bound| &bound.precedence)?);
        }
        Some(floors.into_iter().min_by_key(|bound| &bound.precedence)?.version.clone())
    }

    /// Whether all that it allows is older than `version`.
    pub(crate) fn ends_before(&self, version: &Version) -> bool {
        let Some(precedence) = version.precedence(self.ecosystem) else { return false };
        let is_passed = |bound: &Bound| {
            matches!(bound.side, Side::UpTo | Side::Below) && !bound.allows(&precedence)
        };
        self.alternatives.iter().all(|bounds| bounds.iter().any(is_passed))
    }
}

impl Bound {
    fn allows(&self, version: &Precedence) -> bool {
        match self.side {
            Side::From => *version >= self.precedence,
            Side::Above => *version > self.precedence,
            Side::UpTo => *version <= self.precedence,
            Side::Below => *version < self.precedence,
            Side::Not => *version != self.precedence,
        }
    }
}

/// Each operator with its operand. `1 - 2` is `>=1 <=2`.
fn clauses(text: &str) -> Vec<(&str, &str)> {
    let mut clauses: Vec<(&str, &str)> = Vec::new();
    let mut operator = "";
    for word in text.split([' ', '\t', ',', '(', ')']).filter(|word| !word.is_empty()) {
        if word == "-"
            && let Some(last) = clauses.last_mut()
        {
            last.0 = ">=";
            operator = "<=";
            continue;
        }
        let operand = word.trim_start_matches(OPERATOR_CHARS);
        if operand.len() < word.len() {
            operator = &word[..word.len() - operand.len()];
        }
        if !operand.is_empty() {
            clauses.push((std::mem::take(&mut operator), operand));
        }
    }
    clauses
}

/// What one clause comes to.
fn sides(ecosystem: Ecosystem, operator: &str, operand: &str) -> Option<Vec<(Side, String)>> {
    let version = operand.trim_end_matches(['*', 'x', 'X', '.']).trim_start_matches('v');
    if version.is_empty() {
        return Some(Vec::new());
    }
    let numbers: Vec<u64> =
        version.split(['.', '-', '+']).map_while(|part| part.parse().ok()).take(3).collect();
    let last = numbers.len().saturating_sub(1);
    let is_semantic = matches!(ecosystem, Ecosystem::Npm | Ecosystem::Cargo);
    let has_wildcard = !operand.ends_with(version);
    let is_partial = has_wildcard || is_semantic && numbers.len() < 3;
    let operator = match operator {
        "" if ecosystem == Ecosystem::Cargo && !has_wildcard => "^",
        "~" if ecosystem == Ecosystem::Composer => "~=",
        "~>" if is_semantic => "~",
        other => other,
    };
    let at = |side| (side, version.to_owned());
    let within = |place| Some(vec![at(Side::From), (Side::Below, raised(&numbers, place)?)]);
    match operator {
        "" | "=" | "==" if is_partial => within(last),
        "" | "=" | "==" | "===" => Some(vec![at(Side::From), at(Side::UpTo)]),
        "^" => within(numbers.iter().position(|number| *number != 0).unwrap_or(last)),
        "~" => within(last.min(1)),
        "~=" | "~>" => within(last.saturating_sub(1)),
        ">=" => Some(vec![at(Side::From)]),
        ">" if is_partial => Some(vec![(Side::From, raised(&numbers, last)?)]),
        ">" => Some(vec![at(Side::Above)]),
        "<=" if is_partial => Some(vec![(Side::Below, raised(&numbers, last)?)]),
        "<=" => Some(vec![at(Side::UpTo)]),
        "<" => Some(vec![at(Side::Below)]),
        "!=" => Some(vec![at(Side::Not)]),
        _ => None,
    }
}

/// `1.3` for `1.2.9` and the second place.
fn raised(numbers: &[u64], place: usize) -> Option<String> {
    let last = numbers.get(place)?.checked_add(1)?;
    let kept: String = numbers[..place].iter().map(|number| format!("{number}.")).collect();
    Some(format!("{kept}{last}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_ecosystem_reads_its_own_operators() {
        let samples = [
            (Ecosystem::Npm, "^0.2.1", "0.2.9", "0.3.0"),
            (Ecosystem::Npm, "1.2 - 2", "2.9.0", "3.0.0"),
            (Ecosystem::Npm, ">= 1 <2 || 4.x", "4.1.0", "2.0.0"),
            (Ecosystem::Npm, "~1.2", "1.2.9", "1.3.0"),
            (Ecosystem::Npm, "1.2.3", "1.2.3", "1.2.4"),
            (Ecosystem::Cargo, "1.2.3", "1.9.0", "2.0.0"),
            (Ecosystem::Python, "~=1.2,!=1.4", "1.9", "1.4.0"),
            (Ecosystem::Python, "==1.2.*", "1.2.7", "1.3"),
            (Ecosystem::Composer, "~1.2|^3", "1.9.0", "2.0.0"),
            (Ecosystem::Ruby, "~> 1.2.3", "1.2.9", "1.3.0"),
        ];
        for (ecosystem, text, inside, outside) in samples {
            let range = Range::parse(ecosystem, text).expect("a range");
            let allows = |version| range.allows(&Version::parse(version)?);
            assert_eq!([allows(inside), allows(outside)], [Some(true), Some(false)], "{text}");
        }
    }

    #[test]
    fn a_tag_or_a_source_is_no_range() {
        for text in ["latest", "next", "github:o/r#1", "^é", "99999999999999999999"] {
            assert!(Range::parse(Ecosystem::Npm, text).is_none(), "{text}");
        }
    }
}
