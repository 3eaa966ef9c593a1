//! The report at a sprint's end.

use chrono::NaiveDate;
use serde::Serialize;

use super::digest::{Digest, mention, review_reminder};
use crate::base::text::quote;
use crate::ledger::{Problem, Record};
use crate::project::{Account, Project};
use crate::recheck::{Moved, NO_LOCK_FILE, Standings};
use crate::rules::{Status, reviews_due};
use crate::spec::{Thresholds, Tracker};

#[derive(Serialize)]
pub(crate) struct SprintReport<'a> {
    pub(crate) sprint: u32,
    trend_review_due: bool,
    #[serde(skip)]
    due: Vec<Tracker>,
    #[serde(flatten)]
    status: Status<'a>,
    recheck: Vec<Upgraded<'a>>,
    /// Which dependencies could not be checked, and why.
    notes: Vec<String>,
    unreadable: &'a [Problem],
}

#[derive(Serialize)]
struct Upgraded<'a> {
    #[serde(flatten)]
    record: Record<'a>,
    #[serde(flatten)]
    moved: Moved<'a>,
}

impl<'a> SprintReport<'a> {
    pub(crate) fn of(
        project: &Project,
        account: &'a Account,
        sprint: u32,
        today: NaiveDate,
    ) -> Self {
        let due = reviews_due(&account.ledgers, sprint);
        let Standings { entries, mut notes } = Standings::of(project, account);
        // That is how many a project is, and no news.
        notes.retain(|note| note != NO_LOCK_FILE);
        let moved = entries.into_iter().filter_map(|standing| standing.moved);
        let recheck = moved.map(|moved| Upgraded { record: moved.record, moved }).collect();
        let status = Status::of(&account.ledgers, today, &Thresholds::default());
        Self {
            sprint,
            trend_review_due: !due.is_empty(),
            due,
            status,
            recheck,
            notes,
            unreadable: &account.unreadable,
        }
    }

    pub(crate) fn has_news(&self) -> bool {
        self.status.open > 0 || self.trend_review_due || !self.unreadable.is_empty()
    }

    /// Without the sprint's number, so that the same findings make the same text.
    pub(crate) fn findings(&self) -> Digest {
        let mut digest = Digest::default();
        digest.counts(&self.status);
        digest.line(
            review_reminder(&self.due, self.sprint).as_deref().unwrap_or("No trend review is due."),
        );
        digest.errors(self.unreadable.iter());
        digest.actionable(&self.status);
        digest.list(
            "may be fixed, since the dependency changed; see `upkin recheck`",
            self.recheck.iter(),
            |upgraded| format!("{}, {}", mention(upgraded.record), upgraded.moved.change()),
        );
        digest.list("not checked", self.notes.iter(), |note| quote(note, 200));
        digest.list("stale", self.status.stale.iter(), |stale| {
            format!("{}, idle {} days", mention(stale.record), stale.idle_days)
        });
        digest
    }
}
