//! The unit of decision: a file that both sides changed, with every path that its change involves.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use serde::Serialize;

use crate::base::text::digest;
use crate::project::plumbing::{Blob, Delta, TreeMerge, shown};
use crate::spec::{Decision, maker_of};

const SUBMODULE_MODE: &str = "160000";

#[derive(Serialize)]
pub(crate) struct Item {
    /// As the fork names it, if the fork still has it.
    pub(crate) path: String,
    /// Its other names, after a rename or a clash of a file with a folder.
    pub(crate) other_paths: Vec<String>,
    pub(crate) conflict: &'static str,
    pub(crate) clean: bool,
    pub(crate) local_change: String,
    pub(crate) remote_change: String,
    pub(crate) local_commits: Vec<String>,
    pub(crate) remote_commits: Vec<String>,
    /// What makes it, if it is to be regenerated and not merged.
    pub(crate) regenerate: Option<&'static str>,
    pub(crate) group: String,
    /// The last merge's decision.
    pub(crate) previous: Option<&'static str>,
    #[serde(skip)]
    pub(super) local: Vec<Delta>,
    #[serde(skip)]
    pub(super) remote: Vec<Delta>,
    /// With the names under which git would set a conflicting file aside.
    #[serde(skip)]
    pub(super) paths: BTreeSet<Vec<u8>>,
}

/// Sorts both sides' changes into the fork's alone, upstream's alone, and items.
pub(super) fn sort(
    local: Vec<Delta>,
    remote: Vec<Delta>,
    merge: &TreeMerge,
) -> ([Vec<Delta>; 2], Vec<Item>) {
    let mut links = Links::default();
    for delta in local.iter().chain(&remote) {
        delta.from.iter().for_each(|from| links.join(from, &delta.path));
    }
    for (_, paths) in &merge.conflicts {
        paths.windows(2).for_each(|pair| links.join(&pair[0], &pair[1]));
    }
    for (files, others) in [(&local, &remote), (&remote, &local)] {
        let adds_files = files.iter().any(|delta| delta.old.is_none() || delta.from.is_some());
        let files: HashSet<&[u8]> =
            files.iter().filter(|delta| delta.new.is_some()).map(|delta| &delta.path[..]).collect();
        // Where both exist in the ancestor, neither is in the other's way.
        for inner in others.iter().filter(|delta| {
            delta.new.is_some() && (adds_files || delta.old.is_none() || delta.from.is_some())
        }) {
            let folders = memchr::memchr_iter(b'/', &inner.path).map(|slash| &inner.path[..slash]);
            folders
                .filter(|folder| files.contains(folder))
                .for_each(|file| links.join(file, &inner.path));
        }
    }

    // Most files are one side's alone and linked to nothing, and need no cluster.
    let local_paths: HashSet<&[u8]> = local.iter().map(|delta| &delta.path[..]).collect();
    let on_both =
        remote.iter().map(|delta| &delta.path).filter(|path| local_paths.contains(&path[..]));
    let named = merge
        .conflicts
        .iter()
        .flat_map(|(_, paths)| paths)
        .chain(links.0.iter().flat_map(|(path, root)| [path, root]));
    let involved: HashSet<Vec<u8>> = on_both.chain(named).cloned().collect();
    let (mut one_sided, mut items) = ([Vec::new(), Vec::new()], Vec::new());
    let mut clusters: BTreeMap<Vec<u8>, Cluster> = BTreeMap::new();
    for (side, deltas) in [local, remote].into_iter().enumerate() {
        for delta in deltas {
            if involved.contains(&delta.path) {
                clusters.entry(links.root(&delta.path).to_vec()).or_default().sides[side]
                    .push(delta);
            } else {
                one_sided[side].push(delta);
            }
        }
    }
    for (kind, paths) in &merge.conflicts {
        if let Some(cluster) = paths.first().and_then(|path| clusters.get_mut(links.root(path))) {
            cluster.kinds.push(kind);
            cluster.named_by_git.extend_from_slice(paths);
        }
    }
    for Cluster { sides: [mut local, mut remote], kinds, named_by_git } in clusters.into_values() {
        if kinds.is_empty() && (local.is_empty() || remote.is_empty()) {
            one_sided[0].append(&mut local);
            one_sided[1].append(&mut remote);
        } else {
            items.push(Item::new(local, remote, &kinds, named_by_git));
        }
    }
    items.sort_by(|one, other| (&one.group, &one.path).cmp(&(&other.group, &other.path)));
    (one_sided, items)
}

#[derive(Default)]
struct Cluster<'a> {
    sides: [Vec<Delta>; 2],
    kinds: Vec<&'a str>,
    named_by_git: Vec<Vec<u8>>,
}

/// Paths that belong together, as a union-find.
#[derive(Default)]
struct Links(HashMap<Vec<u8>, Vec<u8>>);

impl Links {
    fn root<'a>(&'a self, path: &'a [u8]) -> &'a [u8] {
        std::iter::successors(Some(path), |path| self.0.get(*path).map(Vec::as_slice))
            .last()
            .unwrap_or(path)
    }

    fn join(&mut self, one: &[u8], other: &[u8]) {
        let (one, other) = (self.root(one).to_vec(), self.root(other).to_vec());
        if one != other {
            self.0.insert(other, one);
        }
    }
}

