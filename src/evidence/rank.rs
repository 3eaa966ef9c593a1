//! How likely it is that upstream's changes fix an entry.
//!
//! High means that a line reports a fix and carries the entry's issue reference or its own name for
//! the thing. A wrong high could delete an open entry, so whatever is in doubt is at most medium.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use regex::Regex;
use serde::Serialize;

use crate::base::text::{mentions, pattern, shorten};
use crate::ledger::Record;
use crate::markdown::inline;
use crate::spec::{Field, Section};

const QUOTES_PER_ENTRY: usize = 3;
/// Words that say nothing about which thing is meant.
const FILLER: &[&str] = &[
    "a", "an", "the", "and", "or", "of", "in", "on", "to", "for", "with", "is", "are", "be", "it",
    "its", "by", "as", "at", "from", "when", "that", "this", "no", "not", "does", "do", "doesn",
    "don", "t", "s", "can", "cannot", "should", "missing", "add", "support", "fix", "bug", "need",
    "lack", "allow",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Confidence {
    Low,
    Medium,
    High,
}

impl Confidence {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Low => "low",
            Self::Medium => "medium",
            Self::High => "high",
        }
    }
}

/// One thing that upstream said or changed.
pub(crate) struct Line {
    source: String,
    text: String,
    /// The changelog heading that it stands under.
    heading: String,
    is_code: bool,
    words: BTreeSet<String>,
    references: Vec<Reference>,
}

#[derive(Serialize)]
pub(crate) struct Ranked<'a> {
    #[serde(flatten)]
    pub(crate) record: Record<'a>,
    pub(crate) confidence: Confidence,
    pub(crate) evidence: Vec<Quote>,
}

#[derive(Clone, Serialize)]
pub(crate) struct Quote {
    pub(crate) source: String,
    pub(crate) text: String,
    pub(crate) why: &'static str,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Reference {
    /// `owner/repo` in lower case, if it is named.
    pub(crate) repository: Option<String>,
    pub(crate) number: u32,
}

impl Line {
    pub(crate) fn prose(source: &str, heading: &str, text: &str) -> Self {
        Self {
            words: keywords(text),
            references: references(text),
            heading: heading.to_owned(),
            is_code: false,
            ..Self::code(source, text)
        }
    }

    /// A changed line of a diff. Only identifiers are looked for in it.
    pub(crate) fn code(source: &str, text: &str) -> Self {
        Self {
            source: source.to_owned(),
            text: text.to_owned(),
            heading: String::new(),
            is_code: true,
            words: BTreeSet::new(),
            references: Vec::new(),
        }
    }

    /// The items of a changelog for which `is_new` holds of some line, each with its wrapped lines joined.
    pub(crate) fn changelog(
        source: &str,
        text: &str,
        mut is_new: impl FnMut(&str) -> bool,
    ) -> Vec<Self> {
        let mut items: Vec<(&str, String, bool)> = Vec::new();
        let (mut heading, mut open) = ("", false);
        for raw in text.lines() {
            let (new, line) = (is_new(raw), raw.trim());
            let is_heading = line.starts_with("# ")
                || line.starts_with("##")
                || line.ends_with(':') && !line.starts_with(['-', '*'])
                || line.starts_with("**") && line.ends_with("**");
            match items.last_mut() {
                _ if line.is_empty() => {}
                _ if is_heading => heading = line,
                Some((_, item, any_new)) if open && !line.starts_with(['-', '*', '+']) => {
                    *item += &format!(" {line}");
                    *any_new |= new;
                }
                _ => items.push((
                    heading,
                    line.trim_start_matches(['-', '*', '+', ' ']).to_owned(),
                    new,
                )),
            }
            open = !line.is_empty() && !is_heading;
        }
        items
            .into_iter()
            .filter(|(.., new)| *new)
            .map(|(heading, text, _)| Self::prose(source, heading, &text))
            .collect()
    }
}

pub(crate) fn is_changelog(file: &str) -> bool {
    let name = file.to_lowercase();
    let (stem, extension) = name.split_once('.').unwrap_or((&name, "md"));
    ["changelog", "changes", "history", "news", "releases"].contains(&stem)
        && ["md", "markdown", "txt", "rst"].contains(&extension)
}

/// What an entry is recognised by.
struct Marks {
    title: String,
    is_bug: bool,
    links: Vec<Reference>,
    /// References in the description, which may be about something related.
    mentioned: Vec<Reference>,
    identifiers: Vec<String>,
    /// The title's words outside its identifiers.
    words: BTreeSet<String>,
}

