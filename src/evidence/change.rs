//! One thing that upstream did, a commit or a changelog's item, boiled down to what evidence needs.

use serde::{Deserialize, Serialize};

use super::changelog::Section;
use super::file_kind::FileKind;
use super::reference::references;
use super::terms::{Part, Tally, Terms};
use crate::base::text::is_listed;
use crate::git::CommitId;

const MAX_TEXT_BYTES: usize = 4000;
/// A longer line of a diff is data or a bundle.
const MAX_LINE_BYTES: usize = 400;
const MAX_DIFF_LINES: usize = 5000;
/// Kinds of fragment that report no change in behaviour, as in `changelog/12.doc.rst`.
const MINOR_FRAGMENTS: &str = "doc docs misc trivial contrib packaging deprecation";

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Change {
    pub(crate) commit: Option<CommitId>,
    /// `commit 1a2b3c4`, or the changelog's name.
    pub(super) source: String,
    /// The changelog's heading that it stands under.
    pub(super) heading: String,
    /// The commit's message, or the item.
    pub(super) text: String,
    /// The release notes that a commit adds in files of their own.
    pub(super) fragments: Vec<String>,
    /// Those that `text` and `fragments` cite.
    pub(super) numbers: Vec<u32>,
    /// Those that an added test cites.
    pub(super) tested_numbers: Vec<u32>,
    /// Whether its diff is known, and has tests or documentation but no code.
    pub(super) is_codeless: bool,
    pub(super) terms: Terms,
}

impl Change {
    /// `patch` is the commit's unified diff, or empty if that is not known.
    pub(crate) fn of_commit(id: CommitId, message: &str, patch: &str) -> Self {
        let message = own_words(message.trim());
        let (subject, body) = message.split_once('\n').unwrap_or((message, ""));
        let mut diff = Diff::default();
        diff.tally.add(Part::Subject, subject);
        diff.tally.add(Part::Body, body);
        diff.read(patch);

        let mut numbers = numbers_in(message);
        numbers.extend(diff.fragments.iter().flat_map(|fragment| numbers_in(fragment)));
        let has = |kind| diff.kinds.contains(&kind);
        Self {
            source: format!("commit {}", id.short()),
            commit: Some(id),
            heading: String::new(),
            text: message.to_owned(),
            numbers,
            is_codeless: !has(FileKind::Code) && (has(FileKind::Test) || has(FileKind::Docs)),
            fragments: diff.fragments,
            tested_numbers: diff.tested_numbers,
            terms: diff.tally.weigh(),
        }
    }

    pub(crate) fn of_note(file: &str, heading: &str, text: &str) -> Self {
        let text = bounded(text);
        let mut tally = Tally::default();
        for word in text.split_whitespace().filter(|word| !word.contains("://")) {
            tally.add(Part::Subject, word);
        }
        Self {
            source: file.to_owned(),
            heading: heading.to_owned(),
            text: text.to_owned(),
            numbers: numbers_in(text),
            terms: tally.weigh(),
            ..Self::default()
        }
    }

    /// Each item of these sections of a changelog.
    pub(crate) fn of_sections<'a>(
        file: &str,
        sections: impl IntoIterator<Item = &'a Section>,
    ) -> Vec<Self> {
        let items = sections.into_iter().flat_map(|section| &section.items);
        items.map(|item| Self::of_note(file, &item.heading, &item.text)).collect()
    }

    pub(crate) fn cites_a_number(&self) -> bool {
        !self.numbers.is_empty() || self.text.contains("This reverts commit")
    }

    /// A commit's first line, or a whole item.
    pub(super) fn subject(&self) -> &str {
        match self.commit {
            Some(_) => self.text.lines().next().unwrap_or_default(),
            None => &self.text,
        }
    }

    /// Whether one is a backport of the other: the same words, but for numbers and bracketed tags.
    pub(crate) fn is_twin(&self, other: &Self) -> bool {
        let letters = |subject: &str| -> String {
            let untagged = subject.strip_prefix('[').and_then(|rest| rest.split_once(']'));
            let subject = untagged.map_or(subject, |(_, rest)| rest).to_lowercase();
            subject.replace("backport", "").chars().filter(|c| c.is_alphabetic()).collect()
        };
        letters(self.subject()) == letters(other.subject())
    }
}

/// A bot's update quotes another project's release notes, with that project's numbers and words.
fn own_words(message: &str) -> &str {
    let is_bots =
        ["Bumps [", "dependabot[bot]", "renovate[bot]"].iter().any(|sign| message.contains(sign));
    if is_bots { message.lines().next().unwrap_or_default() } else { bounded(message) }
}

fn bounded(text: &str) -> &str {
    &text[..text.floor_char_boundary(MAX_TEXT_BYTES)]
}

fn numbers_in(text: &str) -> Vec<u32> {
    references(text).iter().map(|reference| reference.number).collect()
}

#[derive(Default)]
struct Diff<'a> {
    tally: Tally<'a>,
    kinds: Vec<FileKind>,
    fragments: Vec<String>,
    tested_numbers: Vec<u32>,
    lines_read: usize,
}

impl<'a> Diff<'a> {
    fn read(&mut self, patch: &'a str) {
        let patch = patch.trim_start().strip_prefix("diff --git ").unwrap_or_default();
        for file in patch.split("\ndiff --git ").filter(|file| !file.is_empty()) {
            let header = file.lines().next().unwrap_or_default();
            let path = header.rsplit_once(" b/").map_or(header, |(_, path)| path);
            let hunks = file.find("\n@@").map_or("", |start| &file[start + 1..]);
            self.read_file(path, hunks);
        }
    }

    fn read_file(&mut self, path: &'a str, hunks: &'a str) {
        let kind = FileKind::of(path);
        self.kinds.push(kind);
        let part = match kind {
            FileKind::Noise => return,
            FileKind::Code => Part::AddedCode,
            FileKind::Test => Part::AddedTest,
            FileKind::Docs => Part::AddedDocs,
            FileKind::Changelog | FileKind::Fragment => Part::ReleaseNote,
        };
        self.tally.add(part, path);
        let mut added = Vec::new();
        for line in hunks.lines().take(MAX_DIFF_LINES.saturating_sub(self.lines_read)) {
            self.lines_read += 1;
            match line.strip_prefix('+') {
                _ if line.len() > MAX_LINE_BYTES => {}
                Some(text) => added.push(text),
                None if kind == FileKind::Code => self.tally.add(Part::OldCode, line),
                None => {}
            }
        }
        for text in &added {
            self.tally.add(part, text);
        }
        match kind {
            FileKind::Test => {
                self.tested_numbers.extend(added.iter().flat_map(|text| numbers_in(text)))
            }
            FileKind::Fragment if !added.is_empty() => self.fragments.push(fragment(path, &added)),
            _ => {}
        }
    }
}

/// A fragment's text, with the issue that its name stands for.
fn fragment(path: &str, lines: &[&str]) -> String {
    let text = lines.join(" ");
    let text = bounded(text.trim());
    let mut parts = path.rsplit('/').next().unwrap_or(path).split('.');
    let number = parts.next().and_then(|first| first.parse::<u32>().ok());
    // `1.2.0.rst` holds a release's notes.
    match (number, parts.next().unwrap_or_default()) {
        (Some(number), kind) if is_listed(MINOR_FRAGMENTS, kind) => {
            format!("{text} (see #{number})")
        }
        (Some(number), kind) if kind.parse::<u32>().is_err() => format!("{text} (#{number})"),
        _ => text.to_owned(),
    }
}
