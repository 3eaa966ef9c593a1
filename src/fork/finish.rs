//! Verifies the merge, commits it, and fast-forwards the original branch. It never pushes.

use std::collections::BTreeSet;

use anyhow::Result;
use serde::Serialize;

use super::apply::is_todo;
use super::checkout::{adopt, current_branch, require_free};
use super::state::{Applied, State};
use super::verify::Check;
use super::{Item, Recalled, Triage, plan, todo};
use crate::base::error::{fail, stop};
use crate::base::text::{join, shorten};
use crate::markdown::inline::unwrap;
use crate::project::Writer;
use crate::project::git::Git;
use crate::project::plumbing::{Repository, shown};
use crate::spec::Decision;

#[derive(Serialize)]
pub(crate) struct Finished {
    pub(crate) branch: String,
    pub(crate) backup_branch: String,
    pub(crate) commit: Option<String>,
    pub(crate) message: String,
    pub(crate) summary: String,
    /// Files that stay out of the commit.
    pub(crate) untracked: Vec<String>,
}

/// `included` names files whose edits are meant, although no decision calls for them.
pub(crate) fn finish(
    repository: &Repository,
    mut writer: Writer,
    included: &[String],
    subject: Option<&str>,
    dry_run: bool,
) -> Result<Finished> {
    let triage = Triage::require(repository)?;
    let applied = triage
        .applied
        .as_ref()
        .ok_or_else(|| stop("the decisions are not applied yet", "run `upkin merge apply`"))?;
    let decisions = triage.decisions()?;
    require_in_place(repository, applied, &decisions)?;

    let open_to_edits = decisions
        .iter()
        .filter(|(item, decision)| *decision == Decision::MergeBoth || item.regenerate.is_some());
    let editable: BTreeSet<Vec<u8>> = open_to_edits
        .flat_map(|(item, _)| item.paths.iter().cloned())
        .chain(included.iter().map(|path| path.clone().into_bytes()))
        .collect();
    let to_stage: Vec<u8> = editable
        .iter()
        .filter(|path| !repository.top.root.join(shown(path)).is_dir())
        .flat_map(|path| [path, &b"\0"[..]].concat())
        .collect();
    let stage = |git: Git| git.input(to_stage.clone()).bytes();
    let staging = ["update-index", "--add", "--remove", "--replace", "-z", "--stdin"];

    // Tried on a copy of the index, so that a refusal changes nothing.
    let scratch = tempfile::tempdir()?;
    let index = scratch.path().join("index");
    repository.git(["ls-files", "--stage", "-z"]).bytes().and_then(|entries| {
        repository
            .git(["update-index", "-z", "--index-info"])
            .env("GIT_INDEX_FILE", &index)
            .input(entries)
            .bytes()
    })?;
    stage(repository.git(staging).env("GIT_INDEX_FILE", &index))?;
    let tree = repository.git(["write-tree"]).env("GIT_INDEX_FILE", &index).text().ok();
    let check = Check {
        repository,
        triage: &triage,
        applied,
        decisions: &decisions,
        editable: &editable,
        included,
    };
    let faults = check.faults(tree.as_deref())?;
    let Some(tree) = tree.filter(|_| faults.is_empty()) else {
        let hint = "mend these and run it again; give --include PATH for a file that is meant to be as it is now";
        return Err(stop(
            format!("the merge is not ready:\n  {}", join(faults.iter().take(30), "\n  ")),
            hint,
        ));
    };

    let label = repository
        .git(["describe", "--tags", "--exact-match", &applied.remote_commit])
        .text()
        .unwrap_or_else(|_| triage.analysis.upstream.clone());
    let trailers = Recalled::trailers(
        &triage.principle,
        decisions.iter().map(|(item, decision)| (item.path.as_str(), *decision)),
    );
    let subject = subject.map(unwrap).filter(|given| !given.is_empty()).unwrap_or_else(|| {
        let full = format!("Merge {label}: {}", triage.principle);
        if full.len() <= 72 { full } else { format!("Merge {label}") }
    });
    let explained = decisions
        .iter()
        .map(|(item, decision)| (&item.path, decision.key, triage.written_decision(item)))
        .filter(|(_, key, written)| key != written);
    let notes: String = explained
        .map(|(path, _, written)| format!("- {}: {written}\n", shorten(path, 200)))
        .collect();
    let others = repository.git(["ls-files", "-z", "--others", "--exclude-standard"]);
    let mut untracked = others.env("GIT_INDEX_FILE", &index).records()?;
    untracked.retain(|path| !is_todo(path));
    let mut finished = Finished {
        untracked,
        branch: applied.branch.clone(),
        backup_branch: applied.backup_branch.clone(),
        commit: None,
        message: format!("{subject}\n\n{notes}\n{trailers}"),
        summary: repository
            .git([
                "diff-tree",
                "-r",
                "--stat=100",
                "--stat-count=40",
                "--find-renames",
                &applied.local_commit,
                &tree,
            ])
            .text()?,
    };
    if dry_run {
        return Ok(finished);
    }
    for todo in triage.todos.values() {
        let mut done = todo.clone();
        done.set_status(todo::COMPLETE);
        plan::save(&mut writer, &todo.file, &done)?;
    }
    stage(repository.git(staging))?;
    // Empty only if the user has committed the merge by hand; the message is still wanted.
    repository
        .git(["commit", "--quiet", "--allow-empty", "--cleanup=whitespace", "--file=-"])
        .input(finished.message.clone())
        .bytes()
        .map_err(|error| fail(error.to_string(), "mend what git names and run it again; if a hook refused the message, give --subject"))?;
    let commit = repository.head()?;
    repository
        .git([
            "update-ref",
            "-m",
            "merge upstream: fast-forward",
            &format!("refs/heads/{}", applied.branch),
            &commit,
            &applied.local_commit,
        ])
        .bytes()?;
    adopt(repository, &applied.branch)?;
    repository
        .git(["update-ref", "-d", &format!("refs/heads/{}", applied.working_branch), &commit])
        .bytes()?;
    State::remove(repository);
    writer.commit()?;
    finished.commit = Some(commit);
    Ok(finished)
}

fn require_in_place(
    repository: &Repository,
    applied: &Applied,
    decisions: &[(&Item, Decision)],
) -> Result<()> {
    let again = "run `upkin merge abort --keep-plan`, then `upkin merge apply`";
    if current_branch(repository).as_ref() != Some(&applied.working_branch) {
        return Err(stop(
            format!("the merge is on the branch {}", applied.working_branch),
            format!("switch to it, or {again}"),
        ));
    }
    require_free(repository, &applied.branch)?;
    let is_committed = || {
        repository
            .git(["merge-base", "--is-ancestor", &applied.remote_commit, "HEAD"])
            .bytes()
            .is_ok()
    };
    if repository.resolve("MERGE_HEAD").as_ref() != Some(&applied.remote_commit) && !is_committed()
    {
        return Err(stop(
            "git is no longer in the merge, so upstream would not be a parent",
            again,
        ));
    }
    if repository.resolve(&format!("refs/heads/{}", applied.branch)).as_ref()
        != Some(&applied.local_commit)
    {
        return Err(stop(
            format!("{} has moved since the merge was applied", applied.branch),
            again,
        ));
    }
    match decisions.iter().find(|(item, decision)| {
        applied.decisions.get(&item.path).map(String::as_str) != Some(decision.key)
    }) {
        Some((item, _)) => {
            Err(stop(format!("the decision on {} changed after it was applied", item.path), again))
        }
        None => Ok(()),
    }
}
