//! A subject's entries here, held against those in its note.

use anyhow::Result;
use serde::Serialize;

use super::draft::Generaliser;
use super::lookup::{Choice, Subject};
use super::note::Note;
use super::plan::Plan;
use super::section::{Owned, is_open, is_pruned};
use super::supplied::Source;
use crate::ledger::Record;
use crate::project::{Account, Project};
use crate::rules::eligibility;
use crate::spec::Tracker;

#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Compared<'a> {
    With(Comparison<'a>),
    /// There is no note, or more than one.
    Nothing {
        #[serde(flatten)]
        plan: Plan,
        #[serde(skip)]
        subject: String,
    },
}

impl<'a> Compared<'a> {
    pub(crate) fn of(
        project: &Project,
        account: &'a Account,
        tracker: Tracker,
        subject: &str,
        source: &Source,
    ) -> Result<Self> {
        let subject = Subject::new(project, tracker, subject);
        let plan = match subject.choose(&source.read()?.notes, source.chosen) {
            Choice::Note(note) => {
                return Ok(Self::With(Comparison::of(project, account, &subject, note)));
            }
            Choice::None => Plan::NoNote,
            Choice::Ambiguous(notes) => Plan::ambiguous(&notes),
        };
        Ok(Self::Nothing { plan, subject: subject.name })
    }
}

#[derive(Default, Serialize)]
pub(crate) struct Comparison<'a> {
    #[serde(skip)]
    pub(crate) permalink: String,
    pub(crate) in_note: Vec<Record<'a>>,
    pub(crate) to_promote: Vec<Record<'a>>,
    /// The titles of the note's entries that are closed there or here, and not yet under Resolved.
    pub(crate) to_prune: Vec<String>,
}

impl<'a> Comparison<'a> {
    fn of(project: &Project, account: &'a Account, subject: &Subject, note: &Note) -> Self {
        let generaliser = Generaliser::new(project);
        let owned = Owned::of(note, subject.tracker);
        let files = account
            .ledgers
            .iter()
            .filter(|ledger| !ledger.name.private && subject.has_file(project, &ledger.name));
        let mut comparison = Self { permalink: note.permalink.clone(), ..Self::default() };
        let mut closed_here = Vec::new();
        let mut open_here = Vec::new();
        for record in files.flat_map(|ledger| ledger.records()) {
            match owned.find(&generaliser.titles(record)) {
                Some(twin) if record.closed => closed_here.push(&twin.entry.id),
                Some(twin) if is_open(twin) || eligibility(record).is_none() => {
                    open_here.push(&twin.entry.id);
                    comparison.in_note.push(record);
                }
                _ if eligibility(record).is_some() => comparison.to_promote.push(record),
                _ => {}
            }
        }
        // A bug that came back is here twice, once closed.
        closed_here.retain(|id| !open_here.contains(id));
        let over = owned.records().filter(|record| {
            !is_pruned(*record) && (record.closed || closed_here.contains(&&record.id))
        });
        comparison.to_prune = over.map(|record| record.title.clone()).collect();
        comparison
    }
}