pub(crate) fn rank<'a>(record: Record<'a>, lines: &[Line]) -> Ranked<'a> {
    let marks = Marks::of(record);
    let mut found: Vec<(Confidence, &'static str, &Line)> = lines
        .iter()
        .filter_map(|line| marks.weigh(line).map(|(level, why)| (level, why, line)))
        .collect();
    // A fix and its revert can both be in one pull.
    if found.iter().any(|(_, why, _)| *why == TAKEN_BACK) {
        found.iter_mut().for_each(|(level, ..)| *level = Confidence::Medium.min(*level));
    }
    found.sort_by_key(|(level, why, line)| {
        (*why != TAKEN_BACK, std::cmp::Reverse(*level), line.is_code)
    });
    let quote = |(_, why, line): &(Confidence, &'static str, &Line)| Quote {
        source: line.source.clone(),
        text: shorten(&line.text, 200),
        why,
    };
    Ranked {
        record,
        confidence: found.iter().map(|(level, ..)| *level).max().unwrap_or(Confidence::Low),
        evidence: found.iter().take(QUOTES_PER_ENTRY).map(quote).collect(),
    }
}

const TAKEN_BACK: &str = "a revert or a known issue, not a fix";

impl Marks {
    fn of(record: Record) -> Self {
        let identifiers = identifiers(&record.title);
        let own: BTreeSet<String> =
            identifiers.iter().flat_map(|identifier| keywords(identifier)).collect();
        Self {
            title: record.title.to_lowercase(),
            is_bug: record.section == Some(Section::Bug),
            links: references(record.value(Field::Link).unwrap_or_default())
                .into_iter()
                .chain(references(&record.title))
                .collect(),
            mentioned: references(&record.body()),
            words: &keywords(&record.title) - &own,
            identifiers,
        }
    }

    fn weigh(&self, line: &Line) -> Option<(Confidence, &'static str)> {
        static UNDONE: LazyLock<Regex> = LazyLock::new(|| {
            pattern(
                r"(?i)\b(revert(s|ed|ing)?|roll(s|ed)? ?back|back(s|ed)? out|re-?open(s|ed)?|known (issue|bug|limitation|problem)s?)\b",
            )
        });
        static HEDGED: LazyLock<Regex> = LazyLock::new(|| {
            pattern(concat!(
                r"(?i)\b(not (yet |be )?(fix|resolv|support|implement)\w*|(won|doesn|didn)'t fix|wontfix|unfixed|still|remains?|work ?arounds?|partial(ly)?|part of|attempt\w*|",
                r"wip|todo|prepar\w+|towards?|plan(ned)?|will|see( also)?|refs?|related|unrelated|similar|except|tests?|docs?|document\w*|readme|examples?|deprecat\w+|warn\w*|remov\w+ support)\b",
            ))
        });
        static MENDED: LazyLock<Regex> = LazyLock::new(|| {
            pattern(
                r"(?i)\b(\w*fix(es|ed)?|resolve[sd]?|close[sd]|correct(s|ed|ly)?|prevent\w*|avoid\w*|stop\w*|handle[sd]?|no longer|don't|do not)\b",
            )
        });
        static ADDED: LazyLock<Regex> = LazyLock::new(|| {
            pattern(
                r"(?i)\b(add(s|ed)?|feat(ures?)?|new|now|implement\w*|introduc\w+|support\w*|allow\w*|export\w*|expos\w+)\b",
            )
        });

        let named = self.identifiers.iter().filter(|name| names(&line.text, name)).count();
        if line.is_code {
            return (named > 0).then_some((Confidence::Medium, "the code that it names changed"));
        }
        let cites = |ours: &[Reference]| {
            ours.iter().any(|one| line.references.iter().any(|other| one.is(other)))
        };
        let shared = self.words.intersection(&line.words).count();
        let is_named = named == self.identifiers.len()
            && if named > 0 {
                4 * shared >= 3 * self.words.len()
            } else {
                self.words.len() >= 2 && shared == self.words.len()
            };
        let is_near = cites(&self.mentioned)
            || named > 0
            || shared >= 2 && 5 * shared >= 2 * self.words.len();
        if !cites(&self.links) && !is_named && !is_near {
            return (shared > 0).then_some((Confidence::Low, "a word in common"));
        }
        // A word that is in the title too is a part of the name, and tells nothing of the outcome.
        let says = |cues: &Regex| {
            [&line.text, &line.heading]
                .iter()
                .flat_map(|text| cues.find_iter(text))
                .any(|cue| mentions(&self.title, cue.as_str()) == 0)
        };
        let reports = |cues: &Regex| cues.is_match(&line.text) || cues.is_match(&line.heading);
        let is_other_issue = !self.links.is_empty() && !line.references.is_empty();
        Some(match (cites(&self.links), is_named) {
            (false, false) if says(&UNDONE) => {
                (Confidence::Low, "a revert or a known issue in the same area")
            }
            _ if says(&UNDONE) => (Confidence::Low, TAKEN_BACK),
            (false, false) => (Confidence::Medium, "the same area"),
            _ if says(&HEDGED) => (Confidence::Medium, "it is named, but not as fixed"),
            (true, _) => (Confidence::High, "the same issue or pull request"),
            _ if is_other_issue => (Confidence::Medium, "the same name, with another reference"),
            _ if reports(&MENDED) || !self.is_bug && reports(&ADDED) => {
                (Confidence::High, "the entry's own name for it")
            }
            _ => (Confidence::Medium, "it is named, but not as fixed"),
        })
    }
}

