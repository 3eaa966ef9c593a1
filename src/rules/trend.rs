//! What a trend review raises.

use chrono::NaiveDate;
use serde::Serialize;

use crate::ledger::Record;
use crate::markdown::date;
use crate::spec::{Clock, DORMANT_FACTOR, Escalation, Field, Thresholds};

#[derive(Serialize)]
pub(crate) struct Finding<'a> {
    pub(crate) kind: &'static str,
    pub(crate) reason: String,
    pub(crate) advice: &'static str,
    #[serde(rename = "entry")]
    pub(crate) record: Record<'a>,
}

/// What ages are measured against.
pub(crate) struct Calendar {
    pub(crate) today: NaiveDate,
    pub(crate) thresholds: Thresholds,
    /// Without sprints to keep pace with, entries get longer.
    pub(crate) dormant: bool,
}

impl Calendar {
    pub(crate) fn new(today: NaiveDate, thresholds: Thresholds, dormant: bool) -> Self {
        Self { today, thresholds, dormant }
    }

    pub(crate) fn overdue<'a>(&self, record: Record<'a>, rule: Escalation) -> Option<Finding<'a>> {
        if record.closed || !record.meets(rule.when) {
            return None;
        }
        let age = age(record, rule.clock, self.today)?;
        let factor = if self.dormant { DORMANT_FACTOR } else { 1 };
        let limit = self.thresholds.days(rule.threshold) * i64::from(factor);
        if age <= limit {
            return None;
        }
        let since = match rule.clock {
            Clock::Logged => "open",
            Clock::Submitted => "unmerged",
            Clock::Verified => "unverified",
            Clock::Touched | Clock::Reviewed => "idle",
        };
        let remark = if self.dormant { " (dormant repository)" } else { "" };
        let reason = format!("{since} for {age} days, past {limit} days{remark}");
        Some(Finding { kind: rule.key, reason, advice: rule.advice, record })
    }
}

/// In days; `None` for an entry without a date.
pub(super) fn age(record: Record, clock: Clock, today: NaiveDate) -> Option<i64> {
    let since = match clock {
        Clock::Logged => record.date(),
        Clock::Submitted => submitted(record).or(record.date()),
        Clock::Verified => record.last_verified().or(record.date()),
        Clock::Touched => record.last_activity(),
        Clock::Reviewed => record
            .last_activity()
            .and_then(|touched| Some(touched).max(record.ledger.last_review())),
    };
    Some((today - since?).num_days())
}

fn submitted(record: Record) -> Option<NaiveDate> {
    date::read(record.value(Field::Submitted)?, 0)?.value()
}
