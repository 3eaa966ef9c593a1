//! Returns to the state before the merge, and saves what was written since.

use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::attic::Attic;
use super::checkout::{WayBack, drop_spare_branches};
use super::site::Fork;
use super::state::{State, remove_with_empty_folder};
use super::todo::Todo;
use super::todos::Todos;
use crate::base::change::{Change, Preview};
use crate::git::BranchName;
use crate::project::Writer;

#[derive(Serialize)]
pub(crate) struct Aborted {
    pub(crate) was_planned: bool,
    /// The branch that it went back to.
    pub(crate) branch: Option<BranchName>,
    /// Where the todos, and any edits made since `apply`, were put.
    pub(crate) saved_in: Option<PathBuf>,
    pub(crate) todos: Vec<String>,
    /// The working branch, if it has commits of its own.
    pub(crate) kept_branch: Option<BranchName>,
    pub(crate) warnings: Vec<String>,
    /// False in a preview.
    #[serde(skip)]
    pub(crate) is_done: bool,
}

pub(crate) struct Abort<'a> {
    fork: &'a Fork,
    _lock: Writer,
    state: Option<State>,
    keep_plan: bool,
    way_back: Option<WayBack>,
    to_remove: Vec<Todo>,
    outcome: Aborted,
}

pub(crate) fn abort(fork: &Fork, keep_plan: bool) -> Result<Abort<'_>> {
    let lock = fork.top.writer()?;
    let state = State::read(&fork.repository)?;
    let todos = Todos::read(fork)?;
    let way_back = match state.as_ref().and_then(|state| state.applied.as_ref()) {
        Some(applied) => WayBack::find(&fork.repository, applied, &todos.files)?,
        None => None,
    };
    let was_planned = state.is_some() || !todos.open.is_empty();
    let to_remove = if keep_plan { Vec::new() } else { todos.open };
    let outcome = Aborted {
        was_planned,
        branch: way_back.as_ref().map(|way| way.branch.clone()),
        saved_in: None,
        todos: to_remove.iter().map(|todo| todo.file.clone()).collect(),
        kept_branch: None,
        warnings: todos.warnings,
        is_done: false,
    };
    Ok(Abort { fork, _lock: lock, state, keep_plan, way_back, to_remove, outcome })
}

impl Change for Abort<'_> {
    type Outcome = Aborted;

    fn preview(self) -> Result<Preview<Aborted>> {
        Ok(Preview { outcome: self.outcome, diff: None })
    }

    fn commit(self) -> Result<Aborted> {
        let repository = &self.fork.repository;
        // Everything is saved before anything goes.
        let attic = Attic::new(repository, "aborted");
        for todo in &self.to_remove {
            attic.put(&todo.file, todo.text.as_bytes())?;
        }
        if let Some(way_back) = &self.way_back {
            way_back.edits.save(&attic)?;
            way_back.take(repository)?;
        }

        let mut kept_branch = None;
        if let Some(applied) = self.state.as_ref().and_then(|state| state.applied.as_ref()) {
            drop_spare_branches(repository, applied)?;
            if repository.branch_tip(&applied.working_branch)?.is_some() {
                kept_branch = Some(applied.working_branch.clone());
            }
        }
        for todo in &self.to_remove {
            remove_with_empty_folder(&repository.top().join(&todo.file))?;
        }
        match self.state {
            Some(state) if self.keep_plan => State { applied: None, ..state }.write(repository)?,
            _ => State::remove(repository)?,
        }
        Ok(Aborted { saved_in: attic.into_folder(), kept_branch, is_done: true, ..self.outcome })
    }
}
