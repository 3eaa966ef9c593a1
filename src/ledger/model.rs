//! A parsed tracking file: its text, and where its chapters, entries and reviews are in it.

use std::ops::Range;

use chrono::NaiveDate;

use super::entry::Entry;
use super::name::FileName;
use crate::markdown::Span;
use crate::markdown::date::Written;
use crate::markdown::outline::Outline;
use crate::spec::Section;

pub(crate) struct Ledger {
    pub(crate) name: FileName,
    pub(crate) text: String,
    pub(crate) entries: Vec<Entry>,
    pub(crate) reviews: Vec<Review>,
    pub(super) chapters: Vec<Chapter>,
    /// What stands under a heading such as "Fixed".
    pub(super) finished: Vec<Span>,
    pub(super) outline: Outline,
}

/// A heading and what stands under it.
pub(super) struct Chapter {
    pub(super) heading: String,
    pub(super) role: Role,
    /// What its heading alone says. It differs from `role` in a finished part of the file.
    pub(super) named: Role,
    pub(super) heading_span: Span,
    /// The end of its last block.
    pub(super) end: usize,
    pub(super) placeholders: Vec<Span>,
    /// Indices into the ledger's entries.
    pub(super) entries: Range<usize>,
    /// Top-level bullets that are not entries.
    pub(super) strays: Vec<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Section(Section),
    Open,
    Resolved,
    Reviews,
    Prose,
}

pub(crate) struct Review {
    pub(crate) date: Written,
    pub(crate) sprint: Option<u32>,
}

impl Ledger {
    /// A copy to make a series of edits on.
    pub(crate) fn unchanged(&self) -> Self {
        self.reparse(self.text.clone())
    }

    pub(crate) fn last_review(&self) -> Option<NaiveDate> {
        self.reviews.iter().filter_map(|review| review.date.value()).max()
    }

    /// The package or sibling. A file's name is lossy, so its title is preferred when they agree.
    pub(crate) fn subject(&self) -> &str {
        let title = self.chapters.iter().find(|chapter| !chapter.heading.is_empty());
        let named = title.and_then(|chapter| chapter.heading.rsplit(' ').next());
        named
            .map(|word| word.trim_matches('`'))
            .filter(|word| self.name.is_for(word))
            .unwrap_or(&self.name.stem)
    }
}
