//! Small files and drafts.

use chrono::NaiveDate;

pub(super) use crate::ledger::{Draft, FileName, Ledger};
pub(super) use crate::spec::Section;

pub(super) fn upstream(text: &str) -> Ledger {
    Ledger::parse(FileName::parse("UPSTREAM-x.md").unwrap(), text.to_owned())
}

pub(super) fn synergy(text: &str) -> Ledger {
    Ledger::parse(FileName::parse("SYNERGY-x.md").unwrap(), text.to_owned())
}

pub(super) fn bugs(entries: &str) -> Ledger {
    upstream(&format!("## Bugs\n\n{entries}\n"))
}

pub(super) fn day() -> NaiveDate {
    "2026-03-28".parse().unwrap()
}

pub(super) fn draft(title: &str, body: &str) -> Draft {
    Draft::new(Section::Bug, title, body, day()).unwrap()
}
