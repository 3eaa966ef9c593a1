//! A tracking file: parse, lint, edit. Text in, text out; no I/O.
//!
//! Parsing never fails. It keeps spans into the source, and an edit splices at those spans, so
//! nothing is ever printed back from a parse.

mod compose;
mod edit;
mod entry;
pub(crate) mod exercise;
mod fields;
mod lint;
mod mistyped;
pub(crate) mod name;
mod parse;
mod problem;
mod recognise;
mod review;
mod style;
#[cfg(test)]
mod tests;
mod update;

use std::ops::{Deref, Range};

use chrono::NaiveDate;
use serde::Serialize;
use serde::ser::SerializeMap;

pub(crate) use compose::{Draft, setting};
pub(crate) use edit::title_key;
pub(crate) use entry::Entry;
pub(crate) use name::FileName;
pub(crate) use parse::is_placeholder;
pub(crate) use problem::{Level, Problem};
pub(crate) use recognise::is_tracking_text;

use crate::markdown::Span;
use crate::markdown::date::Written;
use crate::markdown::outline::Outline;
use crate::spec::{Field, Section};

pub(crate) struct Ledger {
    pub(crate) name: FileName,
    pub(crate) text: String,
    pub(crate) entries: Vec<Entry>,
    pub(crate) reviews: Vec<Review>,
    chapters: Vec<Chapter>,
    outline: Outline,
}

/// A heading and what stands under it.
struct Chapter {
    heading: String,
    role: Role,
    heading_span: Span,
    /// The end of its last block.
    end: usize,
    placeholders: Vec<Span>,
    /// Indices into the ledger's entries.
    entries: Range<usize>,
    /// Top-level bullets that are not entries.
    strays: Vec<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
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
    pub(crate) fn records(&self) -> impl Iterator<Item = Record<'_>> + Clone {
        self.entries.iter().map(|entry| Record { ledger: self, entry })
    }

    /// `index` is one that an edit returned, or [`Ledger::index_of`] an entry.
    pub(crate) fn record(&self, index: usize) -> Record<'_> {
        Record { ledger: self, entry: &self.entries[index] }
    }

    /// A copy to make a series of edits on.
    pub(crate) fn unchanged(&self) -> Self {
        self.reparse(self.text.clone())
    }

    pub(crate) fn open(&self) -> impl Iterator<Item = Record<'_>> + Clone {
        self.records().filter(|record| !record.closed)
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

/// An entry together with the file that holds it.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub(crate) ledger: &'a Ledger,
    pub(crate) entry: &'a Entry,
}

impl Deref for Record<'_> {
    type Target = Entry;

    fn deref(&self) -> &Entry {
        self.entry
    }
}

impl<'a> Record<'a> {
    pub(crate) fn file(&self) -> &'a str {
        &self.ledger.name.path
    }

    /// The heading that it stands under, as written.
    pub(crate) fn heading(&self) -> &'a str {
        &self.ledger.chapters[self.chapter].heading
    }

    /// Whether the field belongs to its section, or stands in it anyway.
    pub(crate) fn accepts(&self, field: Field) -> bool {
        let owns = |section: Section| section.fields.contains(&field);
        self.value(field).is_some()
            || match self.ledger.chapters[self.chapter].role {
                Role::Section(section) => owns(section),
                _ => self.ledger.name.tracker.sections().any(owns),
            }
    }

    /// The entry as it stands in the file.
    pub(crate) fn source(&self) -> &'a str {
        &self.ledger.text[self.span.clone()]
    }

    /// The description, without title, date, annotations and fields.
    pub(crate) fn body(&self) -> String {
        self.entry.body(&self.ledger.text, &self.ledger.outline)
    }
}

impl Serialize for Record<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fields: serde_json::Map<_, _> = (self.fields.iter())
            .map(|found| (found.field.label.to_lowercase(), found.value.as_str().into()))
            .collect();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("id", &self.id)?;
        map.serialize_entry("file", self.file())?;
        map.serialize_entry("line", &self.line)?;
        map.serialize_entry("section", self.heading())?;
        map.serialize_entry("title", &self.title)?;
        map.serialize_entry("date", &self.date())?;
        map.serialize_entry("closed", &self.closed)?;
        map.serialize_entry("fields", &fields)?;
        map.serialize_entry("body", &self.body())?;
        map.end()
    }
}
