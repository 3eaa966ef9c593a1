//! The rules that say what needs attention. Entries and a date in, findings out; no I/O.

mod pairing;
mod promotion;
mod status;
mod trend;

pub(crate) use pairing::Pairing;
pub(crate) use promotion::{eligibility, offers_promotion, promotion_finding};
pub(crate) use status::{Status, Tally};
pub(crate) use trend::{Calendar, Finding};

use crate::ledger::Ledger;
use crate::spec::{REVIEW_EVERY_SPRINTS, Tracker};

pub(crate) fn is_review_sprint(sprint: u32) -> bool {
    sprint > 0 && sprint.is_multiple_of(REVIEW_EVERY_SPRINTS)
}

pub(crate) fn is_reviewed(ledger: &Ledger, sprint: u32) -> bool {
    ledger.reviews.iter().any(|review| review.sprint >= Some(sprint))
}

/// The trackers that have files, and no review yet for this sprint although it calls for one.
pub(crate) fn reviews_due(ledgers: &[Ledger], sprint: u32) -> Vec<Tracker> {
    let is_due = |tracker: &Tracker| {
        let files = || ledgers.iter().filter(|ledger| ledger.name.tracker == *tracker);
        files().next().is_some() && !files().any(|ledger| is_reviewed(ledger, sprint))
    };
    Tracker::all().filter(|_| is_review_sprint(sprint)).filter(is_due).collect()
}
