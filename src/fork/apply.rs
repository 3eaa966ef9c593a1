//! Puts the decided merge on a working branch, and takes it off again.

use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::state::{self, Applied, State};
use super::{Triage, todo};
use crate::error::stop;
use crate::project::plumbing::{Renames, Repository, shown};
use crate::project::replace_file;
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

/// Git would overwrite an ignored file without a word.
fn require_room(repository: &Repository, head: &str, tree: &str) -> Result<()> {
    let mut added = repository
        .diff(head, tree, Renames::Off)?
        .into_iter()
        .filter(|delta| delta.old.is_none())
        .map(|delta| shown(&delta.path));
    match added.find(|path| {
        repository.top.root.join(path).symlink_metadata().is_ok_and(|found| !found.is_dir())
    }) {
        Some(path) => Err(stop(
            format!("the untracked file {path} is in the merge's way"),
            "move it, and apply again",
        )),
        None => Ok(()),
    }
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

/// Leaves git in an ordinary merge, with both parents, whose content is the decided tree.
fn check_out(repository: &Repository, applied: &Applied, unmerged: Vec<u8>) -> Result<()> {
    repository
        .git(["branch", "--no-track", &applied.backup_branch, &applied.local_commit])
        .bytes()?;
    repository
        .git(["switch", "--quiet", "--no-track", "--create", &applied.working_branch])
        .bytes()?;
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
fn restore(repository: &Repository, applied: &Applied) -> Result<()> {
    if current_branch(repository).as_ref() == Some(&applied.working_branch) {
        repository
            .git(["reset", "--quiet", "--hard", "--no-recurse-submodules"])
            .uninterrupted()?;
        repository
            .git(["switch", "--quiet", "--no-guess", "--end-of-options", &applied.branch])
            .uninterrupted()?;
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
