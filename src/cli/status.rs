//! `status`.

use std::fmt::Display;

use anyhow::Result;
use clap::Args;

use super::args::{Brief, Only};
use super::context::Context;
use super::entries::{dated_row, row};
use super::output::{
    BAD, DIM, Exit, GOOD, HEADING, Page, Report, WARN, warn_conflicts, warn_unreadable,
};
use crate::base::text::join;
use crate::ledger::Problem;
use crate::project::today;
use crate::reports::{BriefStatus, Overview, Projects, StatusReport};
use crate::rules::{FileStatus, Tally};
use crate::siblings::known::Shared;
use crate::spec::{Flag, Threshold, Thresholds};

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

impl Status {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        if self.siblings {
            return with_siblings(context);
        }
        context.guard(self.brief, self.of_project(context))
    }

    fn of_project(&self, context: &Context) -> Result<Exit> {
        let project = context.project()?;
        let account = project.account_of(self.only.tracker);
        warn_conflicts(&account);
        let report = StatusReport::of(&project, &account, today()?);
        if self.brief.brief {
            context.out.show(&report.brief(&project, self.only.tracker))
        } else {
            context.out.show(&report)
        }
    }
}

fn with_siblings(context: &Context) -> Result<Exit> {
    let projects = Projects::read(&context.project()?);
    for (_, account) in projects.accounts() {
        warn_unreadable(account);
    }
    context.out.show(&projects.overview(today()?))
}

impl Report for BriefStatus {
    fn render(&self, page: &mut Page) {
        page.line(&self.text);
    }
}

impl Report for StatusReport<'_> {
    fn render(&self, page: &mut Page) {
        let status = &self.status;
        page.heading(self.summary());
        for file in &status.files {
            write_file(page, file);
        }
        if !status.actionable.is_empty() {
            page.heading("Actionable");
        }
        for item in &status.actionable {
            let style = if item.flag == Flag::Blocking { BAD } else { GOOD };
            page.part(style, format!("  {}: ", item.flag.label)).line(row(item.record));
        }
        if !status.stale.is_empty() {
            let limit = Thresholds::default().get(Threshold::Stale);
            page.heading(format!("Stale: no activity in {limit}"));
        }
        for stale in &status.stale {
            page.part(WARN, format!("  {} days: ", stale.idle_days)).line(row(stale.record));
        }
        let describe =
            |Problem { file, line, message, .. }: &Problem| format!("{file}:{line}: {message}");
        page.list(
            "Errors that may hide entries; see `upkin check`",
            self.errors.iter().map(describe),
        );
        if let Some(reminder) = &self.reminder {
            page.heading(reminder);
        }
    }
}

fn write_file(page: &mut Page, file: &FileStatus) {
    let private = if file.ledger.name.private { ", private" } else { "" };
    page.heading(format!("{} ({}{private})", file.ledger.subject(), file.ledger.name.path));
    for tally in &file.sections {
        page.line(format!("  {}: {} open{}", tally.section, tally.open, flag_counts(tally)));
        for record in &tally.entries {
            dated_row(page, "    ", *record);
        }
    }
    if let Some(date) = file.last_review {
        page.styled(DIM, format!("  Last trend review: {date}"));
    }
}

/// " (2 drifting)"
fn flag_counts(tally: &Tally) -> String {
    let mut counts = String::new();
    for flag in Flag::all() {
        let flagged = tally.entries.iter().filter(|record| record.meets(flag.when)).count();
        if flagged > 0 {
            counts += &format!(" ({flagged} {})", flag.key);
        }
    }
    counts
}

impl Report for Overview<'_> {
    fn render(&self, page: &mut Page) {
        const FIRST_COLUMN: &str = "project";

        let widths = self.projects.iter().map(|project| project.name.chars().count());
        let width = widths.fold(FIRST_COLUMN.len(), usize::max);
        let columns = cells(["upstream", "synergy", "stale", "actionable"]);
        page.styled(HEADING, format!("{FIRST_COLUMN:width$}{columns}"));
        for project in &self.projects {
            let figures =
                cells([project.upstream, project.synergy, project.stale, project.actionable]);
            page.line(format!("{:width$}{figures}", project.name));
        }
        page.list("Friction that several share", self.shared.iter().map(describe_shared));
        page.list("Not on this machine", self.missing.to_vec());
    }
}

fn cells(values: [impl Display; 4]) -> String {
    values.map(|value| format!("{value:>12}")).concat()
}

fn describe_shared(shared: &Shared) -> String {
    let projects = shared.projects.iter().map(|(name, open)| format!("{name} {open}"));
    format!("{}: {}\n{}", shared.package, join(projects, ", "), join(&shared.titles, "\n"))
}
