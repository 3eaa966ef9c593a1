//! A subject's entries here, held against those in its note.

use serde::Serialize;

use super::section::is_pruned;
use super::{Generaliser, Note, Owned, Subject};
use crate::ledger::Record;
use crate::project::{Account, Project};
use crate::rules::eligibility;

#[derive(Default, Serialize)]
pub(crate) struct Comparison<'a> {
    pub(crate) in_note: Vec<Record<'a>>,
    pub(crate) to_promote: Vec<Record<'a>>,
    /// The titles of the note's entries that are closed there or here, and not yet under Resolved.
    pub(crate) to_prune: Vec<String>,
}

impl<'a> Comparison<'a> {
    pub(crate) fn of(
        project: &Project,
        account: &'a Account,
        subject: &Subject,
        note: &Note,
    ) -> Self {
        let (generaliser, owned) = (Generaliser::new(project), Owned::of(note, subject.tracker));
        let files = account
            .ledgers
            .iter()
            .filter(|ledger| !ledger.name.private && subject.has_file(project, &ledger.name));
        let (mut comparison, mut closed_here) = (Self::default(), Vec::new());
        for record in files.flat_map(|ledger| ledger.records()) {
            match owned.find(&[&generaliser.title(&record.title), &record.title]) {
                Some(twin) if record.closed => closed_here.push(&twin.entry.id),
                Some(_) => comparison.in_note.push(record),
                None => comparison.to_promote.extend(eligibility(record).map(|_| record)),
            }
        }
        let over = owned.records().filter(|record| {
            !is_pruned(*record) && (record.closed || closed_here.contains(&&record.id))
        });
        comparison.to_prune = over.map(|record| record.title.clone()).collect();
        comparison
    }
}
