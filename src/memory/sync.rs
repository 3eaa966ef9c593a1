//! Friction that memory knows for this project's dependencies, and that is not tracked here.

use std::collections::BTreeSet;

use anyhow::Result;
use serde::Serialize;
use serde_json::Value;

use super::lookup::{names_package, phrase, search};
use super::note::Kind;
use super::{Generaliser, Note, Owned};
use crate::base::text::join;
use crate::ledger::title_key;
use crate::project::{Account, Project};
use crate::spec::Tracker;

#[derive(Serialize)]
pub(crate) struct SyncReport {
    pub(crate) untracked: Vec<Known>,
    /// Tracked packages that none of the notes is about.
    pub(crate) no_note: Vec<String>,
    /// Notes about a dependency whose search hit was cut short, and which have to be read whole.
    pub(crate) to_read: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Known {
    pub(crate) package: String,
    pub(crate) section: String,
    pub(crate) title: String,
    pub(crate) text: String,
    note: String,
}

impl SyncReport {
    /// However many dependencies there are: one search for all friction, and one for the tracked packages' notes.
    pub(crate) fn searches(account: &Account) -> Vec<Value> {
        let tracked = join(tracked(account).map(phrase), " OR ");
        let for_notes = (!tracked.is_empty()).then(|| search(&tracked, "title"));
        [search(&format!("\"{}\"", Tracker::Upstream.note_heading()), "text")]
            .into_iter()
            .chain(for_notes)
            .collect()
    }

    pub(crate) fn of(project: &Project, account: &Account, notes: &[Note]) -> Result<Self> {
        let mut packages: BTreeSet<String> = project
            .workspace()
            .dependencies()
            .into_keys()
            .chain(project.vendor_packages()?)
            .map(String::from)
            .collect();
        // Tools are in no manifest, but a file says that they are used.
        let others = account
            .ledgers
            .iter()
            .filter(|ledger| !packages.iter().any(|package| ledger.name.is_for(package)));
        packages.extend(others.map(|ledger| ledger.subject().to_owned()).collect::<Vec<_>>());
        let generaliser = Generaliser::new(project);
        let no_note = tracked(account)
            .filter(|package| !notes.iter().any(|note| names_package(&note.title, package)));
        let mut report = Self {
            untracked: Vec::new(),
            no_note: no_note.map(str::to_owned).collect(),
            to_read: Vec::new(),
        };
        for note in notes {
            let Some(package) = packages.iter().find(|package| names_package(&note.title, package))
            else {
                continue;
            };
            if note.kind == (Kind::Hit { cut: true }) {
                report.to_read.push(note.permalink.clone());
                continue;
            }
            let local = account.records().filter(|record| record.ledger.name.is_for(package));
            let titles: BTreeSet<String> = local
                .flat_map(|record| {
                    [title_key(&record.title), title_key(&generaliser.title(&record.title))]
                })
                .collect();
            for record in Owned::of(note, Tracker::Upstream)
                .records()
                .filter(|record| !record.closed && !titles.contains(&title_key(&record.title)))
            {
                report.untracked.push(Known {
                    package: package.clone(),
                    section: record.heading().to_owned(),
                    title: record.title.clone(),
                    text: record.source().to_owned(),
                    note: note.permalink.clone(),
                });
            }
        }
        Ok(report)
    }
}

fn tracked(account: &Account) -> impl Iterator<Item = &str> {
    account
        .ledgers
        .iter()
        .filter(|ledger| ledger.open().next().is_some())
        .map(|ledger| ledger.subject())
}
