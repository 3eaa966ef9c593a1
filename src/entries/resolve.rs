//! Removes an entry, and with it a file that has no more reason to exist.

use std::collections::HashSet;

use anyhow::Result;

use crate::ledger::{Ledger, Record};
use crate::project::{Project, Writer};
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
    let committed = committed(&writer.project, record.ledger);
    let edited = record.ledger.remove(&record, committed.as_ref())?;
    let fate = fate(&writer.project, &edited)?;
    writer.stage(&edited.name.path, (fate != Fate::Deleted).then_some(&edited.text))?;
    Ok(fate)
}

/// What should become of a file that has this text.
pub(crate) fn fate(project: &Project, ledger: &Ledger) -> Result<Fate> {
    let disposable = ledger.entries.is_empty()
        && ledger.name.tracker == Tracker::Upstream
        && ledger.require_sound().is_ok()
        && !ledger.hides_entries()
        && !project.vendor_packages()?.iter().any(|package| ledger.name.is_for(package));
    if !disposable {
        return Ok(Fate::Kept);
    }
    let committed = committed(project, ledger);
    let in_git: HashSet<&str> = committed.iter().flat_map(Ledger::own_lines).collect();
    Ok(if ledger.own_lines().all(|line| in_git.contains(line)) {
        Fate::Deleted
    } else {
        Fate::KeptForItsText
    })
}

fn committed(project: &Project, ledger: &Ledger) -> Option<Ledger> {
    project
        .committed("HEAD", &ledger.name.path)
        .map(|text| Ledger::parse(ledger.name.clone(), text))
}
