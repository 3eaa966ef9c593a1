//! Text in a section that belongs to no entry, and that was likely meant as one, or as a part of one.

use super::fields;
use super::heading::is_finished;
use super::mistyped::PASTED_BULLETS;
use super::model::{Chapter, Ledger};
use super::parse::review;
use crate::markdown::date;
use crate::markdown::outline::{Block, Kind, covering};

const ENTRY_HINT: &str = "write each entry as `- **Title** (YYYY-MM-DD) — …`";

pub(super) struct Unread {
    pub(super) at: usize,
    pub(super) message: &'static str,
    pub(super) hint: &'static str,
}

impl Ledger {
    pub(super) fn unread_blocks(&self, chapter: &Chapter) -> Vec<Unread> {
        let blocks = self.blocks_of(chapter);
        let mut unread = Vec::new();
        let mut in_review = false;
        for (index, block) in blocks.iter().enumerate() {
            let is_review = review(&self.text, block.span.clone()).is_some();
            if let Kind::Heading(_) = block.kind {
                in_review = is_review;
            }
            let groups_entries = matches!(block.kind, Kind::Heading(_))
                && !block.is_underlined(&self.text)
                && blocks.get(index + 1).is_some_and(|next| self.is_in_entry(next));
            let is_passed_over = in_review
                || is_review
                || groups_entries
                || self.is_in_entry(block)
                || covering(&self.finished, block.span.start).is_some();
            if !is_passed_over && let Some((message, hint)) = self.why_it_matters(block) {
                unread.push(Unread { at: block.span.start, message, hint });
            }
        }
        unread
    }

    /// Those under its heading.
    pub(super) fn blocks_of(&self, chapter: &Chapter) -> &[Block] {
        let blocks = &self.outline.blocks;
        let start = blocks.partition_point(|block| block.span.end <= chapter.heading_span.end);
        let count = blocks[start..].partition_point(|block| block.span.end <= chapter.end);
        &blocks[start..start + count]
    }

    fn is_in_entry(&self, block: &Block) -> bool {
        let next = self.entries.partition_point(|entry| entry.span.end <= block.span.start);
        self.entries.get(next).is_some_and(|entry| entry.span.start <= block.span.start)
    }

    /// The message and its hint. An introduction or an aside has none.
    fn why_it_matters(&self, block: &Block) -> Option<(&'static str, &'static str)> {
        let source = &self.text[block.span.clone()];
        let is_html_table = block.kind == Kind::Html && source.trim_start().starts_with("<table");
        let is_text = matches!(block.kind, Kind::Paragraph | Kind::Heading(_) | Kind::Other);
        if is_html_table || is_text && source.lines().any(is_table_rule) {
            return Some(("a table's rows are not read as entries", ENTRY_HINT));
        }
        // A mistyped entry has a message of its own.
        if !is_text || !self.mistyped_entries(block.span.clone()).is_empty() {
            return None;
        }
        let first_line = self.outline.line_text(&self.text, block.span.start).trim_start();
        if is_finished(self.name.tracker, first_line) {
            let message = "a line that is no heading does not close the entries after it";
            return Some((message, "make it a heading: `## Resolved`"));
        }
        let is_remark = first_line.starts_with(['>', '_']) && !first_line.starts_with("__");
        let is_dated = !is_remark && date::find(first_line, 0..first_line.len()).is_some();
        let has_bold_title = first_line.starts_with("**")
            && (first_line.contains("** —") || first_line.contains("** -"));
        if is_dated || has_bold_title || first_line.starts_with(PASTED_BULLETS) {
            return Some(("text that looks like an entry is not read as one", ENTRY_HINT));
        }
        if source.lines().any(fields::starts_with_field) {
            let hint = "indent them, and all that stands between them and their entry";
            return Some(("fields outside an entry are not read", hint));
        }
        None
    }
}

/// The `|---|---|` under a table's head.
fn is_table_rule(line: &str) -> bool {
    line.contains('|') && line.contains('-') && line.bytes().all(|byte| b"|-: \t".contains(&byte))
}
