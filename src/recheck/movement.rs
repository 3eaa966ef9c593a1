//! Open entries whose dependency is at another version now. It uses no network.

use serde::Serialize;

use super::baseline::{Baseline, Baselines};
use crate::base::text::{count, quote, shorten};
use crate::ledger::{Ledger, Record};
use crate::package::Versions;
use crate::project::{Account, Locked, Project};
use crate::spec::{Ecosystem, Tracker};

/// An open entry whose dependency is not at the version that it was seen in.
#[derive(Serialize)]
pub(crate) struct Moved<'a> {
    #[serde(skip)]
    pub(crate) record: Record<'a>,
    pub(crate) package: String,
    #[serde(skip)]
    pub(crate) ecosystem: Option<Ecosystem>,
    pub(crate) from: Versions,
    /// Empty if the dependency is gone.
    pub(crate) to: Versions,
}

impl Moved<'_> {
    pub(crate) fn change(&self) -> String {
        let from = quote(&self.from.to_string(), 40);
        if self.to.is_empty() {
            format!("was {from}, is gone")
        } else {
            format!("{from} to {}", quote(&self.to.to_string(), 40))
        }
    }
}

#[derive(Default)]
pub(super) struct Movement<'a> {
    pub(super) moved: Vec<Moved<'a>>,
    /// How many entries are older than the history that this clone has.
    beyond_history: usize,
    /// What git said when it could not answer, each once.
    failures: Vec<String>,
}

/// Without what could not be found out, for a report that gives no all-clear.
pub(crate) fn moved<'a>(
    project: &Project,
    account: &'a Account,
    locked: &Locked,
) -> Vec<Moved<'a>> {
    Movement::of(project, account, locked).moved
}

impl<'a> Movement<'a> {
    pub(super) fn of(project: &Project, account: &'a Account, locked: &Locked) -> Self {
        let mut movement = Self::default();
        // Without a lock file to read, nothing can be said to have moved.
        if locked.files == 0 {
            return movement;
        }
        let mut baselines = Baselines::new(project);
        for ledger in &account.ledgers {
            if ledger.name.tracker == Tracker::Upstream {
                movement.examine(ledger, locked, &mut baselines);
            }
        }
        movement
    }

    fn examine(&mut self, ledger: &'a Ledger, locked: &Locked, baselines: &mut Baselines) {
        let package = locked.package(&ledger.name.package());
        // It may be in the file that could not be read.
        if package.is_none() && !locked.unreadable.is_empty() {
            return;
        }
        let name = package.map_or(ledger.subject(), |package| &package.name);
        let ecosystem = package.and_then(|package| package.ecosystems.first().copied());
        let now = package.map(|package| package.versions.clone()).unwrap_or_default();
        for record in ledger.open() {
            match baselines.of(record, package.is_some()) {
                Ok(Baseline { versions: Some(from), .. }) if from != now => {
                    let package = name.to_owned();
                    self.moved.push(Moved { record, package, ecosystem, from, to: now.clone() });
                }
                Ok(Baseline { is_beyond_history: true, .. }) => self.beyond_history += 1,
                Ok(_) => {}
                Err(error) => self.note_failure(&error),
            }
        }
    }

    fn note_failure(&mut self, error: &anyhow::Error) {
        let reason = shorten(&format!("{error:#}"), 300);
        let note = format!("entries that name no version were not checked: {reason}");
        if !self.failures.contains(&note) {
            self.failures.push(note);
        }
    }

    /// What could not be found out, and why.
    pub(super) fn notes(&self) -> Vec<String> {
        let mut notes = self.failures.clone();
        if self.beyond_history > 0 {
            notes.push(format!(
                "this clone is shallow, so the version behind {} cannot be known; run `git fetch --unshallow`",
                count(self.beyond_history, "entry")
            ));
        }
        notes
    }
}
