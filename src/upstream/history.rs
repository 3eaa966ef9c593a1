//! Turns a package's commits and changelog into changes, from what the clone has.

use std::collections::HashMap;

use anyhow::Result;

use super::commits::{self, Selected, Selection};
use super::folder;
use super::query::{History, Place};
use super::snapshot::{Node, Snapshot};
use super::timeline::Timeline;
use crate::evidence::{Change, changelog};
use crate::git::{BlobId, CommitId, FileEdit, TreeFile};
use crate::spec::{MAX_PATCH_BYTES, MAX_UPSTREAM_FILE_BYTES};

const CHANGELOG_FOLDERS: [&str; 6] =
    ["docs", "doc", "docs/source", "doc/source", "docs/build", "doc/build"];
/// So many bytes of files are compared at a time, which bounds the size of git's reply.
const BATCH_BYTES: u64 = 128 << 20;

pub(super) fn of(timeline: &Timeline) -> Result<History> {
    let Timeline { snapshot, query, .. } = *timeline;
    let Selection { commits, is_cut } = Selection::of(timeline)?;
    let sizes = sizes(snapshot, &commits)?;
    let lacks_files = |commit: &Selected| {
        commit.edits.iter().flat_map(FileEdit::blobs).any(|blob| !sizes.contains_key(blob))
    };
    let has_gaps = commits.iter().any(|it| timeline.is_in_use(it.node) && lacks_files(it));
    let has_range = query.after.is_some() && query.in_use.is_some();

    let mut history =
        History { is_complete: has_range && !is_cut && !has_gaps, ..History::default() };
    let is_wanted = |change: &Change| query.after.is_some() || change.cites_a_number();
    for (commit, change) in commits.iter().zip(changes(snapshot, &commits, &sizes)?) {
        if let Some(place) = timeline.place(commit.node)
            && is_wanted(&change)
        {
            history.push(change, place);
        }
    }
    for (change, place) in notes(timeline)? {
        if is_wanted(&change) {
            history.push(change, place);
        }
    }
    history.has_all_files = snapshot.take_missed().is_empty();
    Ok(history)
}

/// Looks for every file that [`of`] would read, so that the snapshot notes those that it lacks.
pub(super) fn look_for_files(timeline: &Timeline) -> Result<()> {
    if timeline.query.after.is_some() {
        sizes(timeline.snapshot, &Selection::of(timeline)?.commits)?;
    }
    timeline.snapshot.texts(&changelogs(timeline)?).map(drop)
}

/// One commit, whichever folder it changes.
pub(super) fn commit(timeline: &Timeline, id: &CommitId) -> Result<Option<(Place, Change)>> {
    let snapshot = timeline.snapshot;
    let Some(node) = snapshot.find(id.as_str()) else { return Ok(None) };
    let Some(place) = timeline.place(node) else { return Ok(None) };
    let own = commits::concerning(timeline, &[node], true)?.pop();
    let commits = [own.unwrap_or(Selected { node, edits: Vec::new() })];
    let change = changes(snapshot, &commits, &sizes(snapshot, &commits)?)?.pop();
    Ok(change.map(|change| (place, change)))
}

fn sizes(snapshot: &Snapshot, commits: &[Selected]) -> Result<HashMap<BlobId, u64>> {
    let mut files = Vec::new();
    for edit in commits.iter().flat_map(|commit| &commit.edits) {
        files.extend(edit.blobs().map(|blob| (blob, edit.path.as_str())));
    }
    snapshot.sizes(&files)
}

fn changes(
    snapshot: &Snapshot,
    commits: &[Selected],
    sizes: &HashMap<BlobId, u64>,
) -> Result<Vec<Change>> {
    let messages = snapshot.clone.messages(commits.iter().map(|it| snapshot.id(it.node)))?;
    let mut patches = patches(snapshot, commits, sizes)?;
    let mut changes = Vec::new();
    for (commit, message) in commits.iter().zip(messages) {
        let patch = patches.remove(&commit.node).unwrap_or_default();
        changes.push(Change::of_commit(snapshot.id(commit.node).clone(), &message, &patch));
    }
    Ok(changes)
}

