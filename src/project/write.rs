//! The one way in which a project's files are written: under a lock, whole or not at all.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use similar::TextDiff;

use super::Project;
use crate::base::change::{Change, Preview};
use crate::base::error::fail;
use crate::base::lock::Lock;
use crate::base::replace::{sweep, write_aside};
use crate::ledger::Ledger;
use crate::spec::MAX_TRACKING_FILE_BYTES;

/// Collects changes while it holds the project's lock. Take it before reading what is to be changed.
pub(crate) struct Writer {
    pub(crate) project: Project,
    changes: Vec<FileChange>,
    _lock: Lock,
}

struct FileChange {
    path: String,
    target: PathBuf,
    before: Option<String>,
    /// The text and its encoded bytes; `None` deletes.
    after: Option<(String, Vec<u8>)>,
}

impl Project {
    pub(crate) fn writer(&self) -> Result<Writer> {
        let lock = Lock::take(&self.root)?;
        Ok(Writer { project: Self::at(&self.root), changes: Vec::new(), _lock: lock })
    }
}

/// Staged files, and what to report of them.
pub(crate) struct Staged<T> {
    writer: Writer,
    outcome: T,
}

impl<T> Change for Staged<T> {
    type Outcome = T;

    fn preview(self) -> Result<Preview<T>> {
        Ok(Preview { diff: Some(self.writer.diff()), outcome: self.outcome })
    }

    fn commit(self) -> Result<T> {
        self.writer.commit()?;
        Ok(self.outcome)
    }
}

impl Writer {
    pub(crate) fn with<T>(self, outcome: T) -> Staged<T> {
        Staged { writer: self, outcome }
    }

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

    fn prepare(&self, path: &str, text: Option<&str>) -> Result<FileChange> {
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
        Ok(FileChange {
            path: path.to_owned(),
            target,
            before,
            after: text.map(str::to_owned).zip(bytes),
        })
    }

    pub(crate) fn diff(&self) -> String {
        let diff = |change: &FileChange| {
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
