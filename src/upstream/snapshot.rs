//! A clone's tags and graph of commits, read once, and those of its files that it has.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

use anyhow::{Context, Result};

use crate::git::{BareClone, BlobId, CommitId, TreeFile};
use crate::spec::MAX_UPSTREAM_FILE_BYTES;

/// A commit's position in the graph. An ancestor's is lower.
pub(super) type Node = usize;
/// Files to fetch, each with a path that it has.
pub(super) type Wanted = BTreeMap<BlobId, String>;

pub(super) struct Snapshot<'a> {
    pub(super) clone: &'a BareClone,
    pub(super) head: Option<Node>,
    pub(super) tags: Vec<(String, Node)>,
    ids: Vec<CommitId>,
    parents: Vec<Vec<Node>>,
    missed: RefCell<Wanted>,
}

impl<'a> Snapshot<'a> {
    pub(super) fn of(clone: &'a BareClone) -> Result<Self> {
        let tips = clone.tips()?;
        let mut nodes: HashMap<CommitId, Node> = HashMap::new();
        let mut ids = Vec::new();
        let mut parents = Vec::new();
        for (id, of) in clone.ancestry()? {
            let known: Option<Vec<Node>> = of.iter().map(|id| nodes.get(id).copied()).collect();
            parents.push(known.context("a commit's parent is missing")?);
            nodes.insert(id.clone(), ids.len());
            ids.push(id);
        }
        let mut tags = Vec::new();
        for (name, target) in tips.tags {
            if let Some(&node) = nodes.get(&target) {
                tags.push((name, node));
            }
        }
        let head = tips.head.and_then(|id| nodes.get(&id).copied());
        Ok(Self { clone, head, tags, ids, parents, missed: RefCell::default() })
    }

    pub(super) fn len(&self) -> usize {
        self.ids.len()
    }

    pub(super) fn id(&self, node: Node) -> &CommitId {
        &self.ids[node]
    }

    pub(super) fn parents(&self, node: Node) -> &[Node] {
        &self.parents[node]
    }

    /// The one commit whose id starts so.
    pub(super) fn find(&self, start: &str) -> Option<Node> {
        let mut found = (0..self.len()).filter(|&node| self.id(node).as_str().starts_with(start));
        let first = found.next()?;
        found.next().is_none().then_some(first)
    }

    /// Gives `mark` to `tip` and its ancestors, as far as they have none yet.
    pub(super) fn paint<T: Copy>(&self, marks: &mut [Option<T>], tip: Node, mark: T) {
        let mut pending = vec![tip];
        while let Some(node) = pending.pop() {
            if marks[node].is_none() {
                marks[node] = Some(mark);
                pending.extend(self.parents(node));
            }
        }
    }

    /// For each commit, whether `tip` contains it.
    pub(super) fn contained_in(&self, tip: Option<Node>) -> Vec<bool> {
        let mut marks = vec![None; self.len()];
        if let Some(tip) = tip {
            self.paint(&mut marks, tip, ());
        }
        marks.iter().map(Option::is_some).collect()
    }

    /// The size of each that the clone has. The others are noted as missed.
    pub(super) fn sizes(&self, files: &[(&BlobId, &str)]) -> Result<HashMap<BlobId, u64>> {
        let sizes = self.clone.sizes(files.iter().map(|(blob, _)| *blob))?;
        for &(blob, path) in files {
            if !sizes.contains_key(blob) {
                self.missed.borrow_mut().insert(blob.clone(), path.to_owned());
            }
        }
        Ok(sizes)
    }

    /// `None` for a file that the clone lacks, or that is too large.
    pub(super) fn texts(&self, files: &[TreeFile]) -> Result<Vec<Option<String>>> {
        let named: Vec<_> = files.iter().map(|file| (&file.blob, file.path.as_str())).collect();
        let mut sizes = self.sizes(&named)?;
        sizes.retain(|_, size| *size <= MAX_UPSTREAM_FILE_BYTES);
        let mut texts = HashMap::new();
        for (blob, bytes) in sizes.keys().zip(self.clone.blobs(sizes.keys())?) {
            if let Some(bytes) = bytes {
                texts.insert(blob, String::from_utf8_lossy(&bytes).into_owned());
            }
        }
        Ok(files.iter().map(|file| texts.get(&file.blob).cloned()).collect())
    }

    /// The files that were looked for in vain since the last call.
    pub(super) fn take_missed(&self) -> Wanted {
        self.missed.take()
    }
}
