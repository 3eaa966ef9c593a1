//! Returns to the state before the merge, and saves what was written since.

use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::checkout::{current_branch, require_room, restore};
use super::state::{self, State};
use super::todo;
use crate::project::plumbing::Repository;
use crate::project::replace_file;
use crate::spec::TODO_FOLDER;

#[derive(Default, Serialize)]
pub(crate) struct Aborted {
    pub(crate) was_planned: bool,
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
    let mut aborted = Aborted {
        was_planned: state.is_some() || !todos.is_empty(),
        branch: applied.map(|applied| applied.branch.clone()),
        todos: todos.iter().filter(|_| !keep_plan).map(|todo| todo.file.clone()).collect(),
        ..Aborted::default()
    };
    if dry_run {
        return Ok(aborted);
    }
    let attic = (1_u32..)
        .map(|number| state::folder(repository).join(format!("aborted-{number}")))
        .find(|folder| !folder.exists())
        .unwrap_or_default();
    if let Some(applied) = applied {
        if current_branch(repository).as_ref() == Some(&applied.working_branch) {
            require_room(repository, &applied.tree, &applied.local_commit)?;
            let edits = repository
                .git([
                    "diff",
                    "--binary",
                    "--no-color",
                    "--no-ext-diff",
                    "--no-textconv",
                    "--ignore-submodules",
                    "--src-prefix=a/",
                    "--dst-prefix=b/",
                    &applied.tree,
                    "--",
                ])
                .bytes()?;
            if !edits.is_empty() {
                replace_file(&attic.join("edits.patch"), &edits, None)?;
            }
        }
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
