//! Removes an entry, and with it a file that has no more reason to exist.

use std::collections::HashSet;

use anyhow::Result;

use crate::ledger::{Ledger, Record};
use crate::project::Writer;
use crate::spec::Tracker;

/// What became of the entry's file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    Kept,
    Deleted,
    /// It has no entries left, but holds text that git does not have.
    KeptForItsText,
}

pub(crate) fn resolve(writer: &mut Writer, record: Record) -> Result<Fate> {
    let (project, name) = (&writer.project, &record.ledger.name);
    let committed =
        project.committed("HEAD", &name.path).map(|text| Ledger::parse(name.clone(), text));
    let edited = record.ledger.remove(&record, committed.as_ref())?;
    let disposable = edited.entries.is_empty()
        && name.tracker == Tracker::Upstream
        && !edited.hides_entries()
        && !project.vendor_packages()?.iter().any(|package| name.is_for(package));
    let in_git: HashSet<&str> = committed.iter().flat_map(Ledger::own_lines).collect();
    let fate = match (disposable, edited.own_lines().all(|line| in_git.contains(line))) {
        (false, _) => Fate::Kept,
        (true, true) => Fate::Deleted,
        (true, false) => Fate::KeptForItsText,
    };
    writer.stage(&name.path, (fate != Fate::Deleted).then_some(&edited.text))?;
    Ok(fate)
}
