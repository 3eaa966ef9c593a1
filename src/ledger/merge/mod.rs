//! Merges two versions of a tracking file by entries, given the version that both came from.

mod entry;
mod file;
mod losses;
mod markers;
mod pieces;
#[cfg(test)]
mod tests;
mod three_way;

pub(crate) use file::{Merged, Versions};
pub(crate) use markers::Marked;
