//! Whether a file without entries has a reason to stay.

use anyhow::Result;

use crate::ledger::Ledger;
use crate::project::Project;
use crate::spec::Tracker;

/// What becomes of a tracking file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    Kept,
    Deleted,
    /// It has no entries left, but holds text that someone wrote.
    KeptForItsText,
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
