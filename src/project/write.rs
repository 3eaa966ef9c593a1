//! The one way in which a project's files are written: under a lock, whole or not at all.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use similar::TextDiff;
use tempfile::TempPath;

use super::root::Project;
use crate::base::change::{Change, Preview};
use crate::base::error::fail;
use crate::base::lock::Lock;
use crate::base::replace::{sweep, write_aside};
use crate::git::Repository;
use crate::ledger::Ledger;
use crate::spec::MAX_TRACKING_FILE_BYTES;

/// Collects changes while it holds the lock. Take it before reading what is to be changed.
pub(crate) struct Writer {
    pub(crate) project: Project,
    changes: Vec<FileChange>,
    _lock: Lock,
}

/// Staged files, and what to report of them.
pub(crate) struct Staged<T> {
    writer: Writer,
    outcome: T,
}

struct FileChange {
    path: String,
    target: PathBuf,
    before: Option<String>,
    /// `None` deletes.
    after: Option<Content>,
}

struct Content {
    text: String,
    /// In the encoding that the file had.
    bytes: Vec<u8>,
}

impl Project {
    /// A repository has one lock, since its projects and work trees share local files and its git folder.
    pub(crate) fn writer(&self) -> Result<Writer> {
        let shared = self.repository().map_or(&*self.root, Repository::common_folder);
        let lock = Lock::take(shared)?;
        Ok(Writer { project: Self::at(&self.root), changes: Vec::new(), _lock: lock })
    }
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

    /// A file that was read from the disk, with the changes that are staged for it.
    pub(crate) fn latest(&self, ledger: Ledger) -> Ledger {
        let change = self.changes.iter().find(|change| change.path == ledger.name.path);
        match change.and_then(|change| change.after.as_ref()) {
            Some(content) => Ledger::parse(ledger.name, content.text.clone()),
            None => ledger,
        }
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
        let project = &self.project;
        let target = project.resolve(path)?;
        if project.is_left_out(path)? {
            return Err(fail(
                "it is outside this sparse checkout",
                "bring its folder in with `git sparse-checkout add`",
            ));
        }
        // A rename would replace a read-only file without complaint.
        if fs::metadata(&target).is_ok_and(|metadata| metadata.permissions().readonly()) {
            return Err(fail("it is read-only", "make it writable"));
        }
        let (before, encoding) = project.read_encoded(path, MAX_TRACKING_FILE_BYTES)?.unzip();
        let Some(text) = text else {
            // Of a link, only the link goes.
            let target = project.folder_for(path).join(path);
            return Ok(FileChange { path: path.to_owned(), target, before, after: None });
        };

        project.keep_secrets(path, before.as_deref(), text)?;
        let bytes = encoding.unwrap_or_default().encode(text)?;
        if bytes.len() as u64 > MAX_TRACKING_FILE_BYTES {
            return Err(fail(
                "it would become too large to be read again",
                "write less, or move old material out of it",
            ));
        }
        let after = Some(Content { text: text.to_owned(), bytes });
        Ok(FileChange { path: path.to_owned(), target, before, after })
    }

    pub(crate) fn diff(&self) -> String {
        self.changes.iter().map(FileChange::diff).collect()
    }

    /// Writes every file aside before it moves the first into place, so a full disk changes nothing.
    pub(crate) fn commit(self) -> Result<()> {
        let mut ready = Vec::new();
        for change in &self.changes {
            let Some(content) = &change.after else { continue };
            let file = self.write_near(&change.target, &content.bytes, ready.is_empty());
            ready.push((change, file.with_context(|| change.failure())?));
        }
        for (change, file) in ready {
            let placed = file.persist(&change.target).map_err(|failure| failure.error);
            placed.with_context(|| change.failure())?;
        }
        // Last, so that a file that was to replace one of these is in place.
        for change in self.changes.iter().filter(|change| change.after.is_none()) {
            fs::remove_file(&change.target).with_context(|| change.failure())?;
        }
        Ok(())
    }

    /// A temporary file that can be renamed to `target`.
    fn write_near(&self, target: &Path, bytes: &[u8], is_first: bool) -> std::io::Result<TempPath> {
        let folder = target.parent().unwrap_or(&self.project.root);
        fs::create_dir_all(folder)?;
        // Inside `.git`, even a kill in mid-write leaves nothing in the work tree.
        let aside = match self.project.repository().map(Repository::git_folder) {
            Some(git_folder) if can_rename_between(git_folder, folder) => git_folder,
            _ => folder,
        };
        if is_first {
            sweep(aside);
        }
        let mode = fs::metadata(target).ok().map(|metadata| metadata.permissions());
        write_aside(aside, bytes, mode.clone()).or_else(|_| write_aside(folder, bytes, mode))
    }
}

impl FileChange {
    fn diff(&self) -> String {
        let before = self.before.as_deref();
        let after = self.after.as_ref().map(|content| content.text.as_str());
        let name = |side: &str, text: Option<&str>| match text {
            Some(_) => format!("{side}/{}", self.path),
            None => "/dev/null".to_owned(),
        };
        TextDiff::from_lines(before.unwrap_or_default(), after.unwrap_or_default())
            .unified_diff()
            .header(&name("a", before), &name("b", after))
            .to_string()
    }

    fn failure(&self) -> String {
        format!("cannot write {}", self.path)
    }
}

/// A linked work tree's git folder can be on another mount, even of the same device.
fn can_rename_between(git_folder: &Path, folder: &Path) -> bool {
    let is_same_checkout = git_folder.parent().is_some_and(|top| folder.starts_with(top));
    is_same_checkout && device(git_folder) == device(folder)
}

#[cfg(unix)]
fn device(path: &Path) -> Option<u64> {
    fs::metadata(path).ok().map(|metadata| std::os::unix::fs::MetadataExt::dev(&metadata))
}

#[cfg(not(unix))]
fn device(_: &Path) -> Option<u64> {
    None
}
