//! What a trend review raises.

use anyhow::Result;
use chrono::NaiveDate;
use serde::Serialize;

use crate::ledger::Ledger;
use crate::project::{Account, Project};
use crate::rules::{Calendar, Finding, promotion_finding};
use crate::siblings::missing_reciprocal;
use crate::spec::{Escalation, Section};

#[derive(Serialize)]
pub(crate) struct TrendReport<'a> {
    pub(crate) sprint: u32,
    pub(crate) dormant: bool,
    /// Grouped by kind.
    pub(crate) findings: Vec<Finding<'a>>,
    #[serde(skip)]
    pub(crate) ledgers: &'a [Ledger],
}

impl<'a> TrendReport<'a> {
    pub(crate) fn of(project: &Project, account: &'a Account, today: NaiveDate) -> Result<Self> {
        let calendar = Calendar::new(today, project.thresholds()?, project.is_dormant(today));
        let mut findings = Vec::new();
        for rule in Escalation::all() {
            findings.extend(account.open().filter_map(|record| calendar.overdue(record, rule)));
        }
        for record in account.open().filter(|record| record.section == Some(Section::CrossVendor)) {
            findings.push(Finding {
                kind: "cross-vendor",
                reason: "these tend to wait for a major version".to_owned(),
                advice: "low urgency, unless it blocks work",
                record,
            });
        }
        findings.extend(account.open().filter_map(promotion_finding));
        findings.extend(missing_reciprocal(project, account)?);
        Ok(Self {
            sprint: project.sprint(),
            dormant: calendar.dormant,
            findings,
            ledgers: &account.ledgers,
        })
    }
}
