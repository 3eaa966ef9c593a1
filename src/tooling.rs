//! What the generator and the fuzzer need of the real program. Not a stable API.

use anyhow::Result;
use chrono::NaiveDate;
use clap::CommandFactory;

use crate::ledger::{Draft, FileName, Ledger, setting};
use crate::rules;
use crate::spec::{Example, Field, Thresholds};

pub use crate::ledger::exercise::exercise;

pub fn command() -> clap::Command {
    crate::cli::Cli::command()
}

/// The file that logging `example` makes, or the first thing that `log` or `check` has against it.
pub fn logged(example: &Example, date: NaiveDate) -> Result<String> {
    let assignments: Vec<String> =
        example.fields.iter().map(|(field, value)| format!("{}={value}", field.key())).collect();
    let draft = Draft::new(example.section, example.title, example.body, date)?
        .with_fields(&assignments)?;
    let name = FileName::new(example.section.tracker, example.subject, false)?;
    let (ledger, _) = Ledger::template(name, example.subject, None, false).log(&draft)?;
    match ledger.lint().first() {
        Some(problem) => Err(problem.to_error()),
        None => Ok(ledger.text),
    }
}

/// Whether `--set` takes this for an entry of some section.
pub fn assignment(text: &str) -> Result<()> {
    setting(text, Field::ALL, NaiveDate::default()).map(drop)
}

/// How many entries of a tracking file are stale under these thresholds.
pub fn stale_entries(path: &str, text: &str, today: NaiveDate, thresholds: &Thresholds) -> usize {
    let ledger = FileName::parse(path).map(|name| Ledger::parse(name, text.to_owned()));
    rules::Status::of(ledger.as_slice(), today, thresholds).stale.len()
}
