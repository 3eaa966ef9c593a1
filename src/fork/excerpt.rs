//! One side's changes to a file, as a todo shows them.

use std::collections::HashMap;
use std::time::Duration;

use anyhow::Result;
use similar::TextDiff;

use super::item::{Item, describe_change};
use super::site::Fork;
use crate::base::encoding::decode;
use crate::base::text::{at_most, is_invisible};
use crate::git::{Blob, BlobId, Delta};
use crate::markdown::inline::escape_title;

const MAX_FILES: usize = 5;
const MAX_DIFF_LINES: usize = 120;
const MAX_DIFF_COLUMNS: usize = 300;
const COMMIT_LEAD: &str = "- Commit: ";

pub(super) struct Excerpts<'a> {
    fork: &'a Fork,
    /// Without those that are binary.
    texts: HashMap<&'a BlobId, String>,
}

impl<'a> Excerpts<'a> {
    /// Reads every version of these items, in one process.
    pub(super) fn load(fork: &'a Fork, items: &[&'a Item]) -> Result<Self> {
        let mut ids = Vec::new();
        for delta in items.iter().flat_map(|item| item.deltas()) {
            let blobs = delta.old.iter().chain(&delta.new);
            ids.extend(blobs.filter(|blob| !blob.is_submodule()).map(|blob| &blob.id));
        }
        let contents = fork.repository.blobs(ids.iter().copied())?;
        let mut texts = HashMap::new();
        for (id, content) in ids.into_iter().zip(contents) {
            if let Some(text) = content.and_then(text_of) {
                texts.insert(id, text);
            }
        }
        Ok(Self { fork, texts })
    }

    /// The commits' subjects and the diff, with nothing private in them.
    pub(super) fn of(&self, subjects: &[String], deltas: &[Delta]) -> String {
        let mut commits = String::new();
        for subject in subjects {
            commits += &format!("{COMMIT_LEAD}{}\n", escape_title(&self.fork.redact(subject)));
        }
        let mut diff = String::new();
        for delta in deltas.iter().take(MAX_FILES) {
            diff += &format!("# {}: {}\n{}", delta.path, describe_change(delta), self.diff(delta));
        }
        diff.retain(|c| c == '\t' || c == '\n' || !is_invisible(c));
        format!("{commits}\n{}", fenced(&self.fork.redact(&diff)))
    }

    fn diff(&self, delta: &Delta) -> String {
        let (Some(old), Some(new)) = (self.text(delta.old.as_ref()), self.text(delta.new.as_ref()))
        else {
            return "# binary\n".to_owned();
        };
        TextDiff::configure()
            .timeout(Duration::from_secs(1))
            .diff_lines(&old, &new)
            .unified_diff()
            .to_string()
    }

    fn text(&self, blob: Option<&Blob>) -> Option<String> {
        match blob {
            Some(blob) if blob.is_submodule() => Some(format!("submodule at {}\n", blob.id)),
            Some(blob) => self.texts.get(&blob.id).cloned(),
            None => Some(String::new()),
        }
    }
}

/// `None` for binary content.
pub(super) fn text_of(bytes: Vec<u8>) -> Option<String> {
    decode(bytes).ok().map(|(text, _)| text)
}

/// The fence is longer than any inside, so nothing breaks out.
fn fenced(diff: &str) -> String {
    let lines = diff.lines().map(|line| line.chars().take(MAX_DIFF_COLUMNS).collect());
    let diff = at_most(MAX_DIFF_LINES, lines.collect()).join("\n");
    let longest_run = diff.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}diff\n{diff}\n{fence}")
}

/// What is left of a section without the excerpt that was written for it.
pub(super) fn notes_around(section: &str) -> String {
    let mut lines: Vec<&str> = section.lines().collect();
    if let Some(diff) = diff_lines(&lines) {
        lines.drain(diff);
    }
    lines.retain(|line| !line.starts_with(COMMIT_LEAD));
    lines.join("\n").trim().to_owned()
}

fn diff_lines(lines: &[&str]) -> Option<std::ops::RangeInclusive<usize>> {
    for (start, pair) in lines.windows(2).enumerate() {
        if let Some(fence) = pair[0].strip_suffix("diff")
            && fence.starts_with("```")
            && pair[1].starts_with("# ")
            && let Some(length) = lines[start..].iter().position(|line| *line == fence)
        {
            return Some(start..=start + length);
        }
    }
    None
}