impl Reference {
    fn is(&self, other: &Self) -> bool {
        self.number == other.number
            && (self.repository.is_none()
                || other.repository.is_none()
                || self.repository == other.repository)
    }
}

/// `#12`, `owner/repo#12` and the URLs of issues and pull requests.
pub(crate) fn references(text: &str) -> Vec<Reference> {
    static REFERENCE: LazyLock<Regex> = LazyLock::new(|| {
        pattern(r"(?:([\w.-]+/[\w.-]+)(?:#|(?:/-)?/(?:issues|pull|merge_requests)/)|\B#)([0-9]+)\b")
    });
    let all: BTreeSet<Reference> = (REFERENCE.captures_iter(text))
        .filter_map(|found| {
            Some(Reference {
                repository: found.get(1).map(|name| name.as_str().to_lowercase()),
                number: found[2].parse().ok()?,
            })
        })
        .collect();
    // In `[#12](…/other/repo/issues/12)`, the URL tells whose it is.
    let is_label = |bare: &Reference| {
        bare.repository.is_none()
            && all.iter().any(|full| full.repository.is_some() && full.number == bare.number)
    };
    all.iter().filter(|reference| !is_label(reference)).cloned().collect()
}

/// Whether `identifier` stands in `text` whole, and not as the start or end of a longer one.
pub(crate) fn names(text: &str, identifier: &str) -> bool {
    let goes_on = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
    text.match_indices(identifier).any(|(at, _)| {
        !text[..at].ends_with(goes_on) && !text[at + identifier.len()..].starts_with(goes_on)
    })
}

/// A title's code spans, and its words that can only be code.
pub(crate) fn identifiers(title: &str) -> Vec<String> {
    let spans = inline::code(title, 0..title.len(), &[])
        .into_iter()
        .map(|span| title[span].trim_matches('`'));
    let looks_like_code = |word: &&str| {
        !word.contains('`')
            && (word.starts_with("--")
                || word.contains(['_', '(']) && !word.starts_with('(')
                || word.starts_with(char::is_lowercase) && word.contains(char::is_uppercase))
    };
    let names = spans
        .chain(title.split(' ').filter(looks_like_code))
        .filter_map(|code| code.split('(').next());
    let names: BTreeSet<&str> = names
        .map(|name| name.trim_matches([' ', ',', '.', ':']))
        .filter(|name| name.len() > 1)
        .collect();
    names.into_iter().map(str::to_owned).collect()
}

/// Cut to a rough stem, so that "crashes", "crashed" and "crashing" meet.
pub(crate) fn keywords(text: &str) -> BTreeSet<String> {
    let stem = |word: &str| {
        let bare = ["ing", "ed", "es", "s"].iter().find_map(|ending| {
            word.strip_suffix(ending).filter(|rest| rest.len() > 2 && !rest.ends_with('s'))
        });
        let mut letters: Vec<char> = bare.unwrap_or(word).trim_end_matches('e').chars().collect();
        letters.dedup();
        String::from_iter(letters)
    };
    text.to_lowercase()
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty() && !FILLER.contains(word))
        .map(stem)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ledger::{FileName, Ledger};

    /// Each row is: fixed or not, the section, the title, the link, and the changelog with `\n` for line ends.
    const MODEL_LABELLED: &str = include_str!("evidence_cases.tsv");

    #[test]
    fn no_near_miss_ranks_high_and_most_fixes_do() {
        let mut tally = std::collections::BTreeMap::new();
        for row in MODEL_LABELLED.lines().filter(|row| !row.starts_with('#')) {
            let [label, heading, title, link, changelog] = row.split('\t').collect::<Vec<_>>()[..]
            else {
                panic!("{row}")
            };
            let text =
                format!("## {heading}\n\n- **{title}** (2026-01-01) — Text. [upstream: {link}]\n");
            let ledger = Ledger::parse(FileName::parse("UPSTREAM-x.md").unwrap(), text);
            let confidence = rank(
                ledger.record(0),
                &Line::changelog("log", &changelog.replace("\\n", "\n"), |_| true),
            )
            .confidence;
            assert!(label == "fixed" || confidence != Confidence::High, "a false high: {row}");
            *tally.entry((label, confidence.name())).or_insert(0) += 1;
        }
        insta::assert_debug_snapshot!(tally, @r#"
        {
            (
                "fixed",
                "high",
            ): 10,
            (
                "fixed",
                "low",
            ): 1,
            (
                "fixed",
                "medium",
            ): 4,
            (
                "open",
                "low",
            ): 11,
            (
                "open",
                "medium",
            ): 12,
        }
        "#);
    }
}
