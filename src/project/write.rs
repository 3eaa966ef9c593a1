//! The one way in which a project's files are written: under a lock, whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use similar::TextDiff;

use super::Project;
use crate::error::fail;
use crate::ledger::Ledger;
use crate::spec::MAX_TRACKING_FILE_BYTES;

const TEMPORARY_PREFIX: &str = ".upkin-write-";

/// Collects changes while it holds the project's lock. Take it before reading what is to be changed.
pub(crate) struct Writer {
    pub(crate) project: Project,
    changes: Vec<Change>,
    _lock: File,
}

struct Change {
    path: String,
    target: PathBuf,
    before: Option<String>,
    /// The text and its encoded bytes; `None` deletes.
    after: Option<(String, Vec<u8>)>,
}

impl Project {
    pub(crate) fn writer(&self) -> Result<Writer> {
        let lock =
            lock(&self.root).with_context(|| format!("cannot lock {}", self.root.display()))?;
        Ok(Writer { project: Self::at(&self.root), changes: Vec::new(), _lock: lock })
    }
}

/// The folder itself is the lock, so there is no lock file to leave behind. Windows and some network
/// file systems cannot lock a folder; there, a file outside the project stands in.
fn lock(root: &Path) -> std::io::Result<File> {
    let locked = |file: File| file.lock().map(|()| file);
    File::open(root).and_then(locked).or_else(|_| {
        let name = format!("upkin-{}.lock", crate::text::digest(&[&root.to_string_lossy()]));
        File::options()
            .create(true)
            .truncate(false)
            .write(true)
            .open(std::env::temp_dir().join(name))
            .and_then(locked)
    })
}

impl Writer {
    pub(crate) fn put(&mut self, ledger: &Ledger) -> Result<()> {
        self.stage(&ledger.name.path, Some(&ledger.text))
    }

    /// `None` deletes the file. Whatever can be refused is refused here, before anything is written.
    pub(crate) fn stage(&mut self, path: &str, text: Option<&str>) -> Result<()> {
        let change = self.prepare(path, text).with_context(|| format!("cannot write {path}"))?;
        self.changes.retain(|earlier| earlier.path != path);
        if change.before.as_deref() != text {
            self.changes.push(change);
        }
        Ok(())
    }

    fn prepare(&self, path: &str, text: Option<&str>) -> Result<Change> {
        let target = self.project.resolve(path)?;
        let (before, encoding) = self.project.read_encoded(path, MAX_TRACKING_FILE_BYTES)?.unzip();
        // A rename would replace a read-only file without complaint.
        if fs::metadata(&target).is_ok_and(|metadata| metadata.permissions().readonly()) {
            return Err(fail("it is read-only", "make it writable"));
        }
        if let Some(text) = text {
            self.project.keep_secrets(path, before.as_deref(), text)?;
        }
        let bytes = text.map(|text| encoding.unwrap_or_default().encode(text)).transpose()?;
        if bytes.as_ref().is_some_and(|bytes| bytes.len() as u64 > MAX_TRACKING_FILE_BYTES) {
            return Err(fail(
                "it would become too large to be read again",
                "write less, or move old material out of it",
            ));
        }
        let target = if text.is_some() { target } else { self.project.root.join(path) };
        Ok(Change {
            path: path.to_owned(),
            target,
            before,
            after: text.map(str::to_owned).zip(bytes),
        })
    }

    pub(crate) fn diff(&self) -> String {
        let diff = |change: &Change| {
            let after = change.after.as_ref().map(|(text, _)| text.as_str());
            let name = |side: &str, exists: bool| {
                if exists { format!("{side}/{}", change.path) } else { "/dev/null".to_owned() }
            };
            TextDiff::from_lines(
                change.before.as_deref().unwrap_or_default(),
                after.unwrap_or_default(),
            )
            .unified_diff()
            .header(&name("a", change.before.is_some()), &name("b", after.is_some()))
            .to_string()
        };
        self.changes.iter().map(diff).collect()
    }

    /// Writes every file aside before it moves the first into place, so a full disk changes nothing.
    pub(crate) fn commit(self) -> Result<()> {
        let git_folder = self.project.git_folder();
        let mut ready = Vec::new();
        for change in &self.changes {
            let write = |bytes: &[u8]| {
                let folder = change.target.parent().unwrap_or(&self.project.root);
                fs::create_dir_all(folder)?;
                // Inside `.git`, even a kill in mid-write leaves nothing in the work tree.
                let aside = git_folder
                    .as_deref()
                    .filter(|git| can_rename_between(git, folder))
                    .unwrap_or(folder);
                if ready.is_empty() {
                    sweep(aside);
                }
                let mode = fs::metadata(&change.target).ok().map(|metadata| metadata.permissions());
                write_aside(aside, bytes, mode.clone())
                    .or_else(|_| write_aside(folder, bytes, mode))
            };
            let file = change.after.as_ref().map(|(_, bytes)| write(bytes)).transpose();
            ready.push(file.with_context(|| format!("cannot write {}", change.path))?);
        }
        for (change, file) in self.changes.iter().zip(ready) {
            let done = match file {
                Some(file) => file.persist(&change.target).map_err(|failure| failure.error),
                None => fs::remove_file(&change.target),
            };
            done.with_context(|| format!("cannot write {}", change.path))?;
        }
        Ok(())
    }
}

/// Replaces a file that is not part of a project, such that a reader sees the old one or the new.
pub(crate) fn replace_file(path: &Path, bytes: &[u8], mode: Option<Permissions>) -> Result<()> {
    let write = || {
        let folder = path.parent().unwrap_or(path);
        fs::create_dir_all(folder)?;
        write_aside(folder, bytes, mode)?.persist(path).map_err(|failure| failure.error)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

fn write_aside(
    folder: &Path,
    bytes: &[u8],
    mode: Option<Permissions>,
) -> std::io::Result<tempfile::TempPath> {
    // Created like any file, so that a new one gets the user's umask.
    let create = |path: &Path| File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder, create)?;
    if let Some(mode) = mode {
        file.as_file().set_permissions(mode)?;
    }
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all()?;
    Ok(file.into_temp_path())
}

/// Removes what a killed writer left. The lock says that no living one is at work.
fn sweep(folder: &Path) {
    for child in fs::read_dir(folder).into_iter().flatten().flatten() {
        if child.file_name().to_string_lossy().starts_with(TEMPORARY_PREFIX) {
            fs::remove_file(child.path()).ok();
        }
    }
}

#[cfg(unix)]
fn can_rename_between(one: &Path, other: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let device = |path: &Path| fs::metadata(path).map(|metadata| metadata.dev()).ok();
    // A linked worktree's git folder can be on another mount of the same device.
    one.parent().is_some_and(|top| other.starts_with(top)) && device(one) == device(other)
}

#[cfg(not(unix))]
fn can_rename_between(one: &Path, other: &Path) -> bool {
    one.parent().is_some_and(|top| other.starts_with(top))
}
