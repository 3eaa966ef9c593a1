//! When an entry is offered for promotion at once.

use chrono::NaiveDate;
use serde::Serialize;

use crate::ledger::Record;
use crate::project::Project;
use crate::rules::{eligibility, offers_promotion};
use crate::spec::{Section, Tempo, Tracker};

/// Whether to offer promotion right after `log`.
#[derive(Serialize)]
pub(crate) struct Offer {
    pub(crate) offer: bool,
    pub(crate) reason: String,
}

impl Offer {
    /// `project` does not have the entry on disk yet.
    pub(crate) fn of(project: &Project, record: Record, today: NaiveDate) -> Self {
        if eligibility(record).is_none() {
            return Self::none("it is not promotable");
        }
        let tempo = match project.tempo(today) {
            Some(tempo)
                if offers_promotion(record, tempo) && !is_first_synergy(project, record) =>
            {
                tempo
            }
            _ => return Self::none(LATER),
        };
        match has_commits(project) {
            Ok(true) => {}
            Ok(false) => return Self::none(LATER),
            Err(error) => return Self::none(&format!("{error:#}")),
        }
        let mut reason = format!("in a {} repository it could sit unread for months", tempo.name);
        if tempo == Tempo::Dormant && record.section == Some(Section::Opportunity) {
            reason += ", and a contribution gets harder to merge as upstream moves on";
        }
        Self { offer: true, reason }
    }

    fn none(reason: &str) -> Self {
        Self { offer: false, reason: reason.to_owned() }
    }
}

const LATER: &str = "it can be promoted at the next sprint's end";

fn has_commits(project: &Project) -> anyhow::Result<bool> {
    match project.repository() {
        Some(repository) => Ok(repository.head()?.is_some()),
        None => Ok(false),
    }
}

fn is_first_synergy(project: &Project, record: Record) -> bool {
    record.ledger.name.tracker == Tracker::Synergy
        && project.account_of(Some(Tracker::Synergy)).records().next().is_none()
}