/// Of the files that the clone has, and that are not too large.
fn patches(
    snapshot: &Snapshot,
    commits: &[Selected],
    sizes: &HashMap<BlobId, u64>,
) -> Result<HashMap<Node, String>> {
    let readable_size = |blob| sizes.get(blob).filter(|&&size| size <= MAX_UPSTREAM_FILE_BYTES);
    let mut patches = HashMap::new();
    let mut batch = Vec::new();
    let mut batch_bytes = 0;
    for commit in commits {
        for edit in &commit.edits {
            if let Some(bytes) = edit.blobs().map(readable_size).sum::<Option<u64>>() {
                batch.push((commit.node, edit));
                batch_bytes += bytes;
            }
        }
        if batch_bytes > BATCH_BYTES {
            add_patches(snapshot, &batch, &mut patches)?;
            batch.clear();
            batch_bytes = 0;
        }
    }
    if !batch.is_empty() {
        add_patches(snapshot, &batch, &mut patches)?;
    }
    Ok(patches)
}

fn add_patches(
    snapshot: &Snapshot,
    batch: &[(Node, &FileEdit)],
    patches: &mut HashMap<Node, String>,
) -> Result<()> {
    let edits: Vec<&FileEdit> = batch.iter().map(|&(_, edit)| edit).collect();
    for (&(node, edit), hunks) in batch.iter().zip(snapshot.clone.hunks(&edits)?) {
        let patch = patches.entry(node).or_default();
        // Half of what is left, so that one long file does not crowd out the tests after it.
        let room = MAX_PATCH_BYTES.saturating_sub(patch.len()) / 2;
        let hunks = &hunks[..hunks.floor_char_boundary(room)];
        let whole_lines = &hunks[..hunks.rfind('\n').map_or(0, |end| end + 1)];
        let path = edit.path.replace(char::is_control, "?");
        let old = if edit.old.is_some() { format!("a/{path}") } else { "/dev/null".to_owned() };
        *patch += &format!("diff --git a/{path} b/{path}\n--- {old}\n+++ b/{path}\n{whole_lines}");
    }
    Ok(())
}

/// The package's, on the default branch.
fn changelogs(timeline: &Timeline) -> Result<Vec<TreeFile>> {
    let snapshot = timeline.snapshot;
    let (Some(head), Some(own)) = (snapshot.head, timeline.folders.last()) else {
        return Ok(Vec::new());
    };
    let mut folders = vec![own.clone()];
    folders.extend(CHANGELOG_FOLDERS.map(|name| folder::inside(own, name)));
    let places: Vec<_> = folders.iter().map(|it| (snapshot.id(head), it.as_str())).collect();
    let mut found: Vec<TreeFile> = Vec::new();
    for (folder, files) in folders.iter().zip(snapshot.clone.files_in(&places)?) {
        for TreeFile { path: name, blob } in files {
            if changelog::is_changelog(&name) && found.iter().all(|other| other.blob != blob) {
                found.push(TreeFile { path: folder::inside(folder, &name), blob });
            }
        }
    }
    Ok(found)
}

fn notes(timeline: &Timeline) -> Result<Vec<(Change, Place)>> {
    let files = changelogs(timeline)?;
    let mut notes = Vec::new();
    for (file, text) in files.iter().zip(timeline.snapshot.texts(&files)?) {
        for section in changelog::sections(&text.unwrap_or_default()) {
            let place = match &section.version {
                Some(version) => timeline.place_of_notes(version),
                None => Some(Place::Unreleased),
            };
            let Some(place) = place else { continue };
            for item in &section.items {
                notes.push((Change::of_note(&file.path, &item.heading, &item.text), place.clone()));
            }
        }
    }
    Ok(notes)
}
