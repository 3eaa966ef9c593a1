//! `status` and `sprint`.

use anyhow::Result;
use clap::Args;
use serde::Serialize;
use serde_json::json;

use super::args::{Brief, Only};
use super::context::Context;
use super::entries::{dated_row, row};
use super::output::{BAD, DIM, Exit, GOOD, Page, WARN};
use crate::base::text::{count, join, quote};
use crate::entries::check;
use crate::ledger::{Level, Problem};
use crate::project::{Account, Project, today};
use crate::reports::SprintReport;
use crate::reports::digest::{DATA_NOTICE, Digest, review_reminder};
use crate::rules::{self, Tally, reviews_due};
use crate::spec::{Flag, Threshold, Thresholds, Tracker};

#[derive(Args)]
pub(super) struct Status {
    #[command(flatten)]
    brief: Brief,
    #[command(flatten)]
    only: Only,
    /// This project and its siblings in one table, with the friction that several share
    #[arg(long, conflicts_with_all = ["brief", "tracker"])]
    siblings: bool,
}

#[derive(Serialize)]
struct Report<'a> {
    sprint: u32,
    tempo: Option<&'static str>,
    trend_review_due: bool,
    #[serde(skip)]
    reminder: Option<String>,
    #[serde(flatten)]
    status: rules::Status<'a>,
    errors: Vec<Problem>,
}

impl Status {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        if self.siblings {
            return super::known::all_projects(context);
        }
        context.guard(self.brief, self.report(context))
    }

    fn report(&self, context: &Context) -> Result<Exit> {
        let project = context.project()?;
        let account = project.account_of(self.only.tracker);
        let report = Report::of(&project, &account)?;
        if !self.brief.brief {
            return context.out.print(&report, |page| report.write(page));
        }
        let brief = report.brief(&project, self.only.tracker);
        let status = &report.status;
        let data = json!({ "open": status.open, "stale": status.stale.len(), "actionable": status.actionable.len(), "text": brief });
        context.out.print(&data, |page| page.line(&brief))
    }
}

impl<'a> Report<'a> {
    fn of(project: &Project, account: &'a Account) -> Result<Self> {
        let (today, sprint) = (today()?, project.sprint());
        let reminder = review_reminder(&reviews_due(&account.ledgers, sprint), sprint);
        let mut errors = check::problems(project, account);
        errors.retain(|problem| problem.level == Level::Error);
        Ok(Self {
            sprint,
            tempo: project.tempo(today).map(|tempo| tempo.name),
            trend_review_due: reminder.is_some(),
            reminder,
            status: rules::Status::of(&account.ledgers, today, &Thresholds::default()),
            errors,
        })
    }

    fn summary(&self) -> String {
        let tempo = self.tempo.map(|tempo| format!(", {tempo} repository")).unwrap_or_default();
        let entries = match self.status.files.len() {
            0 => "No tracking files yet".to_owned(),
            _ => format!(
                "{}, {} stale",
                count(self.status.open, "open entry"),
                self.status.stale.len()
            ),
        };
        format!("{entries}. Sprint {}{tempo}.", self.sprint)
    }

    fn brief(&self, project: &Project, tracker: Option<Tracker>) -> String {
        let mut digest = Digest::default();
        digest.line(&format!("{} {DATA_NOTICE}", self.summary()));
        digest.counts(&self.status);
        let siblings = project.siblings().entries;
        if tracker != Some(Tracker::Upstream) && !siblings.is_empty() {
            let names = siblings.iter().take(20).map(|sibling| quote(&sibling.name, 40));
            digest.line(&format!("Registered siblings: {}", join(names, ", ")));
        }
        self.reminder.iter().for_each(|reminder| digest.line(reminder));
        digest.errors(self.errors.iter());
        digest.actionable(&self.status);
        digest.finish()
    }

    fn write(&self, page: &mut Page) {
        let status = &self.status;
        page.heading(self.summary());
        for file in &status.files {
            let private = if file.ledger.name.private { ", private" } else { "" };
            page.heading(format!("{} ({}{private})", file.ledger.subject(), file.ledger.name.path));
            for tally in &file.sections {
                page.line(format!(
                    "  {}: {} open{}",
                    tally.section,
                    tally.open,
                    flag_counts(tally)
                ));
                tally.entries.iter().for_each(|record| dated_row(page, "    ", *record));
            }
            if let Some(date) = file.last_review {
                page.styled(DIM, format!("  Last trend review: {date}"));
            }
        }
        if !status.actionable.is_empty() {
            page.heading("Actionable");
        }
        for item in &status.actionable {
            page.part(
                if item.flag == Flag::Blocking { BAD } else { GOOD },
                format!("  {}: ", item.flag.label),
            )
            .line(row(item.record));
        }
        if !status.stale.is_empty() {
            page.heading(format!(
                "Stale: no activity in {}",
                Thresholds::default().get(Threshold::Stale)
            ));
        }
        for stale in &status.stale {
            page.part(WARN, format!("  {} days: ", stale.idle_days)).line(row(stale.record));
        }
        let errors = self
            .errors
            .iter()
            .map(|error| format!("{}:{}: {}", error.file, error.line, error.message));
        page.list("Errors that may hide entries; see `upkin check`", errors);
        self.reminder.iter().for_each(|reminder| page.heading(reminder));
    }
}

/// " (2 drifting)"
fn flag_counts(tally: &Tally) -> String {
    let counted = Flag::all().filter_map(|flag| {
        let flagged = tally.entries.iter().filter(|record| record.meets(flag.when)).count();
        (flagged > 0).then(|| format!(" ({flagged} {})", flag.key))
    });
    counted.collect()
}

pub(super) fn sprint(context: &Context) -> Result<Exit> {
    let project = context.project()?;
    let account = project.account();
    let report = SprintReport::of(&project, &account, project.sprint(), today()?);
    context.out.print(&report, |page| {
        page.heading(format!("Sprint {}", project.sprint()));
        page.line(report.findings().finish());
    })
}
