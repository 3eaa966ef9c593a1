//! Whether the merged tree holds each decision and the fork's own changes, and nothing broken.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use anyhow::Result;

use super::excerpt::text_of;
use super::message::Ruling;
use super::state::Applied;
use super::triage::Triage;
use crate::base::text::shorten;
use crate::git::{Blob, BlobId, Renames, RepoPath, Repository, TreeId};
use crate::spec::Decision;

/// A line of `=` alone is too common in documents to count.
const CONFLICT_MARKERS: [&str; 3] = ["<<<<<<<", "|||||||", ">>>>>>>"];

pub(super) struct Check<'a> {
    pub(super) repository: &'a Repository,
    pub(super) triage: &'a Triage,
    pub(super) applied: &'a Applied,
    pub(super) rulings: &'a [Ruling<'a>],
    /// The files that may differ from what `apply` left.
    pub(super) editable: &'a BTreeSet<RepoPath>,
    /// The files that the user vouches for.
    pub(super) included: &'a BTreeSet<RepoPath>,
    /// The files that git has as in conflict.
    pub(super) unmerged: &'a BTreeSet<RepoPath>,
    /// What would be committed.
    pub(super) tree: &'a TreeId,
}

/// The first thing found to be wrong with each file.
type Faults = BTreeMap<RepoPath, String>;

/// For each file in which the tree differs from upstream, upstream's version.
type UpstreamVersions = HashMap<RepoPath, Option<Blob>>;

/// A file whose content is neither side's own.
struct MergedFile {
    path: RepoPath,
    content: BlobId,
    /// Of each side that has the file.
    parents: Vec<BlobId>,
}

impl Check<'_> {
    pub(super) fn faults(&self) -> Result<Vec<String>> {
        let Self { repository, applied, tree, .. } = *self;
        let edited = BTreeSet::from_iter(repository.changed_paths(&applied.tree, tree)?);
        let from_upstream = repository.diff(&applied.remote_commit, tree, Renames::Off)?;
        let theirs: UpstreamVersions =
            from_upstream.into_iter().map(|delta| (delta.path, delta.old)).collect();

        let mut faults = self.broken_files(&theirs)?;
        // A binary or deleted file has no markers to show that nobody has looked at it.
        for path in self.unmerged.difference(&edited) {
            self.note(&mut faults, path, "its conflict is not resolved");
        }
        for path in edited.union(&repository.unstaged_files()?) {
            if !self.editable.contains(path) {
                self.note(&mut faults, path, &self.why_not_editable(path));
            }
        }
        for Ruling { item, decision, .. } in self.rulings {
            let is_merged_by_hand = *decision == Decision::MergeBoth
                && item.regenerate.is_none()
                && !item.paths.is_disjoint(&edited);
            if is_merged_by_hand && !item.paths.iter().any(|path| theirs.contains_key(path)) {
                let fault = "it was to be merged, but nothing of the fork's change is left";
                self.note(&mut faults, &RepoPath::from(item.path.as_str()), fault);
            }
        }
        Ok(faults.into_iter().map(|(path, fault)| format!("{path}: {fault}")).collect())
    }

    /// For a fault that the user can overrule.
    fn note(&self, faults: &mut Faults, path: &RepoPath, fault: &str) {
        if !self.included.contains(path) && !self.triage.todo_files.contains(path) {
            faults.entry(path.clone()).or_insert_with(|| fault.to_owned());
        }
    }

    fn why_not_editable(&self, path: &RepoPath) -> String {
        if let Some(ruling) = self.rulings.iter().find(|ruling| ruling.item.paths.contains(path)) {
            return format!("it is no longer as {} left it", ruling.decision.key);
        }
        if self.triage.analysis.local_only.iter().any(|file| file.path == *path) {
            return "the fork's own change is no longer as it was".to_owned();
        }
        "it was edited, and no decision calls for that".to_owned()
    }

    /// The merged files with a fault that neither side had.
    fn broken_files(&self, theirs: &UpstreamVersions) -> Result<Faults> {
        let files = self.merged_files(theirs)?;
        let mut ids = Vec::new();
        for file in &files {
            ids.push(&file.content);
            ids.extend(&file.parents);
        }
        let contents = self.repository.blobs(ids)?;
        let mut texts = contents.into_iter().map(|content| content.and_then(text_of));

        let mut faults = Faults::new();
        for file in files {
            let text = texts.next().flatten();
            let parents: Vec<String> = texts.by_ref().take(file.parents.len()).flatten().collect();
            if let Some(text) = text
                && let Some(fault) = breakage(&file.path.to_string(), &text, &parents)
            {
                faults.insert(file.path, fault);
            }
        }
        Ok(faults)
    }

    fn merged_files(&self, theirs: &UpstreamVersions) -> Result<Vec<MergedFile>> {
        let mut files = Vec::new();
        for delta in self.repository.diff(&self.applied.local_commit, self.tree, Renames::Off)? {
            let Some(their_version) = theirs.get(&delta.path) else { continue };
            let Some(merged) = delta.new.filter(|blob| !blob.is_submodule()) else { continue };
            let parents = delta.old.iter().chain(their_version).map(|blob| blob.id.clone());
            let parents = parents.collect();
            files.push(MergedFile { path: delta.path, content: merged.id, parents });
        }
        Ok(files)
    }
}

fn breakage(path: &str, text: &str, parents: &[String]) -> Option<String> {
    let markers_before = parents.iter().map(|parent| count_markers(parent)).max().unwrap_or(0);
    if count_markers(text) > markers_before {
        return Some("it has conflict markers".to_owned());
    }
    let error = syntax_error(path, text)?;
    if parents.iter().any(|parent| syntax_error(path, parent).is_some()) {
        return None;
    }
    Some(format!("it no longer parses: {}", shorten(&error, 200)))
}

fn count_markers(text: &str) -> usize {
    let is_marker = |line: &&str| CONFLICT_MARKERS.iter().any(|marker| line.starts_with(marker));
    text.lines().filter(is_marker).count()
}

fn syntax_error(path: &str, text: &str) -> Option<String> {
    match path.rsplit('.').next()?.to_lowercase().as_str() {
        "json" => Some(serde_json::from_str::<serde_json::Value>(text).err()?.to_string()),
        "toml" => Some(text.parse::<toml::Table>().err()?.to_string()),
        "yaml" | "yml" => yaml_error(text),
        _ => None,
    }
}

/// From the events alone: building the document would expand every alias.
fn yaml_error(text: &str) -> Option<String> {
    let mut parser = yaml_rust2::parser::Parser::new_from_str(text);
    loop {
        match parser.next_token() {
            Ok((yaml_rust2::Event::StreamEnd, _)) => return None,
            Ok(_) => {}
            Err(error) => return Some(error.to_string()),
        }
    }
}
