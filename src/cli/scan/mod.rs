//! `scan` and its subcommands.

mod adopt;
mod command;
mod dismiss;
mod report;

pub(super) use command::Scan;
pub(super) use report::finding_row;
