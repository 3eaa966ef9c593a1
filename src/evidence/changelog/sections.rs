//! A changelog's items, by release.

use super::blocks::{Block, Form, blocks};
use super::links::Links;
use super::title::Title;
use crate::package::Version;

/// Up to this many words, a bullet with bullets under it only names their kind.
const MAX_LABEL_WORDS: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Section {
    /// `None` for what is not released yet.
    pub(crate) version: Option<Version>,
    pub(crate) items: Vec<Item>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Item {
    /// What it stands under within its release, such as "Fixed". May be empty.
    pub(crate) heading: String,
    pub(crate) text: String,
}

/// Also takes archives such as `CHANGELOG-1.x.md`.
pub(crate) fn is_changelog(file_name: &str) -> bool {
    let name = file_name.to_lowercase().replace(['-', '_'], "");
    let stem = [".md", ".markdown", ".mdx", ".rst", ".txt", ".adoc", ".rdoc"]
        .iter()
        .find_map(|extension| name.strip_suffix(extension))
        .unwrap_or(&name);
    ["changelog", "changes", "history", "news", "releasenotes", "releases", "whatsnew"]
        .iter()
        .filter_map(|kind| stem.strip_prefix(kind))
        .any(|rest| rest == "old" || rest.chars().all(|c| c.is_ascii_digit() || "vx.".contains(c)))
}

/// In the file's order. What stands before the first release is left out.
pub(crate) fn sections(text: &str) -> Vec<Section> {
    let blocks = blocks(text, |line| Title::read(line).is_some_and(|title| title.is_clear));
    let titles: Vec<Option<Title>> = blocks.iter().map(title).collect();
    let dates_are_versions = numbers_by_calendar(&titles);

    let mut starts: Vec<Start> = Vec::new();
    for (at, (block, title)) in blocks.iter().zip(titles).enumerate() {
        let Some(title) = title else { continue };
        let is_day = title.may_be_date && !dates_are_versions;
        let start = Start { at, form: block.form, title, is_day };
        if start.follows(starts.last()) {
            starts.push(start);
        }
    }

    let links = Links::of(text);
    let mut sections = Vec::new();
    for (index, start) in starts.iter().enumerate() {
        let end = starts.get(index + 1).map_or(blocks.len(), |next| next.at);
        if !start.is_day {
            let items = items(&blocks[start.at + 1..end], &links);
            sections.push(Section { version: start.title.version.clone(), items });
        }
    }
    sections
}

fn title(block: &Block) -> Option<Title> {
    if block.indent > 0 { None } else { Title::read(&block.text) }
}

/// Whether most of the numbered titles start with a year.
fn numbers_by_calendar(titles: &[Option<Title>]) -> bool {
    let versions = titles.iter().flatten().filter_map(|title| title.version.as_ref());
    let (by_year, others): (Vec<_>, Vec<_>) =
        versions.partition(|version| version.as_str().find('.') == Some(4));
    others.is_empty() || by_year.len() > 2 * others.len()
}

/// A block that may start a release.
struct Start {
    at: usize,
    form: Form,
    title: Title,
    /// It ends the release before it, and names none.
    is_day: bool,
}

impl Start {
    /// Whether this ends the release that `current` started, or only mentions a version within it.
    fn follows(&self, current: Option<&Start>) -> bool {
        let title = &self.title;
        let Some(current) = current else {
            return match self.form {
                Form::Heading(_) => true,
                Form::Paragraph => title.is_clear,
                Form::Bullet => title.is_clear && title.name.is_none(),
            };
        };
        let is_same_package = title.name.is_none()
            || title.name == current.title.name
            || current.title.version.is_none() && self.form == current.form;
        let is_alike = title.is_clear && is_same_package;
        match (self.form, current.form) {
            (Form::Heading(depth), Form::Heading(outer)) if depth <= outer => true,
            (Form::Bullet, Form::Bullet) | (Form::Paragraph, Form::Paragraph) => is_alike,
            (Form::Bullet, _) => false,
            // Some tools give a patch release a deeper heading than a minor one.
            _ => is_alike && !self.is_day && title.version.is_some(),
        }
    }
}

fn items(blocks: &[Block], links: &Links) -> Vec<Item> {
    let mut items = Vec::new();
    let mut heading = "";
    // The bullets that the present one stands under.
    let mut parents: Vec<&Block> = Vec::new();
    for (at, block) in blocks.iter().enumerate() {
        while parents.last().is_some_and(|parent| parent.indent >= block.indent) {
            parents.pop();
        }
        if let Some(text) = as_heading(block) {
            heading = text;
            continue;
        }
        let parent = parents.iter().rfind(|parent| is_label(&parent.text));
        let heading = parent.map_or(heading, |parent| bare(&parent.text));
        let is_noise = lists_dependencies(block) || parents.iter().any(|p| lists_dependencies(p));
        let has_children = block.form == Form::Bullet
            && blocks.get(at + 1).is_some_and(|next| next.indent > block.indent);
        if has_children {
            parents.push(block);
        }
        let only_labels = has_children && is_label(&block.text);
        if !is_noise && !only_labels && has_words(&block.text) {
            let heading = heading.chars().take(200).collect();
            items.push(Item { heading, text: links.inline(&block.text) });
        }
    }
    items
}

fn as_heading(block: &Block) -> Option<&str> {
    let text = &block.text;
    let is_set_off = text.ends_with(':') || text.starts_with("**") && text.ends_with("**");
    match block.form {
        Form::Heading(_) => Some(bare(text)),
        Form::Paragraph if is_set_off && is_label(text) => Some(bare(text)),
        Form::Paragraph | Form::Bullet => None,
    }
}

fn is_label(text: &str) -> bool {
    text.split_whitespace().nth(MAX_LABEL_WORDS).is_none() && !text.contains(['#', '/'])
}

fn bare(label: &str) -> &str {
    label.trim_matches(['*', '_', ':', ' '])
}

/// What release tools write when only a sibling package changed.
fn lists_dependencies(block: &Block) -> bool {
    let Some(rest) = block.text.strip_prefix("Updated dependencies") else {
        return block.text.starts_with("The following workspace dependencies were updated");
    };
    rest.is_empty() || rest.trim_start().starts_with(['[', ':'])
}

fn has_words(text: &str) -> bool {
    let is_anchor = text.starts_with("<a name=") && text.ends_with("></a>");
    !is_anchor && text.contains(char::is_alphanumeric)
}
