//! The upgrades to mention at a session's start, each once. It reads no history, and a lock file
//! that has not changed costs one `stat`.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::UNIX_EPOCH;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::{Locked, Versions};
use crate::ledger::FileName;
use crate::project::{Project, replace_file};
use crate::spec::{LOCK_FILES, MAX_LOCK_FILE_BYTES, Tracker};
use crate::text::digest;

pub(crate) struct Upgrade {
    pub(crate) package: String,
    pub(crate) versions: Versions,
    pub(crate) entries: usize,
}

/// What the last session saw. It is a cache: if it is lost, an upgrade may be mentioned twice or missed.
#[derive(Default, Serialize, Deserialize)]
struct Seen {
    content: String,
    locked: Locked,
    mentioned: BTreeSet<String>,
}

pub(crate) fn unmentioned(
    project: &Project,
    files: &[FileName],
    cache: impl FnOnce() -> std::path::PathBuf,
) -> Result<Vec<Upgrade>> {
    let tracked = || files.iter().filter(|file| file.tracker == Tracker::Upstream);
    let stamp: String = LOCK_FILES
        .iter()
        .filter(|(file, _)| project.has(file))
        .filter_map(|(file, _)| stamp(&project.root.join(file)))
        .collect();
    if stamp.is_empty() || tracked().next().is_none() {
        return Ok(Vec::new());
    }
    let stamp_file = cache().join(digest(&[&project.root.to_string_lossy()]));
    if std::fs::read(&stamp_file).is_ok_and(|stored| stored == stamp.as_bytes()) {
        return Ok(Vec::new());
    }
    let seen_file = stamp_file.with_extension("json");
    let mut seen: Seen = std::fs::read(&seen_file)
        .ok()
        .and_then(|bytes| serde_json::from_slice(&bytes).ok())
        .unwrap_or_default();
    let texts: Vec<_> =
        LOCK_FILES.iter().map(|(file, _)| project.read(file, MAX_LOCK_FILE_BYTES)).collect();
    // A checkout touches a file without changing it.
    let content = digest(&texts.iter().flatten().flatten().map(String::as_str).collect::<Vec<_>>());
    let mut upgrades = Vec::new();
    if let Some(locked) = (content != seen.content).then(|| Locked::parse(texts.into_iter())) {
        for ledger in &project.load(tracked()).ledgers {
            let Some((package, versions)) = locked.of(&ledger.name) else { continue };
            let before = seen.locked.of(&ledger.name).map(|(_, versions)| versions.clone());
            let seen_in = ledger
                .open()
                .filter_map(|record| Versions::recorded_in(&record).or_else(|| before.clone()));
            let entries = seen_in.filter(|seen_in| seen_in != versions).count();
            if entries > 0 && seen.mentioned.insert(format!("{package} {versions}")) {
                upgrades.push(Upgrade {
                    package: package.to_owned(),
                    versions: versions.clone(),
                    entries,
                });
            }
        }
        // A lock file in mid-merge must not wipe out what was known before it.
        let locked =
            if locked.unreadable.len() > seen.locked.unreadable.len() && seen.locked.files > 0 {
                seen.locked
            } else {
                locked
            };
        replace_file(
            &seen_file,
            &serde_json::to_vec(&Seen { content, locked, mentioned: seen.mentioned })?,
            None,
        )?;
    }
    replace_file(&stamp_file, stamp.as_bytes(), None)?;
    Ok(upgrades)
}

fn stamp(path: &Path) -> Option<String> {
    let metadata = path.metadata().ok()?;
    Some(format!(
        "{} {};",
        metadata.len(),
        metadata.modified().ok()?.duration_since(UNIX_EPOCH).ok()?.as_nanos()
    ))
}
