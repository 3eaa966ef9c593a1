//! A change's words, weighed by where they stand, as BM25F does.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::words::{names, terms_of};

/// A sweeping change has thousands, and none of them says much.
const MAX_TERMS: usize = 400;
/// How much a part's length thins its words out: BM25's `b`.
const LENGTH_PENALTY: f32 = 0.9;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Subject,
    Body,
    ReleaseNote,
    AddedTest,
    AddedCode,
    AddedDocs,
    /// Removed lines, and the functions that a change is in.
    OldCode,
}

impl Part {
    /// What a word counts for there, and how many words such a part usually has.
    fn weight_and_length(self) -> (f32, f32) {
        match self {
            Self::Subject => (3.0, 6.0),
            Self::ReleaseNote => (1.5, 30.0),
            Self::Body => (1.0, 30.0),
            Self::AddedTest => (0.5, 200.0),
            Self::AddedCode => (0.4, 200.0),
            Self::AddedDocs => (0.3, 100.0),
            Self::OldCode => (0.2, 120.0),
        }
    }
}

/// A stem's hash. It is stored, so it is the same on every platform.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Term([u8; 4]);

impl Term {
    pub(super) fn of(stem: &str) -> Self {
        let step = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        Self(stem.bytes().fold(0x811c_9dc5, step).to_le_bytes())
    }
}

/// Sorted by term.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Terms(Vec<(Term, f32)>);

impl Terms {
    pub(super) fn weight(&self, term: Term) -> f32 {
        self.0.binary_search_by_key(&term, |(own, _)| *own).map_or(0.0, |index| self.0[index].1)
    }
}

/// Names are counted first, so that each is split and stemmed once.
#[derive(Default)]
pub(super) struct Tally<'a>(HashMap<Part, HashMap<&'a str, f32>>);

impl<'a> Tally<'a> {
    pub(super) fn add(&mut self, part: Part, text: &'a str) {
        let counts = self.0.entry(part).or_default();
        for name in names(text) {
            *counts.entry(name).or_default() += 1.0;
        }
    }

    pub(super) fn weigh(self) -> Terms {
        let mut weights: HashMap<Term, f32> = HashMap::new();
        for (part, names) in self.0 {
            let mut counts: HashMap<Term, f32> = HashMap::new();
            for (name, count) in names {
                for stem in terms_of(name) {
                    *counts.entry(Term::of(&stem)).or_default() += count;
                }
            }
            let (weight, usual_length) = part.weight_and_length();
            let length: f32 = counts.values().sum();
            let thinning = 1.0 - LENGTH_PENALTY + LENGTH_PENALTY * length / usual_length;
            for (term, count) in counts {
                *weights.entry(term).or_default() += weight * count / thinning;
            }
        }
        let mut terms: Vec<(Term, f32)> = weights.into_iter().collect();
        terms.sort_by(|one, other| other.1.total_cmp(&one.1).then(one.0.cmp(&other.0)));
        terms.truncate(MAX_TERMS);
        terms.sort_by_key(|(term, _)| *term);
        Terms(terms)
    }
}
