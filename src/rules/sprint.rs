//! When a trend review is due.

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
    let mut due = Vec::new();
    if !is_review_sprint(sprint) {
        return due;
    }
    for tracker in Tracker::all() {
        let mut files = ledgers.iter().filter(|ledger| ledger.name.tracker == tracker).peekable();
        if files.peek().is_some() && !files.any(|ledger| is_reviewed(ledger, sprint)) {
            due.push(tracker);
        }
    }
    due
}
