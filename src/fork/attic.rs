//! A new folder in the git folder, for work that is about to leave the work tree or the index.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::base::replace::replace_file;
use crate::git::{PatchStyle, RepoPath, Repository, Treeish};

pub(super) struct Attic<'a> {
    repository: &'a Repository,
    folder: PathBuf,
}

impl<'a> Attic<'a> {
    /// The folder is made when the first thing is put in it.
    pub(super) fn new(repository: &'a Repository, occasion: &str) -> Self {
        let mut number = 1_u64;
        loop {
            let folder = repository.safe_keeping().join(format!("{occasion}-{number}"));
            if !folder.exists() {
                return Self { repository, folder };
            }
            number += 1;
        }
    }

    pub(super) fn put(&self, name: &str, content: &[u8]) -> Result<()> {
        replace_file(&self.folder.join(name), content, None)
    }

    /// Nothing, if the two trees are the same.
    pub(super) fn put_patch(
        &self,
        name: &str,
        old: &impl Treeish,
        new: &impl Treeish,
    ) -> Result<()> {
        let style = PatchStyle { binary: true, ..PatchStyle::default() };
        let patch = self.repository.patch(old, new, style)?;
        if patch.is_empty() {
            return Ok(());
        }
        self.put(name, &patch)
    }

    /// Copies a file of the work tree, if it is a regular one, to below `subfolder`.
    pub(super) fn put_copy(&self, subfolder: &str, path: &RepoPath) -> Result<()> {
        let file = path.under(self.repository.top());
        if !file.symlink_metadata().is_ok_and(|found| found.is_file()) {
            return Ok(());
        }
        let content = fs::read(file).with_context(|| format!("cannot save a copy of {path}"))?;
        replace_file(&path.under(&self.folder.join(subfolder)), &content, None)
    }

    /// `None` if nothing was put in it.
    pub(super) fn into_folder(self) -> Option<PathBuf> {
        if self.folder.exists() { Some(self.folder) } else { None }
    }
}
