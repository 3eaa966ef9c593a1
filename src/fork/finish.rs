//! Verifies the merge, commits it, and fast-forwards the original branch. It never pushes.

use std::collections::{BTreeSet, HashMap};

use anyhow::Result;
use serde::Serialize;

use super::apply::is_todo;
use super::checkout::current_branch;
use super::item::is_submodule;
use super::state::{Applied, State};
use super::{Item, Recalled, Triage, plan, todo};
use crate::error::stop;
use crate::project::Writer;
use crate::project::git::Git;
use crate::project::history::text_of;
use crate::project::plumbing::{Renames, Repository, shown};
use crate::spec::Decision;
use crate::text::{join, shorten};

#[derive(Serialize)]
pub(crate) struct Finished {
    pub(crate) branch: String,
    pub(crate) backup_branch: String,
    pub(crate) commit: Option<String>,
    pub(crate) message: String,
    pub(crate) summary: String,
}

/// `included` names files whose edits are meant, although no decision calls for them.
pub(crate) fn finish(
    repository: &Repository,
    mut writer: Writer,
    included: &[String],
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
    let subject = Some(format!("Merge {label}: {}", triage.principle))
        .filter(|subject| subject.len() <= 72)
        .unwrap_or_else(|| format!("Merge {label}"));
    let explained = decisions
        .iter()
        .map(|(item, decision)| (&item.path, decision.key, triage.written_decision(item)))
        .filter(|(_, key, written)| key != written);
    let notes: String = explained
        .map(|(path, _, written)| format!("- {}: {written}\n", shorten(path, 200)))
        .collect();
    let mut finished = Finished {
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
        .bytes()?;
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
    repository
        .git(["switch", "--quiet", "--no-guess", "--end-of-options", &applied.branch])
        .bytes()?;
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

struct Check<'a> {
    repository: &'a Repository,
    triage: &'a Triage,
    applied: &'a Applied,
    decisions: &'a [(&'a Item, Decision)],
    editable: &'a BTreeSet<Vec<u8>>,
    included: &'a [String],
}

