//! A trend review's findings, and its record in each file.

use anyhow::Result;

use crate::base::text::{at_most, join};
use crate::entries::{Fate, fate};
use crate::ledger::{Ledger, Record};
use crate::markdown::inline;
use crate::project::{Account, Writer};
use crate::rules::{Calendar, Finding, promotion_finding};
use crate::spec::{Escalation, Field, Section};

const TITLES_PER_TOPIC: usize = 12;

/// Grouped by kind.
pub(crate) fn findings<'a>(account: &'a Account, calendar: &Calendar) -> Vec<Finding<'a>> {
    let overdue = Escalation::all()
        .flat_map(|rule| account.open().filter_map(move |record| calendar.overdue(record, rule)));
    let cross_vendor = account
        .open()
        .filter(|record| record.section == Some(Section::CrossVendor))
        .map(|record| Finding {
            kind: "cross-vendor",
            reason: "these tend to wait for a major version".to_owned(),
            advice: "low urgency, unless it blocks work",
            record,
        });
    overdue.chain(cross_vendor).chain(account.open().filter_map(promotion_finding)).collect()
}

pub(crate) struct Review<'a> {
    pub(crate) calendar: &'a Calendar,
    pub(crate) sprint: u32,
    pub(crate) themes: &'a str,
    /// What the reviewer recommends closing.
    pub(crate) closing: &'a [Record<'a>],
}

#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Outcome {
    Recorded,
    AlreadyRecorded,
    DeletedEmptyFile,
}

impl Review<'_> {
    pub(crate) fn record(&self, writer: &mut Writer, ledger: &Ledger) -> Result<Outcome> {
        let today = self.calendar.today;
        if fate(&writer.project, ledger)? == Fate::Deleted {
            writer.stage(&ledger.name.path, None)?;
            return Ok(Outcome::DeletedEmptyFile);
        }
        if ledger
            .reviews
            .iter()
            .any(|review| (review.date.value(), review.sprint) == (Some(today), Some(self.sprint)))
        {
            return Ok(Outcome::AlreadyRecorded);
        }
        let (closing, valid): (Vec<Record>, Vec<Record>) = ledger
            .open()
            .partition(|record| self.closing.iter().any(|other| other.id == record.id));
        // Staleness is not escalated, since this review ends it.
        let is_overdue = |record: &&Record| {
            Escalation::all().any(|rule| {
                rule != Escalation::Stale && self.calendar.overdue(**record, rule).is_some()
            })
        };
        let escalated = valid.iter().filter(is_overdue).map(|record| {
            match record.value(Field::Link).filter(|_| record.is_filed()) {
                Some(link) => format!("{} ({link})", title(record)),
                None => title(record),
            }
        });
        let topics =
            [listed(valid.iter().map(title)), listed(closing.iter().map(title)), listed(escalated)];
        writer.put(&ledger.add_review(
            today,
            self.sprint,
            [self.themes, &topics[0], &topics[1], &topics[2]],
        )?)?;
        Ok(Outcome::Recorded)
    }
}

fn title(record: &Record) -> String {
    format!("\"{}\"", inline::escape_title(&record.title))
}

fn listed(titles: impl Iterator<Item = String>) -> String {
    let titles = at_most(TITLES_PER_TOPIC, titles.collect());
    if titles.is_empty() { "none".to_owned() } else { join(titles, ", ") }
}
