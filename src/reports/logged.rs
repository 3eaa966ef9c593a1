//! What whoever has just logged an entry should know.

use chrono::NaiveDate;
use serde::Serialize;

use crate::base::text::quote;
use crate::ledger::{OwnedRecord, Record};
use crate::memory::Offer;
use crate::project::Project;
use crate::rules::Pairing;
use crate::siblings;

#[derive(Serialize)]
pub(crate) struct Logged {
    pub(crate) entry: OwnedRecord,
    pub(crate) notes: Vec<String>,
    pub(crate) promotion: Offer,
}

impl Logged {
    /// `project` does not have the entry on disk yet.
    pub(crate) fn of(
        project: &Project,
        entry: OwnedRecord,
        mut notes: Vec<String>,
        today: NaiveDate,
    ) -> Self {
        let record = entry.get();
        notes.extend(similar_entry(record));
        notes.extend(siblings::reciprocity_note(project, record));
        notes.extend(siblings::known::similar_entries(project, record));
        let promotion = Offer::of(project, record, today);
        Self { entry, notes, promotion }
    }
}

/// Of the same package or sibling, in this project.
fn similar_entry(record: Record) -> Option<String> {
    let others = record.ledger.records().filter(|other| other.id != record.id);
    let pairing = Pairing::of(std::iter::once(record), others);
    let (_, similar) = pairing.pairs.first().or(pairing.near.first())?;
    let state = if similar.closed { "closed" } else { "open" };
    Some(format!("A similar entry is {state} here: {} {}.", similar.id, quote(&similar.title, 120)))
}
