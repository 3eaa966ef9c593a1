//! The upgrades to mention at a session's start, each once. It reads no history, and a lock file
//! that has not changed costs one `stat`.

use std::collections::BTreeSet;
use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::UNIX_EPOCH;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::baseline::recorded;
use crate::base::replace::replace_file;
use crate::base::text::digest;
use crate::ledger::{FileName, Ledger};
use crate::package::Versions;
use crate::project::{Locked, Project};
use crate::spec::{MAX_LOCK_FILE_BYTES, NAME, Tracker, version_sources};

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

impl Seen {
    fn load(path: &Path) -> Self {
        let bytes = std::fs::read(path).unwrap_or_default();
        serde_json::from_slice(&bytes).unwrap_or_default()
    }
}

/// Leaves a changed lock file to the `upkin` beside this executable, since the parsers would not fit in a hook.
pub(crate) fn unmentioned(
    project: &Project,
    files: &[FileName],
    cache: impl FnOnce() -> PathBuf,
) -> Result<Vec<Upgrade>> {
    let present = version_sources().into_iter().filter(|source| project.has(source.file));
    let stamp: String =
        present.filter_map(|source| stamp(&project.root.join(source.file))).collect();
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
    let mut seen = Seen::load(seen_file);
    let sources = version_sources();
    let texts: Vec<_> =
        sources.iter().map(|source| project.read(source.file, MAX_LOCK_FILE_BYTES)).collect();
    // A checkout touches a file without changing it.
    let readable: Vec<&str> = texts.iter().flatten().flatten().map(String::as_str).collect();
    let content = digest(&readable);
    if content == seen.content {
        return Ok(Vec::new());
    }
    let mut locked = Locked::default();
    for (source, text) in sources.into_iter().zip(texts) {
        locked.add(source, text);
    }

    let mut upgrades = Vec::new();
    for ledger in &project.account_of(Some(Tracker::Upstream)).ledgers {
        if let Some(upgrade) = upgrade_of(ledger, &seen.locked, &locked)
            && seen.mentioned.insert(format!("{} {}", upgrade.package, upgrade.versions))
        {
            upgrades.push(upgrade);
        }
    }
    // A lock file in mid-merge must not wipe out what was known before it.
    let knows_less =
        locked.unreadable.len() > seen.locked.unreadable.len() && seen.locked.files > 0;
    if !knows_less {
        seen.locked = locked;
    }
    seen.content = content;
    replace_file(seen_file, &serde_json::to_vec(&seen)?, None)?;
    Ok(upgrades)
}

/// `None` if every open entry was seen in the versions that are locked now.
fn upgrade_of(ledger: &Ledger, before: &Locked, now: &Locked) -> Option<Upgrade> {
    let (package, versions) = now.of(&ledger.name)?;
    let last_session = before.of(&ledger.name).map(|(_, versions)| versions);
    let mut entries = 0;
    for record in ledger.open() {
        let recorded = recorded(record);
        if recorded.as_ref().or(last_session).is_some_and(|seen_in| seen_in != versions) {
            entries += 1;
        }
    }
    if entries == 0 {
        return None;
    }
    Some(Upgrade { package: package.to_owned(), versions: versions.clone(), entries })
}

fn stamp(path: &Path) -> Option<String> {
    let metadata = path.metadata().ok()?;
    Some(format!(
        "{} {};",
        metadata.len(),
        metadata.modified().ok()?.duration_since(UNIX_EPOCH).ok()?.as_nanos()
    ))
}
