//! How likely it is that some of upstream's changes fix an entry.
//!
//! High means that a change reports a fix, by the entry's issue or by its own name for the thing, and
//! was not taken back. A wrong high could delete a needed workaround, so doubt is at most medium.

use serde::Serialize;

use super::change::Change;
use super::claim::{Stance, claim};
use super::naming::{Naming, changes_named_code, naming};
use super::question::Question;
use super::retrieve::resemblance;
use crate::base::text::shorten;
use crate::git::CommitId;
use crate::package::Version;

const QUOTES_PER_ENTRY: usize = 3;
/// From this resemblance on, a change is worth reading.
const STRONG_RESEMBLANCE: f32 = 0.15;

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

#[derive(Serialize)]
pub(crate) struct Assessment {
    pub(crate) confidence: Confidence,
    /// The best first.
    pub(crate) evidence: Vec<Quote>,
    /// The indices of the changes that make it high: commits if there are any, else release notes.
    #[serde(skip)]
    pub(crate) fixes: Vec<usize>,
}

#[derive(Clone, Serialize)]
pub(crate) struct Quote {
    pub(crate) source: String,
    pub(crate) text: String,
    pub(crate) why: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) commit: Option<CommitId>,
    /// The first release that has it, if that is not in use yet.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) release: Option<Version>,
    /// Which of the changes it is from.
    #[serde(skip)]
    pub(crate) index: usize,
}

/// How a change bears on an entry, the closest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Bearing {
    ClosedIt,
    ClosesIssue,
    NamesFix,
    TakesBack,
    TakenBack,
    ClosesWithoutCode,
    TestsIssue,
    MentionsIssue,
    NamesFault,
    Resembles,
    ChangesNamedCode,
    SharesWords,
}

impl Bearing {
    fn confidence(self) -> Confidence {
        match self {
            Self::ClosedIt | Self::ClosesIssue | Self::NamesFix => Confidence::High,
            Self::TakesBack | Self::SharesWords => Confidence::Low,
            _ => Confidence::Medium,
        }
    }

    fn why(self) -> &'static str {
        match self {
            Self::ClosedIt => "GitHub names it as what closed the issue",
            Self::ClosesIssue => "the same issue or pull request",
            Self::NamesFix => "the entry's own name for it",
            Self::TakesBack => "a revert, not a fix",
            Self::TakenBack => "a fix that was reverted",
            Self::ClosesWithoutCode => "it closes the issue, but changes no code",
            Self::TestsIssue => "a new test cites the issue",
            Self::MentionsIssue => "it cites the issue, but not as fixed",
            Self::NamesFault => "it is named, but not as fixed",
            Self::Resembles => "the same area",
            Self::ChangesNamedCode => "the code that it names changed",
            Self::SharesWords => "words in common",
        }
    }
}

struct Finding<'a> {
    index: usize,
    change: &'a Change,
    bearing: Bearing,
    resemblance: f32,
    /// The line that cites the issue.
    line: Option<&'a str>,
}

/// The commits among `changes` are in the order in which they were made.
pub(crate) fn assess(question: &Question, changes: &[&Change]) -> Assessment {
    let mut findings = Vec::new();
    for (index, resemblance) in resemblance(question, changes).into_iter().enumerate() {
        let change = changes[index];
        if let Some((bearing, line)) = bearing(question, change, resemblance) {
            findings.push(Finding { index, change, bearing, resemblance, line });
        }
    }
    discount_reverted(&mut findings, changes);
    findings.sort_by(|one, other| {
        one.rank().cmp(&other.rank()).then(other.resemblance.total_cmp(&one.resemblance))
    });

    let mut fixes: Vec<&Finding> = findings.iter().filter(|found| found.is_fix()).collect();
    if fixes.iter().any(|fix| fix.change.commit.is_some()) {
        fixes.retain(|fix| fix.change.commit.is_some());
    }
    let confidence = findings.iter().map(|found| found.bearing.confidence()).max();
    Assessment {
        confidence: confidence.unwrap_or(Confidence::Low),
        evidence: findings.iter().take(QUOTES_PER_ENTRY).map(Finding::quote).collect(),
        fixes: fixes.iter().map(|fix| fix.index).collect(),
    }
}

