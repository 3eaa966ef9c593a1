//! What the two sides' commits tell: who changed a file, a sync that left no merge, and the last merge's decisions.

use std::collections::{BTreeMap, HashMap, HashSet};

use anyhow::Result;
use serde::Serialize;

use super::Item;
use crate::base::text::shorten;
use crate::project::plumbing::{Delta, Repository};
use crate::spec::{DECISION_TRAILER, Decision, PRINCIPLE_TRAILER};

const SUBJECTS_PER_FILE: usize = 5;

/// One side's commits since the common ancestor, the latest first.
#[derive(Default)]
pub(super) struct Log(Vec<(String, Vec<Delta>)>);

impl Log {
    pub(super) fn read(repository: &Repository, tip: &str, other: &str) -> Result<Self> {
        let log = repository.git([
            "log",
            "-z",
            "--raw",
            "--no-abbrev",
            "--no-renames",
            "--ignore-submodules=none",
            "--topo-order",
            "--no-show-signature",
            "--format=%H %s",
            tip,
        ]);
        let log = log.args([&format!("^{other}"), "--"]).bytes()?;
        let mut commits: Vec<(String, Vec<Delta>)> = Vec::new();
        let mut fields = log.split(|&byte| byte == 0).filter(|field| !field.is_empty());
        while let Some(field) = fields.next() {
            match (Delta::read(field, &mut fields), commits.last_mut()) {
                (Some(delta), Some((_, deltas))) => deltas.push(delta),
                _ => commits.push((String::from_utf8_lossy(field).trim().to_owned(), Vec::new())),
            }
        }
        Ok(Self(commits))
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn has_merge(&self) -> bool {
        self.0.iter().any(|(commit, deltas)| deltas.is_empty() || commit.contains(" Merge "))
    }

    /// What the commits change in all, unless only git can tell: after a merge, or where a file may have moved.
    pub(super) fn net_changes(&self) -> Option<Vec<Delta>> {
        if self.has_merge() {
            return None;
        }
        let mut steps: Vec<&Delta> = self.0.iter().flat_map(|(_, deltas)| deltas).collect();
        steps.sort_by_key(|delta| &delta.path);
        let net: Vec<Delta> = steps
            .chunk_by(|one, next| one.path == next.path)
            .filter_map(|steps| {
                let (Delta { path, new, .. }, Delta { old, .. }) = (steps.first()?, steps.last()?);
                (old != new).then(|| Delta {
                    path: path.clone(),
                    from: None,
                    old: old.clone(),
                    new: new.clone(),
                })
            })
            .collect();
        let may_have_moved = net.iter().any(|delta| delta.old.is_none())
            && net.iter().any(|delta| delta.new.is_none());
        (!may_have_moved).then_some(net)
    }

    /// For each item, the latest commits that touch it.
    pub(super) fn subjects(&self, items: &[Item]) -> Vec<Vec<String>> {
        let owners: HashMap<&[u8], usize> = items
            .iter()
            .enumerate()
            .flat_map(|(index, item)| item.paths.iter().map(move |path| (&path[..], index)))
            .collect();
        let mut subjects = vec![Vec::new(); items.len()];
        for (commit, deltas) in &self.0 {
            let subject = shorten(commit.split_once(' ').map_or("", |(_, subject)| subject), 120);
            for &index in deltas.iter().filter_map(|delta| owners.get(&delta.path[..])) {
                if subjects[index].len() < SUBJECTS_PER_FILE && !subjects[index].contains(&subject)
                {
                    subjects[index].push(subject.clone());
                }
            }
        }
        subjects
    }

    /// The upstream commit up to which the fork's own commits already hold most of upstream's changes.
    pub(super) fn squashed_sync<'a>(&self, upstream: &'a Self, items: &[Item]) -> Option<&'a str> {
        // What such a sync brought was changed on both sides.
        let contested: HashSet<&Vec<u8>> = items.iter().flat_map(|item| &item.paths).collect();
        let ours: HashSet<_> = self
            .0
            .iter()
            .flat_map(|(_, deltas)| deltas)
            .filter(|delta| contested.contains(&delta.path))
            .map(|delta| (&delta.path, delta.new.as_ref().map(|blob| &blob.id)))
            .collect();
        let mut shared: HashMap<&Vec<u8>, bool> = HashMap::new();
        let (mut matched, mut best) = (0, None);
        for (commit, deltas) in upstream.0.iter().rev() {
            let mut is_whole = !deltas.is_empty();
            for delta in deltas {
                let is_ours =
                    ours.contains(&(&delta.path, delta.new.as_ref().map(|blob| &blob.id)));
                matched = matched + usize::from(is_ours)
                    - usize::from(shared.insert(&delta.path, is_ours) == Some(true));
                is_whole &= is_ours;
            }
            let most = best.map_or(0, |(most, _)| most);
            if 5 * matched >= 3 * shared.len() && (matched > most || matched == most && is_whole) {
                best = Some((matched, commit.split(' ').next()?));
            }
        }
        best.map(|(_, commit)| commit)
    }
}

/// The last merge's principle and decisions. They are only ever recommendations.
#[derive(Serialize)]
pub(crate) struct Recalled {
    pub(crate) principle: String,
    decisions: BTreeMap<String, &'static str>,
}

impl Recalled {
    pub(super) fn read(repository: &Repository, ours: &str, theirs: &str) -> Option<Self> {
        let grep = format!("--grep=^{PRINCIPLE_TRAILER}: ");
        let message = repository
            .git([
                "log",
                "-1",
                "--basic-regexp",
                "--no-show-signature",
                &grep,
                "--format=%B",
                ours,
                &format!("^{theirs}"),
                "--",
            ])
            .text()
            .ok()?;
        let values = |trailer: &'static str| {
            message.lines().filter_map(move |line| line.strip_prefix(trailer)?.strip_prefix(": "))
        };
        let decision = |value: &str| {
            let (key, path) = value.split_once(' ')?;
            Some((
                serde_json::from_str(path).ok()?,
                Decision::all().find(|decision| decision.key == key)?.key,
            ))
        };
        Some(Self {
            principle: values(PRINCIPLE_TRAILER).next()?.to_owned(),
            decisions: values(DECISION_TRAILER).filter_map(decision).collect(),
        })
    }

    pub(super) fn decision(&self, item: &Item) -> Option<&'static str> {
        std::iter::once(&item.path)
            .chain(&item.other_paths)
            .find_map(|path| self.decisions.get(path).copied())
    }

    /// What [`Recalled::read`] reads.
    pub(super) fn trailers<'a>(
        principle: &str,
        decisions: impl Iterator<Item = (&'a str, Decision)>,
    ) -> String {
        let lines = decisions.map(|(path, decision)| {
            format!("{DECISION_TRAILER}: {} {}\n", decision.key, serde_json::Value::from(path))
        });
        format!("{PRINCIPLE_TRAILER}: {principle}\n{}", lines.collect::<String>())
    }
}
