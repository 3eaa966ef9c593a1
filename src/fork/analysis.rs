//! How the fork and its upstream have diverged, from a fixed number of git processes.

use std::collections::HashSet;
use std::thread::{self, ScopedJoinHandle};

use anyhow::{Result, anyhow};
use serde::Serialize;

use super::history::{Log, SquashedSync};
use super::item::{Item, describe_change};
use super::message::Recalled;
use super::site::Fork;
use super::sorting::sort;
use super::upstream::Upstream;
use crate::base::error::stop;
use crate::base::text::{at_most, join};
use crate::git::{CommitId, Delta, Renames, RepoPath, Repository, TreeMerge};

const SHALLOW_WARNING: &str = "this clone is shallow, so the ancestor and the counts may be wrong; \
                               run `git fetch --unshallow` first";

#[derive(Serialize)]
pub(crate) struct Analysis {
    pub(crate) upstream: String,
    pub(crate) local_commit: CommitId,
    pub(crate) remote_commit: CommitId,
    pub(crate) ancestor: CommitId,
    pub(crate) ahead: usize,
    pub(crate) behind: usize,
    pub(crate) remote_only: Vec<FileChange>,
    pub(crate) local_only: Vec<FileChange>,
    pub(crate) both_changed: Vec<Item>,
    pub(crate) last_merge: Option<Recalled>,
    pub(crate) warnings: Vec<String>,
    #[serde(skip)]
    pub(super) merge: TreeMerge,
}

#[derive(Serialize)]
pub(crate) struct FileChange {
    pub(crate) path: RepoPath,
    pub(crate) change: String,
}

/// `given` and `fetch` are as for [`Upstream::find`].
pub(crate) fn analyze(fork: &Fork, given: Option<&str>, fetch: bool) -> Result<Analysis> {
    let repository = &fork.repository;
    thread::scope(|scope| {
        let head = scope.spawn(|| repository.require_head());
        let upstream = Upstream::find(repository, given, fetch);
        Analysis::of(repository, &joined(head)?, &upstream?)
    })
}

impl Analysis {
    pub(super) fn of(
        repository: &Repository,
        ours: &CommitId,
        upstream: &Upstream,
    ) -> Result<Self> {
        let theirs = &upstream.commit;
        let Comparison { ancestor, local, remote, merge } = compare(repository, ours, upstream)?;
        // The last merge is one of the fork's own commits, so most forks need not be asked.
        let mut last_merge = None;
        if local.log.may_hold_a_sync() {
            last_merge = Recalled::read(repository, ours, theirs)?;
        }

        let sorted = sort(local.changes, remote.changes, &merge);
        let mut items = sorted.items;
        let subjects = local.log.subjects(&items).into_iter().zip(remote.log.subjects(&items));
        for (item, (local_commits, remote_commits)) in items.iter_mut().zip(subjects) {
            item.local_commits = local_commits;
            item.remote_commits = remote_commits;
            item.previous = last_merge.as_ref().and_then(|recalled| recalled.decision(item));
        }

        let mut warnings = Vec::from_iter(upstream.doubt.clone());
        if repository.is_shallow() {
            warnings.push(SHALLOW_WARNING.to_owned());
        }
        if let Some(sync) = local.log.squashed_sync(&remote.log, &items) {
            warnings.push(squash_warning(&sync));
        }
        Ok(Self {
            upstream: upstream.name.clone(),
            local_commit: ours.clone(),
            remote_commit: theirs.clone(),
            ancestor,
            ahead: local.log.len(),
            behind: remote.log.len(),
            remote_only: sorted.remote_only.into_iter().map(FileChange::of).collect(),
            local_only: sorted.local_only.into_iter().map(FileChange::of).collect(),
            both_changed: items,
            last_merge,
            warnings,
            merge,
        })
    }
}

impl FileChange {
    pub(super) fn of(delta: Delta) -> Self {
        Self { change: describe_change(&delta), path: delta.path }
    }
}

/// What git says of the two sides.
struct Comparison {
    ancestor: CommitId,
    local: Side,
    remote: Side,
    merge: TreeMerge,
}

struct Side {
    log: Log,
    /// Since the ancestor.
    changes: Vec<Delta>,
}

/// A side's log, and its changes if the log is enough to tell them.
struct History {
    log: Log,
    changes: Option<Vec<Delta>>,
}

