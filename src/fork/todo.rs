//! One triage todo. People edit these, so a change is a splice of one key or one section.

use super::excerpt::{Excerpts, notes_around};
use super::item::Item;
use super::reading::{self, Reading};
use super::site::Fork;
use crate::base::text::{digest, fold, join, shorten};
use crate::markdown::inline::{escape_title, unwrap};
use crate::markdown::outline::{Block, Kind, Outline, newline};
use crate::markdown::{Span, front_matter};
use crate::spec::{Decision, EXTENSION, TODO_FOLDER, TODO_PRIORITY};

const PRINCIPLE: &str = "Guiding principle";
const LOCAL_CHANGES: &str = "Local changes";
const UPSTREAM_CHANGES: &str = "Upstream changes";
const DECISION: &str = "Decision";
const EARLIER_DECISIONS: &str = "Earlier decisions";

const PENDING: &str = "pending";
const READY: &str = "ready";
const COMPLETE: &str = "complete";

/// Stands for a path that is private.
const PATH_DIGEST: &str = "path_digest";
/// Stands for the group through which it was decided, together with that decision.
const GROUP_DIGEST: &str = "group_digest";

#[derive(Clone)]
pub(super) struct Todo {
    /// From the repository's top.
    pub(super) file: String,
    pub(super) text: String,
}

impl Todo {
    pub(super) fn new(fork: &Fork, number: u32, item: &Item) -> Self {
        let path = fork.redact(&item.path);
        let title = escape_title(&shorten(&path, 300));
        let recommendation = if let Some(maker) = item.regenerate {
            format!("A derived file: take either side, then regenerate it with {maker}.\n\n")
        } else if let Some(previous) = item.previous {
            format!("The last merge decided {previous}.\n\n")
        } else {
            String::new()
        };
        let text = format!(
            "---\nstatus: {PENDING}\npriority: {TODO_PRIORITY}\nissue_id: \"{number:03}\"\n\
             tags: [merge]\n---\n\n\
             # Merge {title}\n\n\
             ## {PRINCIPLE}\n\n\
             ## {LOCAL_CHANGES}\n\n\
             ## {UPSTREAM_CHANGES}\n\n\
             ## Intent\n\n<!-- What each side meant to achieve. -->\n\n\
             ## Recommendation\n\n\
             {recommendation}<!-- Which decision serves the principle, and why. -->\n\n\
             ## {DECISION}\n\n{}\n",
            prompt(),
        );
        // Joining the words can spell a private name that the path did not.
        let name = slug(&fork.redact(&slug(&path)));
        let file =
            format!("{TODO_FOLDER}/{number:03}-{PENDING}-{TODO_PRIORITY}-merge-{name}{EXTENSION}");
        Self { file, text }
    }

    /// Writes what the program knows, and leaves what people wrote.
    pub(super) fn describe(&mut self, fork: &Fork, item: &Item, upstream: &str, from: &Excerpts) {
        let path = fork.redact(&item.path);
        self.set_key("path", &path);
        if path != item.path {
            self.set_key(PATH_DIGEST, &digest(&[&item.path]));
        }
        self.set_key("group", &fork.redact(&item.group));
        self.set_key("conflict", item.conflict);
        self.set_key("upstream", &fork.redact(upstream));
        self.set_key("fingerprint", &item.fingerprint());
        self.set_excerpt(LOCAL_CHANGES, &from.of(&item.local_commits, &item.local));
        self.set_excerpt(UPSTREAM_CHANGES, &from.of(&item.remote_commits, &item.remote));
    }

    fn set_excerpt(&mut self, heading: &str, excerpt: &str) {
        let notes = notes_around(self.section_text(heading));
        self.set_section(heading, format!("{excerpt}\n\n{notes}").trim());
    }

    /// Whether it has the keys that tie it to a file. A project's own todos have not.
    pub(super) fn is_for_a_merge(&self) -> bool {
        self.key("fingerprint").is_some() && self.key("path").is_some()
    }

    /// Whether it was one, until its front matter was damaged.
    pub(super) fn is_damaged(&self) -> bool {
        let has_traces = self.text.contains("\nfingerprint:")
            || self.section(LOCAL_CHANGES).is_some() && self.section(UPSTREAM_CHANGES).is_some();
        has_traces && !self.is_for_a_merge() && !self.file.contains(&format!("-{COMPLETE}-"))
    }

    pub(super) fn is_complete(&self) -> bool {
        self.key("status").as_deref() == Some(COMPLETE)
    }

    /// Whether neither side has changed the file since this was written.
    pub(super) fn is_current(&self, item: &Item) -> bool {
        self.key("fingerprint") == Some(item.fingerprint())
    }

    /// The file that it is about. A private name is looked up among `items`.
    pub(super) fn path(&self, items: &[Item]) -> Option<String> {
        let Some(wanted) = self.key(PATH_DIGEST) else { return self.key("path") };
        let item = items.iter().find(|item| digest(&[&item.path]) == wanted)?;
        Some(item.path.clone())
    }

    pub(super) fn upstream(&self) -> Option<String> {
        self.key("upstream")
    }

    /// The first quoted lines of its section. The rest is notes.
    pub(super) fn principle(&self) -> String {
        let lines = self.section_text(PRINCIPLE).lines().skip_while(|line| !line.starts_with('>'));
        join(lines.map_while(|line| line.strip_prefix('>')).map(str::trim), " ")
    }