fn bearing<'a>(
    question: &Question,
    change: &'a Change,
    resemblance: f32,
) -> Option<(Bearing, Option<&'a str>)> {
    let closing = |bearing| if change.is_codeless { Bearing::ClosesWithoutCode } else { bearing };
    if change.commit.as_ref().is_some_and(|commit| question.closers.contains(commit)) {
        return Some((closing(Bearing::ClosedIt), None));
    }
    if let Some(claim) = claim(question, &question.links, change) {
        let bearing = match claim.stance {
            Stance::Closes => closing(Bearing::ClosesIssue),
            Stance::Undoes => Bearing::TakesBack,
            Stance::Mentions => Bearing::MentionsIssue,
        };
        return Some((bearing, Some(claim.line)));
    }
    if question.links.iter().any(|link| change.tested_numbers.contains(&link.number)) {
        return Some((Bearing::TestsIssue, None));
    }
    if let Some(claim) = claim(question, &question.mentioned, change) {
        return Some((Bearing::MentionsIssue, Some(claim.line)));
    }
    // With another number, the same name may be a namesake.
    let cites_another = !question.links.is_empty() && !change.numbers.is_empty();
    let bearing = match naming(question, change) {
        Some(Naming::AsFixed) if !cites_another => Bearing::NamesFix,
        Some(Naming::AsFixed | Naming::NotAsFixed) => Bearing::NamesFault,
        Some(Naming::Undone) => Bearing::TakesBack,
        Some(Naming::Near) => Bearing::Resembles,
        None if resemblance >= STRONG_RESEMBLANCE => Bearing::Resembles,
        None if changes_named_code(question, change) => Bearing::ChangesNamedCode,
        None if resemblance > 0.0 => Bearing::SharesWords,
        None => return None,
    };
    Some((bearing, None))
}

/// A fix and its revert can both be in one range.
fn discount_reverted(findings: &mut [Finding], changes: &[&Change]) {
    let mut last_revert = None;
    let mut has_revert_note = false;
    for finding in findings.iter().filter(|found| found.bearing == Bearing::TakesBack) {
        match finding.change.commit {
            Some(_) => last_revert = Some(finding.index),
            None => has_revert_note = true,
        }
    }
    // Notes are in no order, so a revert that only a note tells of may have come at any time.
    let is_all_in_doubt = has_revert_note && last_revert.is_none();

    let mut any_commit_reverted = last_revert.is_some();
    for fix in findings.iter_mut().filter(|found| found.is_fix() && found.change.commit.is_some()) {
        if is_all_in_doubt || Some(fix.index) < last_revert || is_reverted(fix.index, changes) {
            fix.bearing = Bearing::TakenBack;
            any_commit_reverted = true;
        }
    }
    // The note of a reverted fix stays in the changelog.
    if any_commit_reverted || has_revert_note {
        for note in
            findings.iter_mut().filter(|found| found.is_fix() && found.change.commit.is_none())
        {
            note.bearing = Bearing::TakenBack;
        }
    }
}

/// Whether a later commit reverts this one, and was not reverted in its turn.
fn is_reverted(index: usize, changes: &[&Change]) -> bool {
    let mut reverted = false;
    let mut last = changes[index];
    for later in changes[index + 1..].iter().filter(|later| later.commit.is_some()) {
        let by_id = last.commit.as_ref().map(|id| format!("reverts commit {}", id.short()));
        let by_subject = format!("Revert \"{}\"", last.subject());
        if by_id.is_some_and(|said| later.text.contains(&said))
            || later.text.starts_with(&by_subject)
        {
            reverted = !reverted;
            last = later;
        }
    }
    reverted
}

impl Finding<'_> {
    fn is_fix(&self) -> bool {
        self.bearing.confidence() == Confidence::High
    }

    /// Among changes that merely look alike, resemblance alone decides.
    fn rank(&self) -> (Bearing, bool) {
        let bearing = self.bearing.min(Bearing::Resembles);
        (bearing, bearing < Bearing::Resembles && self.change.commit.is_none())
    }

    fn quote(&self) -> Quote {
        let subject = self.change.subject();
        let text = match self.line {
            Some(line) if line != subject => format!("{} … {line}", shorten(subject, 120)),
            _ => subject.to_owned(),
        };
        Quote {
            source: self.change.source.clone(),
            text: shorten(&text, 200),
            why: self.bearing.why(),
            commit: self.change.commit.clone(),
            release: None,
            index: self.index,
        }
    }
}
