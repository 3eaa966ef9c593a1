//! Friction that memory knows for this project's dependencies, and that is not tracked here.

use std::collections::BTreeSet;

use anyhow::Result;
use serde::Serialize;

use super::call::Search;
use super::draft::Generaliser;
use super::lookup::{names_package, phrase};
use super::note::{Kind, Note};
use super::section::Owned;
use super::supplied::Source;
use crate::base::error::stop;
use crate::base::text::join;
use crate::ledger::title_key;
use crate::package::PackageName;
use crate::project::{Account, Project};
use crate::spec::Tracker;

#[derive(Serialize)]
pub(crate) struct SyncReport {
    pub(crate) untracked: Vec<Known>,
    /// Tracked packages that none of the notes is about.
    pub(crate) no_note: Vec<String>,
    /// Notes about a dependency whose search hit was cut short, and which have to be read whole.
    pub(crate) to_read: Vec<String>,
    /// Why some of this project's dependencies are not known.
    #[serde(skip)]
    pub(crate) warnings: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Known {
    pub(crate) package: String,
    pub(crate) section: String,
    pub(crate) title: String,
    pub(crate) text: String,
    note: String,
}

#[derive(Serialize)]
pub(crate) struct Searches {
    pub(crate) searches: Vec<Search>,
}

impl Searches {
    /// For a subject's note. Without one, however many dependencies there are: one search for all
    /// friction, and one for the tracked packages' notes.
    pub(crate) fn of(project: &Project, subject: Option<&str>) -> Self {
        if let Some(subject) = subject {
            return Self { searches: vec![Search::in_titles(phrase(subject))] };
        }
        let mut searches =
            vec![Search::in_text(format!("\"{}\"", Tracker::Upstream.note_heading()))];
        let account = project.account_of(Some(Tracker::Upstream));
        let tracked = join(tracked(&account).map(phrase), " OR ");
        if !tracked.is_empty() {
            searches.push(Search::in_titles(tracked));
        }
        Self { searches }
    }
}

impl SyncReport {
    pub(crate) fn of(project: &Project, account: &Account, source: &Source) -> Result<Self> {
        let supplied = source.read()?;
        if supplied.has_more {
            return Err(stop("the search has more pages", "pass all of them, one after the other"));
        }
        let workspace = project.workspace();
        let mut packages: BTreeSet<PackageName> = workspace.dependencies().into_keys().collect();
        packages.extend(project.vendor_packages()?);
        // Tools are in no manifest, but a file says that they are used.
        packages.extend(account.ledgers.iter().map(|ledger| PackageName::new(ledger.subject())));

        let has_note =
            |package| supplied.notes.iter().any(|note| names_package(&note.title, package));
        let mut report = Self {
            untracked: Vec::new(),
            no_note: tracked(account)
                .filter(|package| !has_note(package))
                .map(str::to_owned)
                .collect(),
            to_read: Vec::new(),
            warnings: workspace.unreadable,
        };
        let generaliser = Generaliser::new(project);
        for note in &supplied.notes {
            let Some(package) = packages.iter().find(|package| names_package(&note.title, package))
            else {
                continue;
            };
            if note.kind == (Kind::Hit { cut: true }) {
                report.to_read.push(note.permalink.clone());
            } else {
                report.add_untracked(note, package, &title_keys(account, package, &generaliser));
            }
        }
        Ok(report)
    }

    fn add_untracked(&mut self, note: &Note, package: &str, tracked: &BTreeSet<String>) {
        for record in Owned::of(note, Tracker::Upstream).records() {
            if !record.closed && !tracked.contains(&title_key(&record.title)) {
                self.untracked.push(Known {
                    package: package.to_owned(),
                    section: record.heading().to_owned(),
                    title: record.title.clone(),
                    text: record.source().to_owned(),
                    note: note.permalink.clone(),
                });
            }
        }
    }
}

/// Of this project's entries on `package`, as they are written here and as a note would have them.
fn title_keys(account: &Account, package: &str, generaliser: &Generaliser) -> BTreeSet<String> {
    let mut keys = BTreeSet::new();
    for record in account.records().filter(|record| record.ledger.name.is_for(package)) {
        for title in generaliser.titles(record) {
            keys.insert(title_key(&title));
        }
    }
    keys
}

fn tracked(account: &Account) -> impl Iterator<Item = &str> {
    account
        .ledgers
        .iter()
        .filter(|ledger| ledger.open().next().is_some())
        .map(|ledger| ledger.subject())
}
