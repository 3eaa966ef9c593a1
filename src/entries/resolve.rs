//! Removes an entry, and with it a file that has no more reason to exist.

use anyhow::Result;

use crate::ledger::{Ledger, Record};
use crate::project::{Project, Writer};
use crate::spec::Tracker;

/// What became of the entry's file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    Kept,
    Deleted,
    /// It has no entries left, but holds text that someone wrote.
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
    if !ledger.entries.is_empty() || ledger.name.tracker != Tracker::Upstream {
        return Ok(Fate::Kept);
    }
    let is_vendor = project.vendor_packages()?.iter().any(|package| ledger.name.is_for(package));
    if is_vendor || is_linked(project, &ledger.name.path) {
        return Ok(Fate::Kept);
    }
    Ok(if ledger.is_skeleton() { Fate::Deleted } else { Fate::KeptForItsText })
}

/// Deleting a link would leave the entry in the real file, and deleting its target would break it.
fn is_linked(project: &Project, path: &str) -> bool {
    let file = project.root.join(path);
    let leads_here = |other: &str| project.resolve(other).is_ok_and(|target| target == file);
    file.is_symlink()
        || project
            .candidate_files()
            .iter()
            .any(|other| other.path != path && leads_here(&other.path))
}

fn committed(project: &Project, ledger: &Ledger) -> Option<Ledger> {
    project
        .committed("HEAD", &ledger.name.path)
        .map(|text| Ledger::parse(ledger.name.clone(), text))
}
