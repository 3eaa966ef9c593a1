//! What whoever has just logged an entry should know.

use chrono::NaiveDate;
use serde::Serialize;

use crate::ledger::OwnedRecord;
use crate::memory::Offer;
use crate::project::Project;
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
        notes.extend(siblings::reciprocity_note(project, record));
        notes.extend(siblings::known::similar_entries(project, record));
        let promotion = Offer::of(project, record, today);
        Self { entry, notes, promotion }
    }
}
