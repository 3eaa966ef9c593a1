//! When a trend review is due. It stays due until it is recorded.

use crate::ledger::Ledger;
use crate::spec::{REVIEW_EVERY_SPRINTS, Tracker};

/// The latest sprint, up to `sprint`, that calls for a review.
pub(crate) fn review_sprint(sprint: u32) -> Option<u32> {
    Some(sprint - sprint % REVIEW_EVERY_SPRINTS).filter(|called| *called > 0)
}

/// Whether it has the review that was last called for, or none has been.
pub(crate) fn is_reviewed(ledger: &Ledger, sprint: u32) -> bool {
    let called = review_sprint(sprint);
    called.is_none() || ledger.reviews.iter().any(|review| review.sprint >= called)
}

/// The trackers that have files, and none with that review.
pub(crate) fn reviews_due(ledgers: &[Ledger], sprint: u32) -> Vec<Tracker> {
    let mut due = Vec::new();
    for tracker in Tracker::all() {
        let mut files = ledgers.iter().filter(|ledger| ledger.name.tracker == tracker).peekable();
        if files.peek().is_some() && !files.any(|ledger| is_reviewed(ledger, sprint)) {
            due.push(tracker);
        }
    }
    due
}
