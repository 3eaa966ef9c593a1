//! Whether a change calls an entry's fault by the entry's own name for it.

use super::change::Change;
use super::claim::{ADDING, MENDING, has_any, is_hedged, is_undoing};
use super::question::Question;
use super::terms::Term;
use super::words::{keywords, plain_words};

/// Fewer words, as in "Memory leak", name a kind of fault and not one fault.
const MIN_WORDS_OF_A_NAME: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    /// Some of the title's words, or one of its identifiers.
    Near,
    Undone,
    NotAsFixed,
    AsFixed,
}

pub(super) fn naming(question: &Question, change: &Change) -> Option<Naming> {
    let subject = change.subject();
    let named = question.identifiers.iter().filter(|name| has_whole(subject, name)).count();
    // Its terms hold the subject's words, and cost no stemming to ask.
    let in_terms = |word: &&String| change.terms.weight(Term::of(word)) > 0.0;
    if named == 0 && question.words.iter().filter(in_terms).count() < 2 {
        return None;
    }
    let wanted = question.words.len();
    let shared = question.words.intersection(&keywords(subject)).count();
    let is_named = if question.identifiers.is_empty() {
        wanted >= MIN_WORDS_OF_A_NAME && shared == wanted
    } else {
        named == question.identifiers.len() && shared > 0 && 4 * shared >= 3 * wanted
    };
    if !is_named {
        return (named > 0 || shared >= 2 && 5 * shared >= 2 * wanted).then_some(Naming::Near);
    }

    let statement = format!("{} {subject}", change.heading);
    let (all, telling) = (plain_words(&statement), question.telling_words(&statement));
    let reports_a_fix = has_any(&all, MENDING) || !question.is_bug && has_any(&all, ADDING);
    Some(if is_undoing(&telling) {
        Naming::Undone
    } else if reports_a_fix && !is_hedged(&telling) && !change.is_codeless {
        Naming::AsFixed
    } else {
        Naming::NotAsFixed
    })
}

/// Whether its diff has one of the title's identifiers.
pub(super) fn changes_named_code(question: &Question, change: &Change) -> bool {
    let is_code_change = change.commit.is_some() && !change.is_codeless;
    is_code_change && question.identifier_terms.iter().any(|term| change.terms.weight(*term) > 0.0)
}

/// Whether `identifier` stands in `text`, and not as the start or end of a longer one.
fn has_whole(text: &str, identifier: &str) -> bool {
    let goes_on = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
    text.match_indices(identifier).any(|(at, _)| {
        !text[..at].ends_with(goes_on) && !text[at + identifier.len()..].starts_with(goes_on)
    })
}
