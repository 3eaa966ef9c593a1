//! Sorts both sides' changes into the fork's alone, upstream's alone, and items.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::item::Item;
use crate::git::{Conflict, Delta, RepoPath, TreeMerge};

#[derive(Default)]
pub(super) struct Sorted {
    pub(super) local_only: Vec<Delta>,
    pub(super) remote_only: Vec<Delta>,
    pub(super) items: Vec<Item>,
}

/// Changes whose paths belong together.
#[derive(Default)]
struct Cluster<'a> {
    local: Vec<Delta>,
    remote: Vec<Delta>,
    conflicts: Vec<&'a Conflict>,
}

/// Paths that belong together, as a union-find.
#[derive(Default)]
struct Links(HashMap<RepoPath, RepoPath>);

pub(super) fn sort(local: Vec<Delta>, remote: Vec<Delta>, merge: &TreeMerge) -> Sorted {
    let links = Links::among(&local, &remote, merge);
    // Most files are one side's alone and linked to nothing, and need no cluster.
    let involved = involved_paths(&local, &remote, merge, &links);

    let mut sorted = Sorted::default();
    let mut clusters: BTreeMap<RepoPath, Cluster> = BTreeMap::new();
    for delta in local {
        if involved.contains(&delta.path) {
            clusters.entry(links.root(&delta.path).clone()).or_default().local.push(delta);
        } else {
            sorted.local_only.push(delta);
        }
    }
    for delta in remote {
        if involved.contains(&delta.path) {
            clusters.entry(links.root(&delta.path).clone()).or_default().remote.push(delta);
        } else {
            sorted.remote_only.push(delta);
        }
    }
    for conflict in &merge.conflicts {
        if let Some(path) = conflict.paths.first()
            && let Some(cluster) = clusters.get_mut(links.root(path))
        {
            cluster.conflicts.push(conflict);
        }
    }

    for Cluster { local, remote, conflicts } in clusters.into_values() {
        if conflicts.is_empty() && (local.is_empty() || remote.is_empty()) {
            sorted.local_only.extend(local);
            sorted.remote_only.extend(remote);
        } else {
            sorted.items.push(Item::new(local, remote, &conflicts));
        }
    }
    sorted.items.sort_by(|one, other| (&one.group, &one.path).cmp(&(&other.group, &other.path)));
    sorted
}

fn involved_paths(
    local: &[Delta],
    remote: &[Delta],
    merge: &TreeMerge,
    links: &Links,
) -> HashSet<RepoPath> {
    let local_paths: HashSet<&RepoPath> = local.iter().map(|delta| &delta.path).collect();
    let mut involved = HashSet::new();
    for delta in remote {
        if local_paths.contains(&delta.path) {
            involved.insert(delta.path.clone());
        }
    }
    for conflict in &merge.conflicts {
        involved.extend(conflict.paths.iter().cloned());
    }
    involved.extend(links.0.keys().chain(links.0.values()).cloned());
    involved
}

impl Links {
    fn among(local: &[Delta], remote: &[Delta], merge: &TreeMerge) -> Self {
        let mut links = Self::default();
        for delta in local.iter().chain(remote) {
            if let Some(from) = &delta.from {
                links.join(from, &delta.path);
            }
        }
        for conflict in &merge.conflicts {
            for pair in conflict.paths.windows(2) {
                links.join(&pair[0], &pair[1]);
            }
        }
        links.join_files_to_folders(local, remote);
        links.join_files_to_folders(remote, local);
        links
    }

    /// Where one side has a file, and the other a folder of that name.
    fn join_files_to_folders(&mut self, own: &[Delta], other: &[Delta]) {
        let is_new_name = |delta: &Delta| delta.old.is_none() || delta.from.is_some();
        let has_new_names = own.iter().any(is_new_name);
        let present = own.iter().filter(|delta| delta.new.is_some());
        let files: HashSet<&[u8]> = present.map(|delta| delta.path.as_bytes()).collect();
        for inner in other {
            // Where both exist in the ancestor, neither is in the other's way.
            if inner.new.is_none() || !(has_new_names || is_new_name(inner)) {
                continue;
            }
            let path = inner.path.as_bytes();
            for slash in memchr::memchr_iter(b'/', path) {
                if files.contains(&path[..slash]) {
                    self.join(&RepoPath::from(&path[..slash]), &inner.path);
                }
            }
        }
    }

    fn root<'a>(&'a self, mut path: &'a RepoPath) -> &'a RepoPath {
        while let Some(parent) = self.0.get(path) {
            path = parent;
        }
        path
    }

    fn join(&mut self, one: &RepoPath, other: &RepoPath) {
        let root = self.root(one).clone();
        let other_root = self.root(other).clone();
        if root != other_root {
            self.0.insert(other_root, root);
        }
    }
}
