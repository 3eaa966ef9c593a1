//! What a change says about an issue that it cites.

use super::change::Change;
use super::question::Question;
use super::reference::{Reference, citations};
use super::words::plain_words;
use crate::base::text::is_listed;
use crate::markdown::Span;

/// Right before a number, these close it, as they do on the forges.
const CLOSING: &str =
    "fix fixes fixed close closes closed resolve resolves resolved solves implements implemented";
/// What may stand between a closing word and its number.
const CONNECTING: &str = "issue issues bug gh github and also";
/// Before a number, these make it background: a cause, a relative or further reading.
const POINTING: &str = "see ref refs re related relates similar follow* followup from after since \
    introduced caused regression regressed in by of like per cf with";
const DOUBTING: &str = "not doesn't didn't won't isn't never may might maybe hopefully possibly \
    help helps try tries before once";
const UNFINISHED: &str =
    "partial* partly part attempt* wip todo prepar* toward towards unfixed wontfix";
/// In a release note or a subject, these say that the fault is still there.
const HEDGING: &str = "still remain remains workaround* planned will known unrelated except";
const NOT_CODE: &str = "test tests doc docs document* readme example examples typo repro reproduc*";
/// A warning about a fault, unless it is the warning that is mended.
const NOTICES: &str = "warn* deprecat*";
pub(super) const MENDING: &str = "fix* bugfix* hotfix resolve* close closes closed correct* prevent* \
    avoid* stop* handle* longer don't";
pub(super) const ADDING: &str =
    "add adds added feat feature* new now implement* introduc* support* allow* export* expos*";
const UNDOING: &str = "revert* rollback rolled reopen* undo undid";

/// The weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stance {
    Mentions,
    Undoes,
    Closes,
}

pub(super) struct Claim<'a> {
    pub(super) stance: Stance,
    /// The line that says so.
    pub(super) line: &'a str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Voice {
    Subject,
    Body,
    ReleaseNote,
}

/// The strongest thing that `change` says about any of `ours`.
pub(super) fn claim<'a>(
    question: &Question,
    ours: &[Reference],
    change: &'a Change,
) -> Option<Claim<'a>> {
    if !ours.iter().any(|own| change.numbers.contains(&own.number)) {
        return None;
    }
    let mut strongest: Option<Claim> = None;
    for (voice, line) in statements(change) {
        let cited = citations(line);
        for (index, (reference, _)) in cited.iter().enumerate() {
            if !question.is_among(ours, reference) {
                continue;
            }
            let citation = Citation::new(line, &cited[..=index]);
            let stance = citation.stance(question, voice, &change.heading);
            if strongest.as_ref().is_none_or(|claim| stance > claim.stance) {
                strongest = Some(Claim { stance, line });
            }
        }
    }
    strongest
}

fn statements(change: &Change) -> Vec<(Voice, &str)> {
    if change.commit.is_none() {
        return vec![(Voice::ReleaseNote, &change.text)];
    }
    let mut statements = vec![(Voice::Subject, change.subject())];
    statements.extend(change.text.lines().skip(1).map(|line| (Voice::Body, line)));
    statements.extend(change.fragments.iter().map(|text| (Voice::ReleaseNote, text.as_str())));
    statements
}

/// One reference in its line.
struct Citation<'a> {
    line: &'a str,
    /// The sentence up to it, without other references, so that `fixes #1, #2` closes both.
    before: Vec<String>,
    /// The rest of the sentence.
    after: Vec<String>,
    /// Whether it ends the line in parentheses, as a squashed pull request's own number does.
    is_signature: bool,
    is_quoted: bool,
}