    pub(super) fn state_principle(&mut self, principle: &str, earlier: Option<&str>) {
        let mut notes: Vec<&str> = self.section_text(PRINCIPLE).lines().collect();
        if let Some(earlier) = earlier {
            notes.retain(|line| line.strip_prefix("> ") != Some(earlier));
        }
        let content = format!("> {principle}\n\n{}", notes.join("\n").trim());
        self.set_section(PRINCIPLE, content.trim_end());
    }

    pub(super) fn reading(&self) -> Reading {
        reading::read(&self.written_decision())
    }

    /// The Decision section without its comments.
    pub(super) fn written_decision(&self) -> String {
        let mut rest = self.section_text(DECISION);
        let mut written = String::new();
        while let Some((before, comment)) = rest.split_once("<!--") {
            written += before;
            rest = comment.split_once("-->").map_or("", |(_, after)| after);
        }
        written += rest;
        written.trim().to_owned()
    }

    /// `group` is the one that was named, if the file itself was not.
    pub(super) fn decide(&mut self, decision: Decision, note: Option<&str>, group: Option<&str>) {
        let mut written = decision.key.to_owned();
        if let Some(note) = note {
            written += &format!("\n\n> {}", unwrap(note).replace("<!--", "<! --"));
        }
        self.replace_decision(&written);
        self.set_status(READY);
        match group {
            Some(group) => self.set_key(GROUP_DIGEST, &digest(&[group, decision.key])),
            None if self.key(GROUP_DIGEST).is_some() => self.set_key(GROUP_DIGEST, ""),
            None => {}
        }
    }

    /// Whether its decision is the one that it got as a member of this group.
    pub(super) fn was_decided_with(&self, group: &str) -> bool {
        let Reading::Plain(decision) = self.reading() else { return false };
        self.key(GROUP_DIGEST) == Some(digest(&[group, decision.key]))
    }

    pub(super) fn reopen(&mut self) {
        self.replace_decision(&prompt());
        self.set_status(PENDING);
    }

    pub(super) fn complete(&mut self) {
        self.set_status(COMPLETE);
    }

    /// What stood in the section moves to one of its own, so no note is lost.
    fn replace_decision(&mut self, new: &str) {
        let old = self.written_decision();
        if !old.is_empty() && old != new {
            let earlier = format!("{}\n\n{old}", self.section_text(EARLIER_DECISIONS));
            self.set_section(EARLIER_DECISIONS, earlier.trim());
        }
        self.set_section(DECISION, new);
    }

    /// The status stands in the file's name too.
    fn set_status(&mut self, status: &str) {
        front_matter::set(&mut self.text, "status", status);
        let infix = |status: &str| format!("-{status}-{TODO_PRIORITY}-merge-");
        if let Some(old) = [PENDING, READY].into_iter().find(|old| self.file.contains(&infix(old)))
        {
            self.file = self.file.replacen(&infix(old), &infix(status), 1);
        }
    }

    fn key(&self, key: &str) -> Option<String> {
        let value = front_matter::written_value(&self.text, key)?;
        Some(serde_json::from_str(value).unwrap_or_else(|_| value.trim_matches('\'').to_owned()))
    }

    fn set_key(&mut self, key: &str, value: &str) {
        front_matter::set(&mut self.text, key, &serde_json::Value::from(value).to_string());
    }

    /// From the end of the heading to the end of the last block under it.
    fn section(&self, heading: &str) -> Option<Span> {
        let text = &self.text;
        let opens_a_section =
            |block: &Block| block.kind == Kind::Heading(2) && !block.is_underlined(text);
        let outline = Outline::of(text);
        for blocks in outline.blocks.chunk_by(|_, next| !opens_a_section(next)) {
            let first = &blocks[0];
            if opens_a_section(first) && fold(first.heading(text)) == fold(heading) {
                return Some(first.span.end..blocks.last()?.span.end);
            }
        }
        None
    }

    fn section_text(&self, heading: &str) -> &str {
        self.section(heading).map_or("", |span| self.text[span].trim())
    }

    fn set_section(&mut self, heading: &str, content: &str) {
        let end = self.text.trim_end().len();
        let (span, text) = match self.section(heading) {
            Some(span) => (span, format!("\n\n{content}")),
            None => (end..end, format!("\n\n## {heading}\n\n{content}")),
        };
        let text = text.replace("\r\n", "\n").replace('\n', newline(&self.text));
        self.text.replace_range(span, &text);
    }
}

/// The last words of a path, for a file's name.
fn slug(path: &str) -> String {
    let path = path.to_lowercase();
    let mut words: Vec<&str> = path.split(|c: char| !c.is_ascii_alphanumeric()).collect();
    words.retain(|word| !word.is_empty());
    if words.is_empty() {
        return "file".to_owned();
    }
    words[words.len().saturating_sub(5)..].join("-").chars().take(60).collect()
}

fn prompt() -> String {
    let keys = join(Decision::all().map(|decision| decision.key), ", ");
    format!("<!-- Write one of: {keys}. For a merge, say how. -->")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neither_the_prompt_nor_a_diff_is_a_decision() {
        let text = format!("```\n## Decision\nkeep-deleted\n```\n\n## Decision\n\n{}\n", prompt());
        let mut todo = Todo { file: String::new(), text };
        assert_eq!(todo.reading(), Reading::Blank);
        todo.text += "keep-local\n";
        assert_eq!(todo.reading(), Reading::Plain(Decision::KeepLocal));
    }
}
