//! Whether a change of upstream's fixes an entry. No I/O.

mod assess;
mod change;
pub(crate) mod changelog;
mod claim;
mod file_kind;
mod naming;
mod question;
mod reference;
mod retrieve;
mod terms;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use assess::{Assessment, Confidence, Quote, assess};
pub(crate) use change::Change;
pub(crate) use file_kind::is_telling;
pub(crate) use question::Question;
pub(crate) use reference::{Reference, references};
pub(crate) use words::keywords;
