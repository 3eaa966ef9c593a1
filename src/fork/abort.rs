//! Returns to the state before the merge, and saves what was written since.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Serialize;

use super::checkout::{current_branch, require_free, require_room, restore};
use super::state::{Applied, State};
use super::todo;
use crate::project::plumbing::Repository;

use crate::base::read::inside_path;
use crate::base::replace::replace_file;
use crate::spec::TODO_FOLDER;

#[derive(Default, Serialize)]
pub(crate) struct Aborted {
    pub(crate) was_planned: bool,
    /// The branch that it went back to.
    pub(crate) branch: Option<String>,
    /// Where the todos, and any edits made since `apply`, were put.
    pub(crate) saved_in: Option<PathBuf>,
    pub(crate) todos: Vec<String>,
    /// The working branch, if it has commits of its own.
    pub(crate) kept_branch: Option<String>,
}

pub(crate) fn abort(repository: &Repository, keep_plan: bool, dry_run: bool) -> Result<Aborted> {
    let (state, (todos, _)) = (State::read(repository)?, todo::read_all(&repository.top)?);
    let applied = state.as_ref().and_then(|state| state.applied.as_ref());
    let current = current_branch(repository);
    let underway = applied.filter(|applied| current.as_ref() == Some(&applied.working_branch));
    if let Some(applied) = underway {
        require_free(repository, &applied.branch)?;
        require_room(repository, &applied.tree, &applied.local_commit)?;
    }
    let mut aborted = Aborted {
        was_planned: state.is_some() || !todos.is_empty(),
        branch: underway.map(|applied| applied.branch.clone()),
        todos: todos.iter().filter(|_| !keep_plan).map(|todo| todo.file.clone()).collect(),
        ..Aborted::default()
    };
    if dry_run {
        return Ok(aborted);
    }
    let safe_keeping = repository.safe_keeping()?;
    let attic = (1_u32..)
        .map(|number| safe_keeping.join(format!("aborted-{number}")))
        .find(|folder| !folder.exists())
        .unwrap_or_default();
    if let Some(applied) = underway {
        save_edits(repository, applied, &attic)?;
    }
    if let Some(applied) = applied {
        restore(repository, applied)?;
        aborted.kept_branch = repository
            .resolve(&format!("refs/heads/{}", applied.working_branch))
            .map(|_| applied.working_branch.clone());
    }
    for todo in todos.iter().filter(|_| !keep_plan) {
        replace_file(&attic.join(&todo.file), todo.text.as_bytes(), None)?;
        std::fs::remove_file(repository.top.root.join(&todo.file)).ok();
    }
    match state.filter(|_| keep_plan) {
        Some(state) => State { applied: None, ..state }.write(repository)?,
        None => State::remove(repository),
    }
    if !aborted.todos.is_empty() {
        std::fs::remove_dir(repository.top.root.join(TODO_FOLDER)).ok();
    }
    aborted.saved_in = Some(attic).filter(|attic| attic.exists());
    Ok(aborted)
}

/// As a patch, and as whole files: once a side has moved, the conflict markers in a patch no longer match.
fn save_edits(repository: &Repository, applied: &Applied, attic: &Path) -> Result<()> {
    let diff = |format: &[&str]| {
        let plain = ["diff", "--no-color", "--no-ext-diff", "--no-textconv", "--ignore-submodules"];
        repository.git(plain).args(format).args([&applied.tree, "--"])
    };
    let patch = diff(&["--binary", "--src-prefix=a/", "--dst-prefix=b/"]).bytes()?;
    if !patch.is_empty() {
        replace_file(&attic.join("edits.patch"), &patch, None)?;
    }
    for path in diff(&["-z", "--name-only"]).records()?.iter().filter_map(|path| inside_path(path))
    {
        let file = repository.top.root.join(&path);
        if file.symlink_metadata().is_ok_and(|found| found.is_file()) {
            replace_file(&attic.join("edited").join(path), &std::fs::read(file)?, None)?;
        }
    }
    Ok(())
}
