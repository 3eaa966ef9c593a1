//! A tracking file: parse, lint, edit. Text in, text out; no I/O.
//!
//! Parsing never fails. It keeps spans into the source, and an edit splices at those spans, so
//! nothing is ever printed back from a parse.

mod compose;
mod done_marks;
mod done_remarks;
mod edit;
mod entry;
pub(crate) mod exercise;
mod fields;
mod heading;
mod lint;
mod merge;
mod mistyped;
mod model;
pub(crate) mod name;
mod parse;
mod problem;
mod recognise;
mod record;
mod remove;
mod review;
mod reword;
mod structure;
mod style;
#[cfg(test)]
mod tests;
mod unread;
mod update;

pub(crate) use compose::{Draft, setting};
pub(crate) use edit::title_key;
pub(crate) use merge::{Marked, Merged, Versions};
pub(crate) use model::Ledger;
pub(crate) use name::FileName;
pub(crate) use parse::is_placeholder;
pub(crate) use problem::{Level, Problem};
pub(crate) use recognise::is_tracking_text;
pub(crate) use record::{OwnedRecord, Record};
