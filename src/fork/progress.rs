//! How far a triage has come.

use anyhow::Result;
use serde::Serialize;

use super::site::Fork;
use super::todos::Todos;
use super::triage::{Standing, Triage, planned_state};
use crate::git::BranchName;

#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Status {
    Idle { planned: bool, warnings: Vec<String> },
    Planned(Progress),
}

#[derive(Serialize)]
pub(crate) struct Progress {
    /// False if there is nothing to merge.
    pub(crate) planned: bool,
    applied: bool,
    pub(crate) upstream: String,
    pub(crate) principle: String,
    pub(crate) decided: usize,
    pub(crate) total: usize,
    pub(crate) files: Vec<FileProgress>,
    pub(crate) warnings: Vec<String>,
    #[serde(skip)]
    pub(crate) next: Next,
}

#[derive(Serialize)]
pub(crate) struct FileProgress {
    pub(crate) path: String,
    pub(crate) group: String,
    pub(crate) conflict: &'static str,
    pub(crate) standing: &'static str,
    /// Why what its todo says does not count as a decision.
    pub(crate) why: Option<String>,
    pub(crate) todo: Option<String>,
}

pub(crate) enum Next {
    PlanAgain,
    Decide,
    Apply,
    /// With the working branch.
    Finish(BranchName),
}

pub(crate) fn status(fork: &Fork) -> Result<Status> {
    let todos = Todos::read(fork)?;
    match planned_state(fork, &todos)? {
        Some(state) => Ok(Status::Planned(Progress::of(&Triage::resume(fork, state, todos)?))),
        None => Ok(Status::Idle { planned: false, warnings: todos.warnings }),
    }
}

impl Progress {
    pub(super) fn of(triage: &Triage) -> Self {
        let analysis = &triage.analysis;
        let mut files = Vec::new();
        let mut decided = 0;
        let mut needs_plan = false;
        for item in &analysis.both_changed {
            let standing = triage.standing(item);
            if matches!(standing, Standing::Decided(_)) {
                decided += 1;
            }
            needs_plan |= standing.needs_plan();
            files.push(FileProgress {
                path: item.path.clone(),
                group: item.group.clone(),
                conflict: item.conflict,
                standing: standing.name(),
                why: standing.reason(),
                todo: triage.todo_file(item).map(str::to_owned),
            });
        }
        let next = match &triage.applied {
            Some(applied) => Next::Finish(applied.working_branch.clone()),
            None if needs_plan => Next::PlanAgain,
            None if decided < files.len() => Next::Decide,
            None => Next::Apply,
        };
        Self {
            planned: analysis.behind > 0,
            applied: triage.applied.is_some(),
            upstream: analysis.upstream.clone(),
            principle: triage.principle.clone(),
            decided,
            total: files.len(),
            files,
            warnings: [&analysis.warnings[..], &triage.warnings[..]].concat(),
            next,
        }
    }
}
