//! Counts, stale entries and actionable ones.

use chrono::NaiveDate;
use serde::Serialize;

use super::trend::age;
use crate::ledger::{Ledger, Record};
use crate::spec::{Clock, Flag, Section, Threshold, Thresholds};

#[derive(Serialize)]
pub(crate) struct Status<'a> {
    pub(crate) open: usize,
    pub(crate) files: Vec<FileStatus<'a>>,
    /// The longest idle first.
    pub(crate) stale: Vec<Stale<'a>>,
    /// The most pressing first.
    pub(crate) actionable: Vec<Actionable<'a>>,
}

#[derive(Serialize)]
pub(crate) struct FileStatus<'a> {
    #[serde(skip)]
    pub(crate) ledger: &'a Ledger,
    file: &'a str,
    tracker: &'static str,
    subject: &'a str,
    private: bool,
    pub(crate) open: usize,
    closed: usize,
    pub(crate) last_review: Option<NaiveDate>,
    pub(crate) sections: Vec<Tally<'a>>,
}

/// The open entries under one heading.
#[derive(Serialize)]
pub(crate) struct Tally<'a> {
    pub(crate) section: &'a str,
    pub(crate) open: usize,
    pub(crate) entries: Vec<Record<'a>>,
}

#[derive(Serialize)]
pub(crate) struct Stale<'a> {
    #[serde(flatten)]
    pub(crate) record: Record<'a>,
    pub(crate) idle_days: i64,
}

#[derive(Serialize)]
pub(crate) struct Actionable<'a> {
    #[serde(flatten)]
    pub(crate) record: Record<'a>,
    #[serde(skip)]
    pub(crate) flag: Flag,
    reason: &'static str,
}

impl<'a> Status<'a> {
    pub(crate) fn of(ledgers: &'a [Ledger], today: NaiveDate, thresholds: &Thresholds) -> Self {
        let open = || ledgers.iter().flat_map(Ledger::open);
        let limit = thresholds.days(Threshold::Stale);
        let mut stale = Vec::new();
        for record in open() {
            if let Some(idle_days) = age(record, Clock::Reviewed, today)
                && idle_days > limit
            {
                stale.push(Stale { record, idle_days });
            }
        }
        stale.sort_by_key(|stale| -stale.idle_days);
        let mut actionable = Vec::new();
        for flag in Flag::all() {
            for record in open().filter(|record| record.meets(flag.when)) {
                actionable.push(Actionable { record, flag, reason: flag.key });
            }
        }
        let files = ledgers.iter().map(FileStatus::of).collect();
        Self { open: open().count(), files, stale, actionable }
    }

    pub(crate) fn flagged(&self, flag: Flag) -> impl Iterator<Item = Record<'a>> + Clone {
        self.actionable.iter().filter(move |item| item.flag == flag).map(|item| item.record)
    }
}

impl<'a> FileStatus<'a> {
    fn of(ledger: &'a Ledger) -> Self {
        let empty = |section| Tally { section, open: 0, entries: Vec::new() };
        let always_shown = ledger.name.tracker.sections().filter(|section| !section.vendors_only);
        let mut sections: Vec<Tally> = always_shown.map(|section| empty(section.heading)).collect();
        for record in ledger.open() {
            let heading =
                record.section.map_or(record.heading(), |section: Section| section.heading);
            let index =
                sections.iter().position(|tally| tally.section == heading).unwrap_or_else(|| {
                    sections.push(empty(heading));
                    sections.len() - 1
                });
            sections[index].open += 1;
            sections[index].entries.push(record);
        }
        let open = ledger.open().count();
        Self {
            ledger,
            file: &ledger.name.path,
            tracker: ledger.name.tracker.name,
            subject: ledger.subject(),
            private: ledger.name.private,
            open,
            closed: ledger.entries.len() - open,
            last_review: ledger.last_review(),
            sections,
        }
    }
}
