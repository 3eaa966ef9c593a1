//! The version that a remark says will end its workaround.

use super::outsiders::{Outsider, Outsiders};
use super::support::Oldest;
use super::wording::Wording;
use crate::package::Version;
use crate::spec::{Ecosystem, Verdict};

/// After a version, these say that reaching it may not be enough.
const RESERVATIONS: &str = "but still regress* again unless however reintroduc* partial* partly";
/// With these, "X < 2" is what the project holds on to, and not where the fault is.
const HOLDING: &str =
    "pin* keep* stay* cap* limit* use* using require* restrict* hold* need* force*";

#[derive(PartialEq, Eq)]
pub(super) struct Condition {
    pub(super) outsider: Outsider,
    /// The first that needs no workaround.
    version: Version,
    /// Whether the remark says that this version exists.
    is_released: bool,
}

impl Condition {
    /// `None` unless there is just one. `subject` is meant where a version follows no name.
    pub(super) fn of(
        wording: &Wording,
        outsiders: &Outsiders,
        subject: Option<&Outsider>,
    ) -> Option<Self> {
        let mut found: Vec<Self> = Vec::new();
        for index in 0..wording.words.len() {
            let Some(condition) = Self::at(wording, index, outsiders, subject) else { continue };
            if wording.precedes(index, 12, RESERVATIONS) {
                return None;
            }
            if !found.iter().any(|known| {
                (&known.outsider, &known.version) == (&condition.outsider, &condition.version)
            }) {
                found.push(condition);
            }
        }
        found.pop().filter(|_| found.is_empty())
    }

    fn at(
        wording: &Wording,
        index: usize,
        outsiders: &Outsiders,
        subject: Option<&Outsider>,
    ) -> Option<Self> {
        let numbers = numbers(&wording.words[index].text)?;
        let before = index.checked_sub(1)?;
        let name = (0..index)
            .rev()
            .take(5)
            .find(|&at| !wording.is(at, "< <= > >= = version v to is bumped requirement"))?;
        let says_fixed_in =
            |at: usize| at >= 1 && wording.has_at(at - 1, &["fixed resolved", "in"]);
        let (outsider, lead) = match outsiders.named_at(wording, name) {
            Some(outsider) => (outsider, name),
            None if says_fixed_in(name) && numbers.len() > 1 => (subject?.clone(), name + 1),
            None => return None,
        };

        let is_awaited = wording.follows(lead, 7, "once when until after");
        let is_fixed =
            lead >= 1 && says_fixed_in(lead - 1) && !wording.follows(lead, 5, "not never");
        let is_dropped = is_awaited
            && (wording.follows(lead, 3, "drop* dropping stop*")
                || wording.precedes(index, 4, "over dropped ends eol removed"));
        let is_below =
            wording.is(before, "< <=") && (is_dropped || !wording.follows(lead, 8, HOLDING));
        let is_reached = is_awaited
            && (wording.is(before, "> >=")
                || wording.words[index].text.ends_with('+')
                || wording.follows(lead, 3, "upgrad* updat* bump* require* only on move* minimum")
                || wording.precedes(index, 2, "released out lands ships"));
        // "When on X 2" also opens a sentence about what happens there.
        let is_a_plan = wording.has("todo* fixme* remove* drop* delete* revert* replace* until")
            || wording.has("only");

        let is_inclusive = wording.is(before, "<= >") || is_dropped && !wording.is(before, "<");
        if !(is_fixed || is_below || (is_dropped || is_reached) && is_a_plan) {
            return None;
        }
        let version = Version::parse(&spelled(numbers, is_inclusive))?;
        Some(Self { outsider, version, is_released: is_fixed || is_below || is_dropped })
    }

    /// `None` if the version in use is not known.
    pub(super) fn verdict(&self, outsiders: &Outsiders) -> Option<(Verdict, String)> {
        let (name, wanted) = (&self.outsider.name, self.version.as_str());
        let (oldest, has) = match outsiders.oldest(&self.outsider) {
            Oldest::Locked(version) => (version, "is locked"),
            Oldest::Supported(version) => (version, "is the oldest supported"),
            Oldest::Unknown => return None,
        };
        let ecosystem = self.outsider.ecosystem.unwrap_or(Ecosystem::Npm);
        let is_reached = oldest.precedence(ecosystem)? >= self.version.precedence(ecosystem)?;
        let verdict = match (is_reached, self.is_released) {
            (true, _) => Verdict::Dead,
            (false, true) => Verdict::Upgrade,
            (false, false) => Verdict::Alive,
        };
        Some((verdict, format!("it waits for {name} {wanted}, and {} {has}", oldest.as_str())))
    }
}

/// Of `2`, `v2.1`, `2.x` and `2.1+`.
fn numbers(word: &str) -> Option<Vec<u32>> {
    let dotted = word.trim_start_matches('v').trim_end_matches('+').trim_end_matches(".x");
    let numbers: Option<Vec<u32>> = dotted.split('.').map(|part| part.parse().ok()).collect();
    numbers.filter(|numbers| numbers.len() <= 3)
}

/// With `is_inclusive`, the first version after all that start with these numbers.
fn spelled(mut numbers: Vec<u32>, is_inclusive: bool) -> String {
    if let Some(last) = numbers.last_mut() {
        *last = last.saturating_add(u32::from(is_inclusive));
    }
    numbers.iter().map(u32::to_string).collect::<Vec<_>>().join(".")
}
