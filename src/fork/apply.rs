//! Works out the decided merge, and puts it on a working branch.

use anyhow::Result;
use serde::Serialize;

use super::Triage;
use super::checkout::{check_out, current_branch, require_room, restore};
use super::state::{Applied, State};
use crate::base::error::stop;
use crate::project::plumbing::{Repository, shown};
use crate::spec::{BACKUP_BRANCH, Decision, TODO_FOLDER, WORKING_BRANCH};

#[derive(Serialize)]
pub(crate) struct Application {
    #[serde(flatten)]
    pub(crate) applied: Applied,
    pub(crate) conflicts: Vec<ToEdit>,
    /// Merged by git without a conflict, which does not mean without a mistake.
    pub(crate) merged: Vec<ToEdit>,
    pub(crate) regenerate: Vec<ToEdit>,
    /// Only in a dry run.
    pub(crate) diff: Option<String>,
}

#[derive(Serialize)]
pub(crate) struct ToEdit {
    pub(crate) path: String,
    pub(crate) how: String,
}

pub(super) fn is_todo(path: &str) -> bool {
    path.strip_prefix(TODO_FOLDER)
        .is_some_and(|name| name.starts_with('/') && name.contains("-merge-"))
}

pub(crate) fn apply(repository: &Repository, dry_run: bool) -> Result<Application> {
    let triage = Triage::require(repository)?;
    triage.require_unapplied()?;
    let (analysis, decisions) = (&triage.analysis, triage.decisions()?);
    if analysis.behind == 0 {
        return Err(stop(
            format!("{} is merged already", analysis.upstream),
            "run `upkin merge abort` to clear the plan",
        ));
    }
    repository.require_clean(is_todo)?;
    let branch = current_branch(repository)
        .ok_or_else(|| stop("HEAD is detached", "switch to the branch that is to get the merge"))?;
    let tree = repository.amend_tree(
        &analysis.merge.tree,
        decisions.iter().flat_map(|(item, decision)| item.files(*decision)),
    )?;
    require_room(repository, &analysis.local_commit, &tree)?;

    let mut unmerged = Vec::new();
    let (mut conflicts, mut merged, mut regenerate) = (Vec::new(), Vec::new(), Vec::new());
    for (item, decision) in &decisions {
        let how = format!("{}; {}", item.conflict, triage.written_decision(item));
        if *decision == Decision::MergeBoth && item.clean {
            let renamed = item.remote.iter().find(|delta| delta.from.is_some());
            merged.push(ToEdit {
                path: renamed.map_or_else(|| item.path.clone(), |delta| shown(&delta.path)),
                how: how.clone(),
            });
        }
        for conflicted in analysis.merge.conflicted.iter().filter(|conflicted| {
            *decision == Decision::MergeBoth && item.paths.contains(&conflicted.path)
        }) {
            unmerged.extend(
                [
                    format!("0 {}\t", "0".repeat(tree.len())).as_bytes(),
                    &conflicted.path,
                    b"\0",
                    &conflicted.stages,
                ]
                .concat(),
            );
            conflicts.push(ToEdit { path: shown(&conflicted.path), how: how.clone() });
        }
        regenerate.extend(
            item.regenerate
                .filter(|_| *decision != Decision::KeepDeleted)
                .map(|maker| ToEdit { path: item.path.clone(), how: maker.to_owned() }),
        );
    }
    let applied = Applied {
        branch,
        backup_branch: unused_branch(repository, BACKUP_BRANCH)?,
        working_branch: unused_branch(repository, WORKING_BRANCH)?,
        local_commit: analysis.local_commit.clone(),
        remote_commit: analysis.remote_commit.clone(),
        tree,
        decisions: decisions
            .iter()
            .map(|(item, decision)| (item.path.clone(), decision.key.to_owned()))
            .collect(),
    };
    let diff = dry_run
        .then(|| repository.patch(&applied.local_commit, &applied.tree).text())
        .transpose()?;
    if !dry_run {
        let mut state = State {
            upstream: analysis.upstream.clone(),
            principle: triage.principle.clone(),
            applied: Some(applied.clone()),
        };
        state.write(repository)?;
        if let Err(error) = check_out(repository, &applied, unmerged) {
            restore(repository, &applied)?;
            state.applied = None;
            state.write(repository)?;
            return Err(error);
        }
    }
    Ok(Application { applied, conflicts, merged, regenerate, diff })
}

fn unused_branch(repository: &Repository, name: &str) -> Result<String> {
    let taken =
        repository.git(["for-each-ref", "--format=%(refname:lstrip=2)", "refs/heads"]).text()?;
    let mut names =
        std::iter::once(name.to_owned()).chain((2_u32..).map(|number| format!("{name}-{number}")));
    Ok(names
        .find(|name| taken.lines().all(|branch| branch.split('/').next() != Some(name)))
        .unwrap_or_default())
}
