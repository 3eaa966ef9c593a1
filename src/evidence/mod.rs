//! Whether a change of upstream's fixes an entry. No I/O.

pub(crate) mod changelog;
mod rank;

pub(crate) use rank::{
    Confidence, Line, Quote, Ranked, identifiers, is_changelog, keywords, names, rank, references,
};
