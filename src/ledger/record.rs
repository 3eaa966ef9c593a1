//! An entry together with the file that holds it.

use std::ops::Deref;

use serde::Serialize;
use serde::ser::SerializeMap;

use super::entry::Entry;
use super::model::{Ledger, Role};
use crate::spec::{Field, Section};

#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub(crate) ledger: &'a Ledger,
    pub(crate) entry: &'a Entry,
}

/// An entry of a file that was just edited, and that no account holds.
pub(crate) struct OwnedRecord {
    ledger: Ledger,
    index: usize,
}

impl Ledger {
    pub(crate) fn records(&self) -> impl Iterator<Item = Record<'_>> + Clone {
        self.entries.iter().map(|entry| Record { ledger: self, entry })
    }

    /// `index` is one that an edit returned, or [`Ledger::index_of`] an entry.
    pub(crate) fn record(&self, index: usize) -> Record<'_> {
        Record { ledger: self, entry: &self.entries[index] }
    }

    pub(crate) fn open(&self) -> impl Iterator<Item = Record<'_>> + Clone {
        self.records().filter(|record| !record.closed)
    }

    pub(crate) fn into_record(self, index: usize) -> OwnedRecord {
        OwnedRecord { ledger: self, index }
    }
}

impl OwnedRecord {
    pub(crate) fn get(&self) -> Record<'_> {
        self.ledger.record(self.index)
    }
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

impl Serialize for OwnedRecord {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.get().serialize(serializer)
    }
}
