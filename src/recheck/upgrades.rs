//! The upgrades to mention at a session's start, each once. It reads no history, and a lock file
//! that has not changed costs one `stat`.

use std::collections::BTreeSet;
use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::UNIX_EPOCH;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::{Locked, Versions};
use crate::base::replace::replace_file;
use crate::base::text::digest;
use crate::ledger::FileName;
use crate::project::Project;
use crate::spec::{LOCK_FILES, MAX_LOCK_FILE_BYTES, NAME, Tracker};

/// The hidden subcommand that runs [`compare`].
pub(crate) const SUBCOMMAND: &str = "internal-upgrades";

#[derive(Serialize, Deserialize)]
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

/// Leaves a changed lock file to the `upkin` beside this executable, since the parsers would not fit in a hook.
pub(crate) fn unmentioned(
    project: &Project,
    files: &[FileName],
    cache: impl FnOnce() -> PathBuf,
) -> Result<Vec<Upgrade>> {
    let present = LOCK_FILES.iter().filter(|(file, _)| project.has(file));
    let stamp: String = present.filter_map(|(file, _)| stamp(&project.root.join(file))).collect();
    if stamp.is_empty() || files.iter().all(|file| file.tracker != Tracker::Upstream) {
        return Ok(Vec::new());
    }
    let stamp_file = cache().join(digest(&[&project.root.to_string_lossy()]));
    if std::fs::read(&stamp_file).is_ok_and(|stored| stored == stamp.as_bytes()) {
        return Ok(Vec::new());
    }
    let upkin = std::env::current_exe()?.with_file_name(format!("{NAME}{EXE_SUFFIX}"));
    let mut compare = Command::new(upkin);
    compare
        .current_dir(&project.root)
        .args(["--json", SUBCOMMAND])
        .arg(std::path::absolute(stamp_file.with_extension("json"))?);
    let upgrades = serde_json::from_slice(&compare.output()?.stdout)?;
    replace_file(&stamp_file, stamp.as_bytes(), None)?;
    Ok(upgrades)
}

/// Holds the lock files against what `seen_file` remembers, and remembers them in turn.
pub(crate) fn compare(project: &Project, seen_file: &Path) -> Result<Vec<Upgrade>> {
    let mut seen: Seen = std::fs::read(seen_file)
        .ok()
        .and_then(|bytes| serde_json::from_slice(&bytes).ok())
        .unwrap_or_default();
    let texts: Vec<_> =
        LOCK_FILES.iter().map(|(file, _)| project.read(file, MAX_LOCK_FILE_BYTES)).collect();
    // A checkout touches a file without changing it.
    let content = digest(&texts.iter().flatten().flatten().map(String::as_str).collect::<Vec<_>>());
    let mut upgrades = Vec::new();
    if let Some(locked) = (content != seen.content).then(|| Locked::parse(texts.into_iter())) {
        for ledger in &project.account_of(Some(Tracker::Upstream)).ledgers {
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
            seen_file,
            &serde_json::to_vec(&Seen { content, locked, mentioned: seen.mentioned })?,
            None,
        )?;
    }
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
