//! Which entries may go to Basic Memory, and when to offer that.

use std::collections::BTreeSet;

use chrono::NaiveDate;

use super::trend::Finding;
use crate::ledger::Record;
use crate::spec::{
    Eligibility, Field, Mark, NOT_OUR_DOING, Offer, PROVEN, REVIEWS_BEFORE_PROMOTION,
    SYNERGY_ELIGIBILITY, Section, Tempo, Term, Tracker, eager_offer,
};

/// `None` for an entry that is not to be promoted.
pub(crate) fn eligibility(record: Record) -> Option<&'static Eligibility> {
    if record.closed || record.ledger.name.private || record.has_mark(Mark::Promoted) {
        return None;
    }
    match (record.ledger.name.tracker, record.term(Field::Ownership)) {
        (Tracker::Synergy, _) => SYNERGY_ELIGIBILITY.iter().find(|rule| record.meets(rule.when)),
        // That a working solution exists is of use to others, whoever built it.
        _ if record.section == Some(Section::Opportunity) || record.meets(NOT_OUR_DOING) => {
            Some(&Eligibility { when: &[], caveat: None })
        }
        (_, Some(Term::Us)) => None,
        _ => Some(&Eligibility {
            when: &[],
            caveat: Some("no owner is stated: skip it if it is specific to this project"),
        }),
    }
}

pub(crate) fn offers_promotion(record: Record, tempo: Tempo) -> bool {
    eligibility(record).is_some()
        && match eager_offer(record.ledger.name.tracker, tempo) {
            Offer::None => false,
            Offer::Meeting(rules) => rules.iter().any(|rule| record.meets(rule)),
            Offer::Promotable => true,
        }
}

/// The candidates that a trend review points out.
pub(crate) fn promotion_finding(record: Record) -> Option<Finding> {
    let rule = eligibility(record)?;
    let reviews = record.ledger.reviews.iter().filter_map(|review| review.date.value());
    let survived: BTreeSet<NaiveDate> =
        reviews.filter(|review| record.date().is_some_and(|logged| logged <= *review)).collect();
    let reason = if record.ledger.name.tracker == Tracker::Synergy {
        rule.caveat.unwrap_or("of use to both projects").to_owned()
    } else if record.meets(PROVEN) {
        "a proven approach that can be sent as it is".to_owned()
    } else if record.meets(NOT_OUR_DOING) && survived.len() >= REVIEWS_BEFORE_PROMOTION {
        format!("still open after {} trend reviews, and not ours to fix", survived.len())
    } else {
        return None;
    };
    Some(Finding {
        kind: "promotion-candidate",
        reason,
        advice: "if Basic Memory is connected, offer to promote it",
        record,
    })
}