impl Item {
    fn new(
        local: Vec<Delta>,
        remote: Vec<Delta>,
        kinds: &[&str],
        named_by_git: Vec<Vec<u8>>,
    ) -> Self {
        let mut paths: BTreeSet<Vec<u8>> =
            local.iter().chain(&remote).flat_map(Delta::paths).cloned().collect();
        let path =
            local.iter().chain(&remote).next().map(|delta| shown(&delta.path)).unwrap_or_default();
        let other_paths =
            paths.iter().map(|other| shown(other)).filter(|other| *other != path).collect();
        paths.extend(named_by_git);
        let changes = |deltas: &[Delta]| {
            if deltas.is_empty() {
                "untouched".to_owned()
            } else {
                crate::base::text::join(deltas.iter().take(5).map(change), ", ")
            }
        };
        let name = path.rsplit('/').next().unwrap_or(&path);
        let folders: Vec<&str> = path.split('/').collect();
        Self {
            conflict: conflict_type(&local, &remote, kinds),
            clean: kinds.is_empty(),
            local_change: changes(&local),
            remote_change: changes(&remote),
            local_commits: Vec::new(),
            remote_commits: Vec::new(),
            regenerate: maker_of(name),
            group: match folders.len() {
                1 => "./".to_owned(),
                // Down to where a component's own folders begin.
                depth => {
                    folders[..(depth - 1).min(if depth > 4 { depth - 2 } else { 2 })].join("/")
                        + "/"
                }
            },
            previous: None,
            path,
            other_paths,
            local,
            remote,
            paths,
        }
    }

    /// Changes if either side's version does.
    pub(super) fn fingerprint(&self) -> String {
        let describe = |delta: &Delta| {
            let [old, new] = [&delta.old, &delta.new].map(|blob| {
                blob.as_ref().map(|blob| format!("{} {}", blob.mode, blob.id)).unwrap_or_default()
            });
            format!("{} {old} {new}", shown(&delta.path))
        };
        let [local, remote] = [&self.local, &self.remote]
            .map(|deltas| crate::base::text::join(deltas.iter().map(describe), "\n"));
        digest(&[&local]) + &digest(&[&remote])
    }

    pub(super) fn allows(&self, decision: Decision) -> bool {
        decision != Decision::KeepDeleted
            || self.local.iter().chain(&self.remote).any(|delta| delta.new.is_none())
    }

    /// What stands at each of its paths after a decision; nothing for a merge, which git makes.
    pub(super) fn files(&self, decision: Decision) -> Vec<(&[u8], Option<&Blob>)> {
        let (own, other): (&[Delta], &[Delta]) = match decision {
            Decision::MergeBoth => return Vec::new(),
            Decision::KeepDeleted => (&[], &[]),
            Decision::KeepLocal => (&self.local, &self.remote),
            Decision::AcceptRemote => (&self.remote, &self.local),
        };
        let at =
            |path: &Vec<u8>| match own.iter().find(|delta| delta.paths().any(|own| own == path)) {
                Some(delta) => delta.new.as_ref().filter(|_| delta.path == *path),
                // Untouched on this side, so it is as it was before the other side's change.
                None => other
                    .iter()
                    .find(|delta| delta.from.as_ref().unwrap_or(&delta.path) == path)?
                    .old
                    .as_ref(),
            };
        self.paths.iter().map(|path| (&path[..], at(path))).collect()
    }
}

pub(super) fn is_submodule(blob: &Blob) -> bool {
    blob.mode == SUBMODULE_MODE
}

pub(super) fn change(delta: &Delta) -> String {
    match (&delta.from, &delta.old, &delta.new) {
        (Some(from), ..) => format!("renamed from {} to {}", shown(from), shown(&delta.path)),
        (_, None, _) => "added".to_owned(),
        (_, _, None) => "deleted".to_owned(),
        (_, Some(old), Some(new)) if old.id == new.id => format!("mode changed to {}", new.mode),
        _ => "modified".to_owned(),
    }
}

/// The fork's change, then upstream's.
fn conflict_type(local: &[Delta], remote: &[Delta], kinds: &[&str]) -> &'static str {
    let git_says = |word: &str| kinds.iter().any(|kind| kind.contains(word));
    let blobs = || local.iter().chain(remote).flat_map(|delta| &delta.new);
    let ([ours, ..], [theirs, ..]) = (local, remote) else { return "folder-rename" };
    let is_mode_only = |delta: &Delta| {
        delta.old.as_ref().map(|blob| &blob.id) == delta.new.as_ref().map(|blob| &blob.id)
    };
    match (ours.from.is_some(), theirs.from.is_some()) {
        _ if git_says("file/directory") || git_says("directory/file") => "file/folder",
        _ if local.len() + remote.len() == 2
            && (&ours.path, &ours.new) == (&theirs.path, &theirs.new) =>
        {
            "identical"
        }
        (true, true) => "rename/rename",
        (true, false) if theirs.new.is_none() => "rename/delete",
        (false, true) if ours.new.is_none() => "delete/rename",
        (true, false) => {
            if theirs.old.is_none() {
                "rename/add"
            } else {
                "rename/edit"
            }
        }
        (false, true) => {
            if ours.old.is_none() {
                "add/rename"
            } else {
                "edit/rename"
            }
        }
        _ if ours.new.is_none() => "delete/modify",
        _ if theirs.new.is_none() => "modify/delete",
        _ if blobs().any(is_submodule) => "submodule",
        _ if git_says("binary") => "binary",
        _ if ours.old.is_none() => "add/add",
        _ if is_mode_only(ours) || is_mode_only(theirs) => "mode",
        _ => "content",
    }
}