impl<'a> Citation<'a> {
    /// The last of `cited` is the one meant.
    fn new(line: &'a str, cited: &[(Reference, Span)]) -> Self {
        let mut prose = String::new();
        let mut end = 0;
        for (_, span) in cited {
            prose += line.get(end..span.start).unwrap_or_default();
            prose.push(' ');
            end = span.end;
        }
        let rest = &line[end..];
        let sentence_start = prose.trim_end().rfind(". ").map_or(0, |stop| stop + 1);
        let mut before = plain_words(&prose[sentence_start..]);
        while before.last().is_some_and(|word| is_listed(CONNECTING, word)) {
            before.pop();
        }
        Self {
            line,
            before,
            after: plain_words(rest.split(". ").next().unwrap_or_default()),
            is_signature: prose.trim_end().ends_with('(') && rest.trim_end() == ")",
            is_quoted: prose.matches('"').count() % 2 == 1,
        }
    }

    fn stance(&self, question: &Question, voice: Voice, heading: &str) -> Stance {
        let says = question.telling_words(&format!("{heading} {}", self.line));
        let has_closing_word = self.last_word_is(CLOSING) && !self.is_quoted;
        if has_closing_word && !self.is_doubted() {
            // "Revert fix #12" takes it back; in "Revert the cache, fixes #12" the revert is the fix.
            let is_object = self.before.last().is_some_and(|word| word == "fix");
            return if is_object && is_undoing(&says) { Stance::Undoes } else { Stance::Closes };
        }
        let is_own_number = voice == Voice::Subject
            && (self.is_signature || self.line.starts_with("Merge pull request"));
        if is_undoing(&says) && !is_own_number {
            return Stance::Undoes;
        }
        let is_background = !self.is_signature && self.last_word_is(POINTING);
        if has_closing_word || is_background || self.is_denied() || is_hedged(&says) {
            return Stance::Mentions;
        }
        let reports_a_fix = || {
            let first = plain_words(self.line).into_iter().next().unwrap_or_default();
            is_listed(MENDING, &first) || !question.is_bug && is_listed(ADDING, &first)
        };
        match voice {
            Voice::ReleaseNote => Stance::Closes,
            Voice::Subject if is_own_number || reports_a_fix() => Stance::Closes,
            Voice::Body if self.line.starts_with("See merge request") => Stance::Closes,
            Voice::Subject | Voice::Body => Stance::Mentions,
        }
    }

    fn last_word_is(&self, list: &str) -> bool {
        self.before.last().is_some_and(|word| is_listed(list, word))
            && !self.line.starts_with("See merge request")
    }

    /// "Does not fix #12", "partly fixes #12", "fixes #12 in part".
    fn is_doubted(&self) -> bool {
        let is_verb = self.before.last().is_some_and(|word| !word.ends_with('s'));
        let mut leading = self.before.iter().rev().skip(1).take(2);
        leading.any(|word| is_verb && is_listed(DOUBTING, word) || is_listed(UNFINISHED, word))
            || self.after.iter().take(2).any(|word| is_listed(UNFINISHED, word))
    }

    /// "#12 is not fixed yet".
    fn is_denied(&self) -> bool {
        let denies = |pair: &[String]| {
            is_listed(DOUBTING, &pair[0]) && is_listed("yet be fix* resol*", &pair[1])
        };
        self.before.windows(2).chain(self.after.windows(2)).any(denies)
    }
}

pub(super) fn has_any(words: &[String], list: &str) -> bool {
    words.iter().any(|word| is_listed(list, word))
}

pub(super) fn is_undoing(words: &[String]) -> bool {
    // A revert of a revert puts the change back.
    words.iter().filter(|word| is_listed(UNDOING, word)).count() % 2 == 1
}

/// Whether the words speak of a fault without ending it.
pub(super) fn is_hedged(words: &[String]) -> bool {
    let is_about_tests_or_docs = words.iter().take(4).any(|word| is_listed(NOT_CODE, word));
    has_any(words, UNFINISHED)
        || has_any(words, HEDGING)
        || is_about_tests_or_docs
        || has_any(words, NOTICES) && !has_any(words, MENDING)
}
