//! The state of the account, whole or in brief.

use chrono::NaiveDate;
use serde::Serialize;

use super::digest::{DATA_NOTICE, Digest, review_reminder};
use crate::base::text::{count, join, quote};
use crate::entries::check;
use crate::ledger::{Level, Problem};
use crate::project::{Account, Project};
use crate::rules::{Status, reviews_due};
use crate::spec::{Thresholds, Tracker};

const SIBLINGS_NAMED: usize = 20;

#[derive(Serialize)]
pub(crate) struct StatusReport<'a> {
    sprint: u32,
    tempo: Option<&'static str>,
    trend_review_due: bool,
    #[serde(skip)]
    pub(crate) reminder: Option<String>,
    #[serde(flatten)]
    pub(crate) status: Status<'a>,
    pub(crate) errors: Vec<Problem>,
}

/// As a skill shows it: bounded in size.
#[derive(Serialize)]
pub(crate) struct BriefStatus {
    open: usize,
    stale: usize,
    actionable: usize,
    pub(crate) text: String,
}

impl<'a> StatusReport<'a> {
    pub(crate) fn of(project: &Project, account: &'a Account, today: NaiveDate) -> Self {
        let sprint = project.sprint();
        let reminder = review_reminder(&reviews_due(&account.ledgers, sprint), sprint);
        let mut errors = check::problems(project, account);
        errors.retain(|problem| problem.level == Level::Error);
        Self {
            sprint,
            tempo: project.tempo(today).map(|tempo| tempo.name),
            trend_review_due: reminder.is_some(),
            reminder,
            status: Status::of(&account.ledgers, today, &Thresholds::default()),
            errors,
        }
    }

    pub(crate) fn summary(&self) -> String {
        let tempo = self.tempo.map(|tempo| format!(", {tempo} repository")).unwrap_or_default();
        let entries = if self.status.files.is_empty() {
            "No tracking files yet".to_owned()
        } else {
            format!("{}, {} stale", count(self.status.open, "open entry"), self.status.stale.len())
        };
        format!("{entries}. Sprint {}{tempo}.", self.sprint)
    }

    pub(crate) fn brief(&self, project: &Project, tracker: Option<Tracker>) -> BriefStatus {
        let mut digest = Digest::default();
        digest.line(&format!("{} {DATA_NOTICE}", self.summary()));
        digest.counts(&self.status);
        let siblings = project.siblings().entries;
        if tracker != Some(Tracker::Upstream) && !siblings.is_empty() {
            let names =
                siblings.iter().take(SIBLINGS_NAMED).map(|sibling| quote(&sibling.name, 40));
            digest.line(&format!("Registered siblings: {}", join(names, ", ")));
        }
        if let Some(reminder) = &self.reminder {
            digest.line(reminder);
        }
        digest.errors(self.errors.iter());
        digest.actionable(&self.status);
        BriefStatus {
            open: self.status.open,
            stale: self.status.stale.len(),
            actionable: self.status.actionable.len(),
            text: digest.finish(),
        }
    }
}
