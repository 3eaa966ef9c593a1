//! What the two sides' commits tell: who changed a file, and a sync that left no merge.

use std::collections::{BTreeMap, HashMap, HashSet};

use anyhow::Result;

use super::item::Item;
use crate::base::text::shorten;
use crate::git::{Blob, Commit, CommitId, Delta, Message, Order, RepoPath, Repository, Walk};

const SUBJECTS_PER_FILE: usize = 5;

/// One side's commits since the common ancestor, the latest first.
pub(super) struct Log(Vec<Commit>);

/// An upstream commit up to which the fork's own commits hold most of upstream's changes.
pub(super) struct SquashedSync<'a> {
    pub(super) commit: &'a CommitId,
    /// Files of which the fork never had that commit's version.
    pub(super) lacking: Vec<&'a RepoPath>,
    /// Whether the fork is known to have had every change up to it.
    pub(super) is_whole: bool,
}

impl Log {
    pub(super) fn read(repository: &Repository, tip: &CommitId, other: &CommitId) -> Result<Self> {
        let walk = Walk {
            after: Some(other),
            order: Order::Topological,
            message: Message::Subject,
            ..Walk::default()
        };
        Ok(Self(repository.log_with_changes(tip, walk)?))
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// A merge that was squashed afterwards is known by its subject.
    pub(super) fn may_hold_a_sync(&self) -> bool {
        self.0.iter().any(|commit| commit.is_merge || commit.subject().contains("Merge "))
    }

    fn has_merge(&self) -> bool {
        self.0.iter().any(|commit| commit.is_merge)
    }

    fn changes(&self) -> impl Iterator<Item = &Delta> {
        self.0.iter().flat_map(|commit| &commit.changes)
    }

    /// What the commits change in all, unless only git can tell: after a merge, or where a file
    /// may have moved.
    pub(super) fn net_changes(&self) -> Option<Vec<Delta>> {
        if self.has_merge() {
            return None;
        }
        let mut steps: Vec<&Delta> = self.changes().collect();
        steps.sort_by_key(|delta| &delta.path);

        let mut net = Vec::new();
        for steps in steps.chunk_by(|one, next| one.path == next.path) {
            let latest = steps.first()?;
            let earliest = steps.last()?;
            if earliest.old != latest.new {
                net.push(Delta {
                    path: latest.path.clone(),
                    from: None,
                    old: earliest.old.clone(),
                    new: latest.new.clone(),
                });
            }
        }
        let adds = net.iter().any(|delta| delta.old.is_none());
        let deletes = net.iter().any(|delta| delta.new.is_none());
        if adds && deletes { None } else { Some(net) }
    }

    /// For each item, the subjects of the latest commits that touch it.
    pub(super) fn subjects(&self, items: &[Item]) -> Vec<Vec<String>> {
        let mut owners: HashMap<&RepoPath, usize> = HashMap::new();
        for (index, item) in items.iter().enumerate() {
            for path in &item.paths {
                owners.insert(path, index);
            }
        }
        let mut subjects = vec![Vec::new(); items.len()];
        for commit in &self.0 {
            let subject = shorten(commit.subject(), 120);
            for delta in &commit.changes {
                let Some(&index) = owners.get(&delta.path) else { continue };
                let listed = &mut subjects[index];
                if listed.len() < SUBJECTS_PER_FILE && !listed.contains(&subject) {
                    listed.push(subject.clone());
                }
            }
        }
        subjects
    }

    /// `self` is the fork's side.
    pub(super) fn squashed_sync<'a>(
        &self,
        upstream: &'a Self,
        items: &[Item],
    ) -> Option<SquashedSync<'a>> {
        // What such a sync brought was changed on both sides.
        let contested: HashSet<&RepoPath> = items.iter().flat_map(|item| &item.paths).collect();
        let mut ours: Versions = HashSet::new();
        for delta in self.changes() {
            if contested.contains(&delta.path) {
                ours.insert(version(delta));
            }
        }

        let synced = &upstream.0[upstream.best_match(&ours)?..];
        let mut latest: BTreeMap<&RepoPath, &Delta> = BTreeMap::new();
        for delta in synced.iter().flat_map(|commit| &commit.changes) {
            latest.entry(&delta.path).or_insert(delta);
        }
        latest.retain(|_, delta| !ours.contains(&version(delta)));
        // What a merge itself changes is not in the log.
        let is_whole = latest.is_empty() && !synced.iter().any(|commit| commit.is_merge);
        Some(SquashedSync {
            commit: &synced[0].id,
            lacking: latest.into_keys().collect(),
            is_whole,
        })
    }

    /// The place of the commit at which the most files, and at least three in five of those
    /// changed until then, are in one of these versions.
    fn best_match(&self, versions: &Versions) -> Option<usize> {
        let mut is_matched: HashMap<&RepoPath, bool> = HashMap::new();
        let mut matched = 0;
        let mut most = 0;
        let mut best = None;
        for (place, commit) in self.0.iter().enumerate().rev() {
            let mut matches_wholly = !commit.changes.is_empty();
            for delta in &commit.changes {
                let matches = versions.contains(&version(delta));
                if is_matched.insert(&delta.path, matches) == Some(true) {
                    matched -= 1;
                }
                if matches {
                    matched += 1;
                }
                matches_wholly &= matches;
            }
            let is_better = matched > most || matched == most && matches_wholly;
            if is_better && 5 * matched >= 3 * is_matched.len() {
                most = matched;
                best = Some(place);
            }
        }
        best
    }
}

type Versions<'a> = HashSet<(&'a RepoPath, Option<&'a Blob>)>;

fn version(delta: &Delta) -> (&RepoPath, Option<&Blob>) {
    (&delta.path, delta.new.as_ref())
}
