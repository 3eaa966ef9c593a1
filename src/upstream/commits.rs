//! The commits that concern a package, and which of their files are worth a diff.

use std::collections::HashMap;

use anyhow::Result;

use super::folder::{self, is_inside};
use super::snapshot::Node;
use super::timeline::Timeline;
use crate::evidence::is_telling;
use crate::git::{FileEdit, RepoPath};
use crate::spec::{MAX_DIFFED_COMMITS, MAX_DIFFED_FILES, MAX_HISTORY_COMMITS};

pub(super) struct Selection {
    /// Oldest first.
    pub(super) commits: Vec<Selected>,
    /// Whether a limit has cost a commit that is in use its place or its diff.
    pub(super) is_cut: bool,
}

pub(super) struct Selected {
    pub(super) node: Node,
    /// Those whose diffs are to be read.
    pub(super) edits: Vec<FileEdit>,
}

impl Selection {
    pub(super) fn of(timeline: &Timeline) -> Result<Self> {
        let wants_diffs = timeline.query.after.is_some();
        let mut nodes = timeline.commits();
        let mut is_cut = false;
        if nodes.len() > MAX_HISTORY_COMMITS {
            if wants_diffs {
                nodes.sort_by_key(|&node| !timeline.is_in_use(node));
            } else {
                nodes.reverse();
            }
            is_cut = nodes.drain(MAX_HISTORY_COMMITS..).any(|node| timeline.is_in_use(node));
            nodes.sort_unstable();
        }

        let mut commits = concerning(timeline, &nodes, wants_diffs)?;
        commits.sort_by_key(|commit| !timeline.is_in_use(commit.node));
        let diffed = commits.iter_mut().filter(|commit| !commit.edits.is_empty());
        for commit in diffed.skip(MAX_DIFFED_COMMITS) {
            is_cut |= timeline.is_in_use(commit.node);
            commit.edits.clear();
        }
        commits.sort_by_key(|commit| commit.node);
        Ok(Self { commits, is_cut })
    }
}

/// Those of `nodes` that change the package's folder. A merge does if it brings in such a change.
pub(super) fn concerning(
    timeline: &Timeline,
    nodes: &[Node],
    wants_diffs: bool,
) -> Result<Vec<Selected>> {
    let Timeline { snapshot, folders, .. } = timeline;
    let mut edits_by_commit = HashMap::new();
    if wants_diffs || folders[..] != [""] {
        let mut paths: Vec<RepoPath> = folders.iter().map(|path| path.as_str().into()).collect();
        if paths.iter().any(RepoPath::is_top) {
            paths.clear();
        }
        let first_parent = |node| snapshot.parents(node).first().map(|&node| snapshot.id(node));
        let pairs = nodes.iter().map(|&node| (snapshot.id(node), first_parent(node)));
        edits_by_commit = snapshot.clone.edits(pairs, &paths)?;
    }

    // For each commit, the index of the folder that the package has reached.
    let mut stages = vec![0; snapshot.len()];
    let mut selected = Vec::new();
    for &node in nodes {
        let mut edits = edits_by_commit.remove(snapshot.id(node)).unwrap_or_default();
        let inherited = snapshot.parents(node).iter().map(|&parent| stages[parent]).max();
        stages[node] = inherited.unwrap_or(0).max(stage_reached(timeline, &edits));
        // Once a package has left the top, the top is other packages'.
        if !folders[stages[node]].is_empty() {
            let is_own = |edit: &FileEdit| {
                folders.iter().any(|folder| !folder.is_empty() && is_inside(&edit.path, folder))
            };
            edits.retain(is_own);
            if edits.is_empty() {
                continue;
            }
        }
        // A merge's diff would repeat those of the commits that it merges.
        let is_merge = snapshot.parents(node).len() > 1;
        let edits = if wants_diffs && !is_merge { worth_a_diff(edits) } else { Vec::new() };
        selected.push(Selected { node, edits });
    }
    Ok(selected)
}

/// The last of the package's folders to which these edits bring a manifest, or from which they take
/// it to the next.
fn stage_reached(timeline: &Timeline, edits: &[FileEdit]) -> usize {
    let mut stage = 0;
    for edit in edits {
        let (folder, name) = folder::split(&edit.path);
        if !folder::is_manifest(timeline.query.ecosystem, name) {
            continue;
        }
        for (index, pair) in timeline.folders.windows(2).enumerate() {
            let leaves = edit.new.is_none() && pair[0] == folder;
            let arrives = edit.old.is_none() && pair[1] == folder;
            if leaves || arrives {
                stage = stage.max(index + 1);
            }
        }
    }
    stage
}

fn worth_a_diff(edits: Vec<FileEdit>) -> Vec<FileEdit> {
    let (removed, mut kept): (Vec<_>, Vec<_>) = edits
        .into_iter()
        .filter(|edit| is_telling(&edit.path))
        .partition(|edit| edit.new.is_none());
    if kept.len() > MAX_DIFFED_FILES {
        return Vec::new();
    }
    // A file that moved is not new.
    for edit in kept.iter_mut().filter(|edit| edit.old.is_none()) {
        let name = folder::split(&edit.path).1;
        let same = removed.iter().find(|gone| gone.old == edit.new);
        let namesake = removed.iter().find(|gone| folder::split(&gone.path).1 == name);
        edit.old = same.or(namesake).and_then(|gone| gone.old.clone());
    }
    kept.retain(|edit| edit.old != edit.new);
    kept
}
