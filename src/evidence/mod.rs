//! Whether a change of upstream's fixes an entry. No I/O.

mod rank;

pub(crate) use rank::{
    Confidence, Line, Quote, Ranked, identifiers, is_changelog, keywords, names, rank, references,
};
