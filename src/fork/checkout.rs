//! Moves the work tree into the merge and back, with no harm to what git has no copy of.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::item::is_submodule;
use super::state::Applied;
use super::todo;
use crate::base::error::stop;
use crate::project::plumbing::{Delta, Renames, Repository, shown};

use crate::base::replace::replace_file;

pub(super) fn current_branch(repository: &Repository) -> Option<String> {
    Some(
        repository
            .git(["symbolic-ref", "--quiet", "HEAD"])
            .text()
            .ok()?
            .strip_prefix("refs/heads/")?
            .to_owned(),
    )
}

/// Moving a branch under another work tree would leave that one with the reverse change staged.
pub(super) fn require_free(repository: &Repository, branch: &str) -> Result<()> {
    let name = format!("refs/heads/{branch}");
    let holder = repository.git(["for-each-ref", "--format=%(worktreepath)", &name]).text()?;
    if holder.is_empty() {
        return Ok(());
    }
    Err(stop(
        format!("{branch} is checked out in {holder}"),
        "switch that work tree to another branch, and run the command again",
    ))
}

/// Goes to a branch that is at the current commit. No file changes, so no hook runs and none can fail.
pub(super) fn adopt(repository: &Repository, branch: &str) -> Result<()> {
    let name = format!("refs/heads/{branch}");
    repository.git(["symbolic-ref", "-m", "merge upstream", "HEAD", &name]).bytes().map(drop)
}

/// On its way between these trees, git would overwrite an ignored file without a word.
pub(super) fn require_room(repository: &Repository, from: &str, to: &str) -> Result<()> {
    let root = &repository.top.root;
    let listed = repository.git(["ls-files", "-z"]).records()?;
    // Where case does not count, a file whose name only changes case is not in its own way.
    let ignores_case = repository.is_set("core.ignoreCase");
    let key = |file: &Path| {
        let name = file.to_string_lossy();
        PathBuf::from(if ignores_case { name.to_lowercase() } else { name.into_owned() })
    };
    let tracked: HashSet<PathBuf> = listed.iter().map(|path| key(&root.join(path))).collect();
    let displaced = |delta: &Delta| {
        let (blob, path) = (delta.new.as_ref()?, root.join(shown(&delta.path)));
        let files = match path.ancestors().take_while(|up| up != root).filter(is_file).last() {
            Some(file) => vec![file.to_owned()],
            None if is_submodule(blob) => Vec::new(),
            None => files_under(&path),
        };
        files.into_iter().find(|file| !tracked.contains(&key(file)))
    };
    match repository.diff(from, to, Renames::Off)?.iter().find_map(displaced) {
        Some(file) => Err(stop(
            format!(
                "the untracked file {} is in the merge's way",
                file.strip_prefix(root).unwrap_or(&file).display()
            ),
            "move it, and run the command again",
        )),
        None => Ok(()),
    }
}

/// To git, a link to a folder is a file too.
fn is_file(path: &&Path) -> bool {
    path.symlink_metadata().is_ok_and(|found| !found.is_dir())
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let children =
        std::fs::read_dir(folder).into_iter().flatten().flatten().map(|child| child.path());
    children
        .flat_map(|child| if is_file(&child.as_path()) { vec![child] } else { files_under(&child) })
        .collect()
}

/// Leaves git in an ordinary merge, with both parents, whose content is the decided tree.
pub(super) fn check_out(
    repository: &Repository,
    applied: &Applied,
    unmerged: Vec<u8>,
) -> Result<()> {
    // Git starts no merge while something is staged, and only todos can be.
    repository.git(["reset", "--quiet"]).bytes()?;
    for branch in [&applied.backup_branch, &applied.working_branch] {
        repository.git(["branch", "--no-track", branch, &applied.local_commit]).bytes()?;
    }
    adopt(repository, &applied.working_branch)?;
    repository
        .git([
            "merge",
            "--strategy=ours",
            "--no-ff",
            "--no-commit",
            "--no-autostash",
            &applied.remote_commit,
        ])
        .bytes()?;
    repository.git(["update-index", "-q", "--refresh"]).output()?;
    repository
        .git([
            "read-tree",
            "-m",
            "-u",
            "--no-recurse-submodules",
            &applied.local_commit,
            &applied.tree,
        ])
        .uninterrupted()?;
    repository.git(["update-index", "-z", "--index-info"]).input(unmerged).bytes().map(drop)
}

/// Undoes `check_out`, however far it got.
pub(super) fn restore(repository: &Repository, applied: &Applied) -> Result<()> {
    if current_branch(repository).as_ref() == Some(&applied.working_branch) {
        keeping_todos(repository, || leave(repository, applied))?;
    }
    // With the old value given, a branch that has gained commits is left alone.
    let is_safe = repository
        .git([
            "merge-base",
            "--is-ancestor",
            &applied.local_commit,
            &format!("refs/heads/{}", applied.branch),
        ])
        .bytes()
        .is_ok();
    for branch in [&applied.working_branch, &applied.backup_branch].into_iter().filter(|_| is_safe)
    {
        repository
            .git(["update-ref", "-d", &format!("refs/heads/{branch}"), &applied.local_commit])
            .output()?;
    }
    Ok(())
}

fn leave(repository: &Repository, applied: &Applied) -> Result<()> {
    // A new file that has been staged since becomes untracked again, which the reset spares.
    repository.git(["read-tree", "--reset", &applied.tree]).bytes()?;
    repository.git(["reset", "--quiet", "--hard", "--no-recurse-submodules"]).uninterrupted()?;
    let switched = repository
        .git(["switch", "--quiet", "--no-guess", "--end-of-options", &applied.branch])
        .uninterrupted();
    // A post-checkout hook that fails makes git report a failure, after it has switched.
    if current_branch(repository).as_ref() == Some(&applied.branch) { Ok(()) } else { switched }
}

/// Git would take todos that it tracks back to the state they were committed in.
fn keeping_todos(repository: &Repository, change: impl FnOnce() -> Result<()>) -> Result<()> {
    let read = || anyhow::Ok(todo::read_all(&repository.top)?.0);
    let before = read()?;
    let outcome = change();
    let after = read()?;
    for lost in before
        .iter()
        .filter(|old| !after.iter().any(|new| (&new.file, &new.text) == (&old.file, &old.text)))
    {
        replace_file(&repository.top.root.join(&lost.file), lost.text.as_bytes(), None)?;
    }
    for revived in after.iter().filter(|new| before.iter().all(|old| old.file != new.file)) {
        std::fs::remove_file(repository.top.root.join(&revived.file))?;
    }
    outcome
}
