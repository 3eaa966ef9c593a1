//! Takes one entry out, and leaves the file as it was before the entry came.

use anyhow::Result;

use super::entry::Entry;
use super::mistyped::MISTYPED_HINT;
use super::model::Ledger;
use super::style::Style;
use crate::base::error::stop;
use crate::base::text::quote;
use crate::markdown::{Span, Splice};

impl Ledger {
    /// `earlier` is an earlier version of the file, asked whether it had the section and how it
    /// spelled its placeholders.
    pub(crate) fn remove(&self, entry: &Entry, earlier: Option<&Self>) -> Result<Self> {
        self.require_sound()?;
        self.require_alone(entry)?;
        let edited = self.splice([self.removal(entry, earlier)]);
        if !self.same_but_for(&edited, Some(self.index_of(entry)), None) {
            return Err(self.unsafe_edit());
        }
        Ok(edited)
    }

    /// Refuses an entry that has swallowed a mistyped one.
    pub(super) fn require_alone(&self, entry: &Entry) -> Result<()> {
        let Some(&start) = self.mistyped_entries(entry.span.clone()).first() else {
            return Ok(());
        };
        let message = format!(
            "{}:{} looks like another entry, and would be removed with {}",
            self.name.path,
            self.outline.line(start),
            quote(&entry.title, 80)
        );
        Err(stop(message, MISTYPED_HINT))
    }

    fn removal(&self, entry: &Entry, earlier: Option<&Self>) -> Splice {
        let chapter = &self.chapters[entry.chapter];
        if chapter.entries.len() > 1 || !chapter.placeholders.is_empty() {
            return Splice::delete(self.with_gap(entry));
        }
        // A section that came with the entry goes with it.
        let section_is_new = earlier.is_some_and(|earlier| earlier.chapter(chapter.role).is_none());
        let before_entry = &self.text[chapter.heading_span.end..entry.span.start];
        if section_is_new && before_entry.trim().is_empty() && chapter.end == entry.span.end {
            return Splice::delete(self.with_gap_before(chapter.heading_span.start..chapter.end));
        }
        let example = match earlier {
            Some(earlier) if !self.has_placeholder() && earlier.has_placeholder() => earlier,
            _ => self,
        };
        Splice::new(entry.span.clone(), Style::of(example).placeholder())
    }

    fn has_placeholder(&self) -> bool {
        self.chapters.iter().any(|chapter| !chapter.placeholders.is_empty())
    }

    /// The entry and the gap, or dividing rule, that came with it.
    fn with_gap(&self, entry: &Entry) -> Span {
        let index = self.index_of(entry);
        if let Some(previous) = self.entries[..index].last()
            && self.only_divides(previous.span.end..entry.span.start)
        {
            return previous.span.end..entry.span.end;
        }
        if let Some(next) = self.entries.get(index + 1)
            && self.only_divides(entry.span.end..next.span.start)
        {
            return entry.span.start..next.span.start;
        }
        self.with_gap_before(entry.span.clone())
    }

    fn only_divides(&self, between: Span) -> bool {
        self.text[between].chars().all(|c| c.is_whitespace() || c == '-')
    }
}
