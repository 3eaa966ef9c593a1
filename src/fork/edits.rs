//! What has been done to the index and the files since `apply`.

use std::collections::{BTreeSet, HashSet};

use anyhow::Result;

use super::attic::Attic;
use super::todos::TodoFiles;
use crate::git::{CommitId, Delta, IndexEntry, Renames, RepoPath, Repository, TreeId, Treeish};

/// The work that leaving a merge takes out of the work tree and the index.
pub(super) struct Edits {
    applied: TreeId,
    /// `applied` with what is staged.
    staged: TreeId,
    /// `applied` with what is on the disk.
    on_disk: TreeId,
    /// From `applied` to `on_disk`.
    pub(super) files: Vec<Delta>,
}

impl Edits {
    /// Leaving for `target` touches neither the todos nor an edit that is hidden from git, unless
    /// the merge changed that very file. So those are no part of this.
    pub(super) fn find(
        repository: &Repository,
        index: &[IndexEntry],
        todos: &TodoFiles,
        applied: &TreeId,
        target: &CommitId,
    ) -> Result<Self> {
        let merged: HashSet<RepoPath> =
            repository.changed_paths(applied, target)?.into_iter().collect();
        let staged = staged_tree(repository, index, applied)?;

        let mut paths = repository.unstaged_files()?;
        paths.extend(repository.changed_paths(applied, &staged)?);
        paths.extend(unmerged_files(index));
        let merged_entries = index.iter().filter(|entry| merged.contains(&entry.path));
        paths.extend(repository.hidden_edits(merged_entries)?);
        paths.retain(|path| merged.contains(path) || !todos.contains(path));

        let on_disk = repository.amend_from_disk(applied, &paths)?;
        let files = repository.diff(applied, &on_disk, Renames::Off)?;
        Ok(Self { applied: applied.clone(), staged, on_disk, files })
    }

    /// False where `apply` did not get as far as the files, and nothing was edited.
    pub(super) fn differ_from(&self, repository: &Repository, target: &CommitId) -> Result<bool> {
        let differing = repository.changed_paths(target, &self.on_disk)?;
        let differing: HashSet<RepoPath> = differing.into_iter().collect();
        Ok(self.files.iter().any(|delta| differing.contains(&delta.path)))
    }

    /// As a patch, and as whole files: once a side has moved, the conflict markers in a patch no
    /// longer match.
    pub(super) fn save(&self, attic: &Attic) -> Result<()> {
        attic.put_patch("edits.patch", &self.applied, &self.on_disk)?;
        if self.staged != self.on_disk {
            attic.put_patch("staged.patch", &self.applied, &self.staged)?;
        }
        for delta in &self.files {
            attic.put_copy("edited", &delta.path)?;
        }
        Ok(())
    }
}

pub(super) fn unmerged_files(index: &[IndexEntry]) -> BTreeSet<RepoPath> {
    index.iter().filter(|entry| entry.is_unmerged).map(|entry| entry.path.clone()).collect()
}

/// The index as a tree. A file that is still in conflict is as `base` has it.
pub(super) fn staged_tree(
    repository: &Repository,
    index: &[IndexEntry],
    base: &impl Treeish,
) -> Result<TreeId> {
    let unmerged = unmerged_files(index);
    let mut staged = repository.staged_since(base)?;
    staged.retain(|delta| !unmerged.contains(&delta.path));
    repository.amend_tree(base, staged.iter().map(|delta| (&delta.path, delta.new.as_ref())))
}