impl Check<'_> {
    /// `tree` is what would be committed; there is none while something cannot be staged.
    fn faults(&self, tree: Option<&str>) -> Result<Vec<String>> {
        let Self { repository, applied, .. } = *self;
        let unmerged =
            repository.git(["diff", "-z", "--name-only", "--diff-filter=U"]).records()?;
        let Some(tree) = tree else {
            return Ok(unmerged
                .iter()
                .map(|path| format!("{path}: not resolved; settle it and `git add` it"))
                .collect());
        };
        let mut faults: std::collections::BTreeMap<String, String> =
            self.broken_files(tree)?.into_iter().collect();
        let mut fault = |path: String, said: &str| {
            if !self.included.contains(&path) && !is_todo(&path) {
                faults.entry(path).or_insert_with(|| said.to_owned());
            }
        };
        let edited: Vec<Vec<u8>> = repository
            .diff(&applied.tree, tree, Renames::Off)?
            .into_iter()
            .map(|delta| delta.path)
            .collect();
        let unstaged =
            repository.git(["diff", "-z", "--name-only", "--ignore-submodules"]).bytes()?;
        let unstaged =
            unstaged.split(|&byte| byte == 0).filter(|path| !path.is_empty()).map(<[u8]>::to_vec);
        for path in
            edited.iter().cloned().chain(unstaged).filter(|path| !self.editable.contains(path))
        {
            let decided = self.decisions.iter().find(|(item, _)| item.paths.contains(&path));
            let said = match decided {
                Some((_, decision)) => format!("it is no longer as {} left it", decision.key),
                None if self
                    .triage
                    .analysis
                    .local_only
                    .iter()
                    .any(|file| file.path == shown(&path)) =>
                {
                    "the fork's own change is no longer as it was".to_owned()
                }
                None => "it was edited, and no decision calls for that".to_owned(),
            };
            fault(shown(&path), &said);
        }
        // A binary or deleted file has no markers to show that nobody has looked at it.
        for path in
            unmerged.into_iter().filter(|path| !edited.iter().any(|edited| shown(edited) == *path))
        {
            fault(path, "its conflict is not resolved");
        }
        let from_upstream: BTreeSet<Vec<u8>> = repository
            .diff(&applied.remote_commit, tree, Renames::Off)?
            .into_iter()
            .map(|delta| delta.path)
            .collect();
        for (item, _) in self.decisions.iter().filter(|(item, decision)| {
            *decision == Decision::MergeBoth && item.regenerate.is_none()
        }) {
            if edited.iter().any(|path| item.paths.contains(path))
                && item.paths.is_disjoint(&from_upstream)
            {
                fault(
                    item.path.clone(),
                    "it was to be merged, but nothing of the fork's change is left",
                );
            }
        }
        Ok(faults.into_iter().map(|(path, said)| format!("{path}: {said}")).collect())
    }

    /// Among the files that are neither side's own, those with a fault that neither side had.
    fn broken_files(&self, tree: &str) -> Result<Vec<(String, String)>> {
        let Self { repository, applied, .. } = *self;
        let theirs: HashMap<Vec<u8>, _> = repository
            .diff(&applied.remote_commit, tree, Renames::Off)?
            .into_iter()
            .map(|delta| (delta.path, delta.old))
            .collect();
        let ours = repository.diff(&applied.local_commit, tree, Renames::Off)?;
        let merged: Vec<_> = ours
            .iter()
            .filter_map(|delta| {
                Some((
                    delta,
                    delta.new.as_ref().filter(|blob| !is_submodule(blob))?,
                    theirs.get(&delta.path)?,
                ))
            })
            .collect();
        let ids = merged
            .iter()
            .flat_map(|(delta, new, theirs)| [Some(*new), delta.old.as_ref(), theirs.as_ref()]);
        let contents = repository.top.objects(
            ids.map(|blob| blob.map_or_else(|| "0".repeat(tree.len()), |blob| blob.id.clone())),
        )?;
        let texts: Vec<Option<String>> =
            contents.into_iter().map(|bytes| bytes.and_then(text_of)).collect();
        let fault = |((delta, ..), texts): (
            &(&crate::project::plumbing::Delta, _, _),
            &[Option<String>],
        )| {
            let (path, text, mut parents) =
                (shown(&delta.path), texts[0].as_ref()?, texts[1..].iter().flatten().peekable());
            if markers(text) > parents.clone().map(|parent| markers(parent)).max().unwrap_or(0) {
                return Some((path, "it has conflict markers".to_owned()));
            }
            let used_to_parse = parents.peek().is_none()
                || parents.all(|parent| syntax_error(&path, parent).is_none());
            syntax_error(&path, text)
                .filter(|_| used_to_parse)
                .map(|error| (path, format!("it no longer parses: {}", shorten(&error, 200))))
        };
        Ok(merged.iter().zip(texts.chunks(3)).filter_map(fault).collect())
    }
}

fn markers(text: &str) -> usize {
    text.lines()
        .filter(|line| ["<<<<<<<", ">>>>>>>"].iter().any(|marker| line.starts_with(marker)))
        .count()
}

fn syntax_error(path: &str, text: &str) -> Option<String> {
    match path.rsplit('.').next()?.to_lowercase().as_str() {
        "json" => {
            serde_json::from_str::<serde_json::Value>(text).err().map(|error| error.to_string())
        }
        "toml" => text.parse::<toml::Table>().err().map(|error| error.to_string()),
        "yaml" | "yml" => {
            // Events only: building the document would expand every alias.
            let mut parser = yaml_rust2::parser::Parser::new_from_str(text);
            loop {
                match parser.next_token() {
                    Ok((yaml_rust2::Event::StreamEnd, _)) => return None,
                    Ok(_) => {}
                    Err(error) => return Some(error.to_string()),
                }
            }
        }
        _ => None,
    }
}
