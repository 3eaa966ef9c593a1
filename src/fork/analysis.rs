//! How the fork and its upstream have diverged, from a fixed number of git processes.

use std::collections::HashSet;

use anyhow::{Result, anyhow};
use serde::Serialize;

use super::history::Log;
use super::{Item, Recalled, Upstream, item};
use crate::base::error::stop;
use crate::project::plumbing::{Delta, Renames, Repository, TreeMerge, short, shown};

#[derive(Serialize)]
pub(crate) struct Analysis {
    pub(crate) upstream: String,
    pub(crate) local_commit: String,
    pub(crate) remote_commit: String,
    pub(crate) ancestor: String,
    pub(crate) ahead: usize,
    pub(crate) behind: usize,
    pub(crate) remote_only: Vec<OneSided>,
    pub(crate) local_only: Vec<OneSided>,
    pub(crate) both_changed: Vec<Item>,
    pub(crate) last_merge: Option<Recalled>,
    pub(crate) warnings: Vec<String>,
    #[serde(skip)]
    pub(super) merge: TreeMerge,
}

#[derive(Serialize)]
pub(crate) struct OneSided {
    pub(crate) path: String,
    pub(crate) change: String,
}

impl Analysis {
    /// `given` and `fetch` are as for [`Upstream::find`].
    pub(crate) fn of_head(
        repository: &Repository,
        given: Option<&str>,
        fetch: bool,
    ) -> Result<Self> {
        std::thread::scope(|scope| {
            let head = scope.spawn(|| repository.head());
            let upstream = Upstream::find(repository, given, fetch);
            Self::of(repository, &joined(head)?, &upstream?)
        })
    }

    pub(crate) fn of(repository: &Repository, ours: &str, upstream: &Upstream) -> Result<Self> {
        let (name, theirs) = (&upstream.name, upstream.commit.as_str());
        std::thread::scope(|scope| {
            let merge = scope.spawn(|| repository.merge_trees(ours, theirs));
            let read_side = |tip: &str, other: &str| {
                let log = Log::read(repository, tip, other)?;
                Ok((log.net_changes(), log))
            };
            let local = scope.spawn(move || read_side(ours, theirs));
            let remote = scope.spawn(move || read_side(theirs, ours));
            let is_shallow = repository.top.is_shallow();
            let Ok(ancestor) = repository.git(["merge-base", ours, theirs]).text() else {
                return Err(no_ancestor(name, is_shallow));
            };
            let ((local, local_log), (remote, remote_log)) = (joined(local)?, joined(remote)?);
            let (local, remote) = changes(repository, &ancestor, (ours, local), (theirs, remote))?;
            let merge = joined(merge)?;
            // The last merge is one of the fork's own commits, so most forks need not be asked.
            let last_merge =
                local_log.has_merge().then(|| Recalled::read(repository, ours, theirs)).flatten();

            let (one_sided, mut items) = item::sort(local, remote, &merge);
            let subjects = local_log.subjects(&items).into_iter().zip(remote_log.subjects(&items));
            for (item, subjects) in items.iter_mut().zip(subjects) {
                (item.local_commits, item.remote_commits) = subjects;
                item.previous = last_merge.as_ref().and_then(|recalled| recalled.decision(item));
            }
            let shallow = is_shallow.then(|| "this clone is shallow, so the ancestor and the counts may be wrong; run `git fetch --unshallow` first".to_owned());
            let stale = local_log.squashed_sync(&remote_log, &items).map(|commit| {
                format!(
                    "an earlier sync seems to have been squash-merged: the fork has upstream's changes up to {0}, but not its history, so the ancestor is stale \
                     and settled conflicts come back. If `git diff {0} HEAD` shows only the fork's own changes, record that sync with `git merge -s ours {0}` and analyze again",
                    short(commit)
                )
            });
            let listed = |deltas: Vec<Delta>| {
                deltas
                    .iter()
                    .map(|delta| OneSided { path: shown(&delta.path), change: item::change(delta) })
                    .collect()
            };
            let [local_only, remote_only] = one_sided.map(listed);
            Ok(Self {
                upstream: name.clone(),
                local_commit: ours.to_owned(),
                remote_commit: theirs.to_owned(),
                ancestor,
                ahead: local_log.len(),
                behind: remote_log.len(),
                remote_only,
                local_only,
                both_changed: items,
                last_merge,
                warnings: shallow.into_iter().chain(stale).collect(),
                merge,
            })
        })
    }
}

fn joined<T>(thread: std::thread::ScopedJoinHandle<'_, Result<T>>) -> Result<T> {
    thread.join().map_err(|_| anyhow!("a thread that waits for git failed"))?
}

/// Each side comes as its tip, and its changes if they are known already.
///
/// Renames with edits are costly to find, so they are looked for only where the other side touched a file that went.
fn changes(
    repository: &Repository,
    ancestor: &str,
    (ours, local): (&str, Option<Vec<Delta>>),
    (theirs, remote): (&str, Option<Vec<Delta>>),
) -> Result<(Vec<Delta>, Vec<Delta>)> {
    let diff = |tip: &str, known: Option<Vec<Delta>>| {
        known.map_or_else(|| repository.diff(ancestor, tip, Renames::Exact), Ok)
    };
    let (local, remote) = std::thread::scope(|scope| {
        let remote = scope.spawn(|| diff(theirs, remote));
        anyhow::Ok((diff(ours, local)?, joined(remote)?))
    })?;
    let closer_look = |tip: &str, own: &[Delta], other: &[Delta]| {
        let gone: HashSet<&Vec<u8>> =
            own.iter().filter(|delta| delta.new.is_none()).map(|delta| &delta.path).collect();
        let matters = own.iter().any(|delta| delta.old.is_none())
            && other.iter().flat_map(Delta::paths).any(|path| gone.contains(path));
        matters.then(|| repository.diff(ancestor, tip, Renames::Similar)).transpose()
    };
    let (better_local, better_remote) =
        (closer_look(ours, &local, &remote)?, closer_look(theirs, &remote, &local)?);
    Ok((better_local.unwrap_or(local), better_remote.unwrap_or(remote)))
}

fn no_ancestor(upstream: &str, is_shallow: bool) -> anyhow::Error {
    if is_shallow {
        return stop(
            format!("this shallow clone does not reach a commit in common with {upstream}"),
            "run `git fetch --unshallow`, and analyze again",
        );
    }
    stop(
        format!("this branch and {upstream} have unrelated histories"),
        "check the remote; if the fork began as a copy, find the upstream commit that it was copied from, and record it with `git merge -s ours --allow-unrelated-histories COMMIT`",
    )
}
