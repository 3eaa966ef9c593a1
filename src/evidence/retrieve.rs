//! Which changes share the most telling words with an entry, by BM25.

use std::collections::BTreeMap;

use super::change::Change;
use super::question::Question;
use super::terms::Term;
use super::words::{names, terms_of};

/// How soon more of the same word stops counting: BM25's `k1`.
const SATURATION: f32 = 1.5;
const TITLE_WEIGHT: f32 = 2.0;
/// A change to tests or documentation alone is seldom the fix, however well it describes the fault.
const CODELESS_FACTOR: f32 = 0.5;
/// Beside the commits, a changelog's item mostly repeats one, and has no diff to look at.
const NOTE_FACTOR: f32 = 0.5;

/// For each change, from 0 for no word in common to 1 for all of them, many times over.
pub(super) fn resemblance(question: &Question, changes: &[&Change]) -> Vec<f32> {
    let mut scores = vec![0.0; changes.len()];
    let mut attainable = 0.0;
    for (term, weight) in wanted_terms(question) {
        let found: Vec<f32> = changes.iter().map(|change| change.terms.weight(term)).collect();
        let holders = found.iter().filter(|&&weight| weight > 0.0).count() as f32;
        let rarity = (1.0 + (changes.len() as f32 - holders + 0.5) / (holders + 0.5)).ln();
        attainable += weight * rarity;
        for (score, found) in scores.iter_mut().zip(found) {
            *score += weight * rarity * found / (SATURATION + found);
        }
    }

    let has_commits = changes.iter().any(|change| change.commit.is_some());
    for (score, change) in scores.iter_mut().zip(changes) {
        *score /= f32::max(attainable, f32::EPSILON);
        if change.is_codeless {
            *score *= CODELESS_FACTOR;
        }
        if has_commits && change.commit.is_none() {
            *score *= NOTE_FACTOR;
        }
    }
    scores
}

fn wanted_terms(question: &Question) -> BTreeMap<Term, f32> {
    let mut wanted = BTreeMap::new();
    for (text, weight) in [(&question.body, 1.0), (&question.title, TITLE_WEIGHT)] {
        for stem in names(text).flat_map(terms_of) {
            wanted.insert(Term::of(&stem), weight);
        }
    }
    wanted
}
