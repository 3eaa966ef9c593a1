mod editing;
mod linting;
mod properties;
mod reading;

use chrono::NaiveDate;

use super::{Draft, FileName, Ledger};
use crate::spec::Section;

fn upstream(text: &str) -> Ledger {
    Ledger::parse(FileName::parse("UPSTREAM-x.md").unwrap(), text.to_owned())
}

fn synergy(text: &str) -> Ledger {
    Ledger::parse(FileName::parse("SYNERGY-x.md").unwrap(), text.to_owned())
}

fn bugs(entries: &str) -> Ledger {
    upstream(&format!("## Bugs\n\n{entries}\n"))
}

fn day() -> NaiveDate {
    "2026-03-28".parse().unwrap()
}

fn draft(title: &str, body: &str) -> Draft {
    Draft::new(Section::Bug, title, body, day()).unwrap()
}