/// Whatever does not need the ancestor runs while git looks for that.
fn compare(repository: &Repository, ours: &CommitId, upstream: &Upstream) -> Result<Comparison> {
    let theirs = &upstream.commit;
    thread::scope(|scope| {
        let merge = scope.spawn(|| repository.merge_trees(ours, theirs));
        let local = scope.spawn(|| History::read(repository, ours, theirs));
        let remote = scope.spawn(|| History::read(repository, theirs, ours));
        let Some(ancestor) = repository.merge_base(ours, theirs)? else {
            return Err(no_ancestor(repository, &upstream.name));
        };

        let since = ancestor.clone();
        let remote = scope.spawn(move || joined(remote)?.complete(repository, &since, theirs));
        let mut local = joined(local)?.complete(repository, &ancestor, ours)?;
        let mut remote = joined(remote)?;

        let local_may_hide_a_move = may_hide_a_move(&local.changes, &remote.changes);
        if may_hide_a_move(&remote.changes, &local.changes) {
            remote.changes = repository.diff(&ancestor, theirs, Renames::Similar)?;
        }
        if local_may_hide_a_move {
            local.changes = repository.diff(&ancestor, ours, Renames::Similar)?;
        }
        Ok(Comparison { ancestor, local, remote, merge: joined(merge)? })
    })
}

impl History {
    fn read(repository: &Repository, tip: &CommitId, other: &CommitId) -> Result<Self> {
        let log = Log::read(repository, tip, other)?;
        Ok(Self { changes: log.net_changes(), log })
    }

    fn complete(
        self,
        repository: &Repository,
        ancestor: &CommitId,
        tip: &CommitId,
    ) -> Result<Side> {
        let changes = match self.changes {
            Some(changes) => changes,
            None => repository.diff(ancestor, tip, Renames::Exact)?,
        };
        Ok(Side { log: self.log, changes })
    }
}

fn joined<T>(thread: ScopedJoinHandle<'_, Result<T>>) -> Result<T> {
    thread.join().map_err(|_| anyhow!("a thread that waits for git failed"))?
}

/// Renames with edits are costly to find, so they are looked for only where the other side
/// touched a file that went.
fn may_hide_a_move(own: &[Delta], other: &[Delta]) -> bool {
    if !own.iter().any(|delta| delta.old.is_none()) {
        return false;
    }
    let deleted = own.iter().filter(|delta| delta.new.is_none());
    let gone: HashSet<&RepoPath> = deleted.map(|delta| &delta.path).collect();
    other.iter().flat_map(Delta::paths).any(|path| gone.contains(path))
}

/// `git merge -s ours` drops whatever the fork lacks, so it is advised only where nothing is lacking.
fn squash_warning(sync: &SquashedSync) -> String {
    let commit = sync.commit.short();
    if sync.is_whole {
        return format!(
            "an earlier sync seems to have been squash-merged: the fork has had all of upstream's \
             changes up to {commit}, but not its history, so settled conflicts come back. If \
             `git diff {commit} HEAD` shows only the fork's own changes, record that sync with \
             `git merge -s ours {commit}` and analyze again"
        );
    }
    let mut lacking = String::new();
    if !sync.lacking.is_empty() {
        let names = at_most(5, sync.lacking.iter().map(ToString::to_string).collect());
        lacking = format!(" It may lack those to {}.", join(names, ", "));
    }
    format!(
        "the fork has many of upstream's changes up to {commit} but not their history, as after a \
         squash-merge or backports, so settled conflicts may come back.{lacking} To settle those \
         first, merge up to there with `upkin merge plan {commit}`"
    )
}

fn no_ancestor(repository: &Repository, upstream: &str) -> anyhow::Error {
    if repository.is_shallow() {
        return stop(
            format!("this shallow clone does not reach a commit in common with {upstream}"),
            "run `git fetch --unshallow`, and analyze again",
        );
    }
    stop(
        format!("this branch and {upstream} have unrelated histories"),
        "check the remote. If the fork began as a copy, find the upstream commit that it was copied \
         from, and check that `git diff COMMIT HEAD` shows only the fork's own changes: whatever the \
         fork lacks of that commit would never be merged. Then record it with \
         `git merge -s ours --allow-unrelated-histories COMMIT`",
    )
}
