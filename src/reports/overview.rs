//! This project and its siblings, side by side.

use chrono::NaiveDate;
use serde::Serialize;

use crate::project::{Account, Project};
use crate::rules::Status;
use crate::siblings::known::{Neighbour, Shared, shared_friction};
use crate::spec::{Thresholds, Tracker};

/// The accounts that an overview is about.
pub(crate) struct Projects {
    own_name: String,
    ours: Account,
    neighbours: Vec<Neighbour>,
    missing: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Overview<'a> {
    pub(crate) projects: Vec<Figures<'a>>,
    pub(crate) shared: Vec<Shared<'a>>,
    /// The siblings that are not on this machine.
    pub(crate) missing: &'a [String],
}

/// Each counts open entries.
#[derive(Serialize)]
pub(crate) struct Figures<'a> {
    pub(crate) name: &'a str,
    pub(crate) upstream: usize,
    pub(crate) synergy: usize,
    pub(crate) stale: usize,
    pub(crate) actionable: usize,
}

impl Projects {
    pub(crate) fn read(project: &Project) -> Self {
        let (neighbours, missing) = Neighbour::all(project, |_| true);
        Self { own_name: project.folder_name(), ours: project.account(), neighbours, missing }
    }

    /// Each with its project's name, ours first.
    pub(crate) fn accounts(&self) -> Vec<(&str, &Account)> {
        let mut accounts = vec![(self.own_name.as_str(), &self.ours)];
        for neighbour in &self.neighbours {
            accounts.push((&neighbour.name, &neighbour.account));
        }
        accounts
    }

    pub(crate) fn overview(&self, today: NaiveDate) -> Overview<'_> {
        let accounts = self.accounts();
        Overview {
            projects: accounts
                .iter()
                .map(|(name, account)| Figures::of(name, account, today))
                .collect(),
            shared: shared_friction(&accounts),
            missing: &self.missing,
        }
    }
}

impl<'a> Figures<'a> {
    fn of(name: &'a str, account: &Account, today: NaiveDate) -> Self {
        let status = Status::of(&account.ledgers, today, &Thresholds::default());
        Self {
            name,
            upstream: account.open_in(Tracker::Upstream).count(),
            synergy: account.open_in(Tracker::Synergy).count(),
            stale: status.stale.len(),
            actionable: status.actionable.len(),
        }
    }
}
