//! `scan`, and what is done with its findings.

mod adopt;
mod dismiss;
mod report;
pub(crate) mod sample;
mod verdicts;
