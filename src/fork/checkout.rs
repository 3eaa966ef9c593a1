//! Moves the work tree into the merge and back, with no harm to what git has no copy of.

use std::collections::HashSet;

use anyhow::Result;

use super::edits::Edits;
use super::room::require_room;
use super::state::Applied;
use super::todos::TodoFiles;
use crate::base::error::stop;
use crate::git::{BranchName, CommitId, Conflicted, Renames, RepoPath, Repository, TreeId};

/// Moving a branch under another work tree would leave that one with the reverse change staged.
pub(super) fn require_free(repository: &Repository, branch: &BranchName) -> Result<()> {
    match repository.work_tree_of(branch)? {
        Some(folder) => Err(stop(
            format!("{branch} is checked out in {folder}"),
            "switch that work tree to another branch, and run the command again",
        )),
        None => Ok(()),
    }
}

pub(super) fn is_on_working_branch(repository: &Repository, applied: &Applied) -> Result<bool> {
    Ok(repository.current_branch()?.as_ref() == Some(&applied.working_branch))
}

/// Leaves git in an ordinary merge, with both parents, whose content is the decided tree.
pub(super) fn enter(
    repository: &Repository,
    applied: &Applied,
    conflicted: &[Conflicted],
) -> Result<()> {
    repository.create_branch(&applied.backup_branch, &applied.local_commit)?;
    repository.create_branch(&applied.working_branch, &applied.local_commit)?;
    repository.adopt_branch(&applied.working_branch)?;
    // Git starts no merge while something is staged, and only todos can be.
    repository.stage_tree(&applied.local_commit)?;
    repository.begin_merge(&applied.remote_commit)?;
    repository.check_out(&applied.local_commit, &applied.tree)?;

    if repository.may_be_sparse() {
        // A conflict has to be on the disk to be edited.
        let paths: HashSet<&RepoPath> = conflicted.iter().map(|file| &file.path).collect();
        let mut left_out = repository.left_out(&[])?;
        left_out.retain(|path| paths.contains(path));
        repository.write_from_index(&left_out)?;
    }
    repository.mark_unmerged(&applied.tree, conflicted)
}

/// The way from the working branch back to the original one, however far [`enter`] got.
pub(super) struct WayBack {
    /// To be saved before the way is taken.
    pub(super) edits: Edits,
    pub(super) branch: BranchName,
    pub(super) tip: CommitId,
    applied: TreeId,
    /// Edited files that the merge itself did not change.
    to_restore: Vec<RepoPath>,
}

impl WayBack {
    /// `None` if HEAD is not on the working branch.
    pub(super) fn find(
        repository: &Repository,
        applied: &Applied,
        todos: &TodoFiles,
    ) -> Result<Option<Self>> {
        if !is_on_working_branch(repository, applied)? {
            return Ok(None);
        }
        let branch = applied.branch.clone();
        require_free(repository, &branch)?;
        let Some(tip) = repository.branch_tip(&branch)? else {
            return Err(stop(
                format!("the branch {branch}, on which the merge began, is gone"),
                format!("make it again at {}, and run the command again", applied.backup_branch),
            ));
        };
        let index = repository.index_entries()?;
        let edits = Edits::find(repository, &index, todos, &applied.tree, &tip)?;
        let undone = repository.diff(&applied.tree, &tip, Renames::Off)?;

        let mut to_write = Vec::new();
        for delta in &undone {
            if let Some(blob) = &delta.new {
                to_write.push((&delta.path, blob));
            }
        }
        let undone_paths: HashSet<&RepoPath> = undone.iter().map(|delta| &delta.path).collect();
        let mut to_restore = Vec::new();
        for delta in &edits.files {
            // A new file that has been staged since becomes untracked again, and stays.
            if let Some(blob) = &delta.old
                && !undone_paths.contains(&delta.path)
            {
                to_write.push((&delta.path, blob));
                to_restore.push(delta.path.clone());
            }
        }
        let tracked = index.iter().map(|entry| &entry.path);
        let saved = edits.files.iter().map(|delta| &delta.path);
        require_room(repository, to_write, tracked.chain(saved))?;
        Ok(Some(Self { edits, branch, tip, applied: applied.tree.clone(), to_restore }))
    }

    pub(super) fn take(&self, repository: &Repository) -> Result<()> {
        repository.stage_tree(&self.applied)?;
        repository.write_from_index(&self.to_restore)?;
        repository.force_check_out(&self.applied, &self.tip)?;
        repository.forget_merge()?;
        repository.adopt_branch(&self.branch)
    }
}

/// Deletes the working and backup branches, unless one holds what the original branch does not.
pub(super) fn drop_spare_branches(repository: &Repository, applied: &Applied) -> Result<()> {
    let start = &applied.local_commit;
    let Some(tip) = repository.branch_tip(&applied.branch)? else { return Ok(()) };
    if !repository.is_ancestor(start, &tip)? {
        return Ok(());
    }
    for branch in [&applied.working_branch, &applied.backup_branch] {
        let is_unmoved = repository.branch_tip(branch)?.as_ref() == Some(start);
        if is_unmoved && repository.work_tree_of(branch)?.is_none() {
            repository.delete_branch(branch, start)?;
        }
    }
    Ok(())
}
