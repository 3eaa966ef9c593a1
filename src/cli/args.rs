//! Arguments that several commands share.

use std::io::Read;

use anyhow::{Context, Result};
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::base::encoding::decode;
use crate::spec::{Section, Tracker};
use crate::upstream::Reach;

#[derive(Args, Clone, Copy)]
pub(super) struct Preview {
    /// Print the diff and write nothing
    #[arg(long)]
    pub(super) dry_run: bool,
}

impl Preview {
    /// For a command with `--online`, which writes to the cache.
    pub(super) fn reach(self, online: bool) -> Reach {
        match (online, self.dry_run) {
            (false, _) => Reach::Offline,
            (true, true) => Reach::Preview,
            (true, false) => Reach::Online,
        }
    }
}

#[derive(Args)]
pub(super) struct Only {
    /// Only this tracker's files
    #[arg(long, ignore_case = true, value_parser = tracker_parser())]
    pub(super) tracker: Option<Tracker>,
}

#[derive(Args, Clone, Copy)]
pub(super) struct Brief {
    /// As a skill shows it on invocation: bounded in size, and never failing
    #[arg(long)]
    pub(super) brief: bool,
}

/// Accepts the words of one of the spec's tables, each with its help.
pub(super) fn table_parser<T: Copy + Send + Sync>(
    rows: &'static [T],
    describe: fn(T) -> (&'static str, &'static str),
) -> impl TypedValueParser<Value = T> {
    let values = rows.iter().map(|row| describe(*row)).map(|(word, help)| {
        if help.is_empty() { PossibleValue::new(word) } else { PossibleValue::new(word).help(help) }
    });
    PossibleValuesParser::new(values).try_map(move |word| {
        rows.iter()
            .copied()
            .find(|row| describe(*row).0.eq_ignore_ascii_case(&word))
            .ok_or("no such value")
    })
}

pub(super) fn tracker_parser() -> impl TypedValueParser<Value = Tracker> {
    table_parser(Tracker::ALL, |tracker| (tracker.name, ""))
}

pub(super) fn section_parser() -> impl TypedValueParser<Value = Section> {
    table_parser(Section::ALL, |section| (section.key, section.meaning))
}

/// The argument itself, or standard input for `-`.
pub(super) fn text_or_stdin(argument: String) -> Result<String> {
    if argument != "-" {
        return Ok(argument);
    }
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes)?;
    Ok(decode(bytes).context("cannot read standard input")?.0)
}
