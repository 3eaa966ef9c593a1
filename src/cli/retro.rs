//! `retro`.

use anyhow::Result;
use chrono::NaiveDate;
use clap::Args;

use super::args::Only;
use super::context::Context;
use super::output::{DIM, Exit, Page, Report, warn_unreadable};
use crate::markdown::inline;
use crate::project::today;
use crate::reports::{Retrospective, Row, public_account};
use crate::spec::Tracker;

#[derive(Args)]
pub(super) struct Retro {
    /// Instead of the last retrospective
    #[arg(long, value_name = "YYYY-MM-DD")]
    since: Option<NaiveDate>,
    #[command(flatten)]
    only: Only,
}

impl Retro {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let project = context.project()?;
        let account = public_account(&project);
        warn_unreadable(&account);
        let tracker = self.only.tracker;
        context.out.show(&Retrospective::of(&project, &account, tracker, self.since, today()?)?)
    }
}

impl Report for Retrospective {
    fn render(&self, page: &mut Page) {
        page.styled(DIM, self.notes.join(" "));
        for &tracker in &self.trackers {
            let (initial, rest) = tracker.name.split_at(1);
            page.heading(format!("## {}{rest} observations", initial.to_uppercase()));
            write_rows(page, tracker, "Logged", &self.logged);
            write_rows(page, tracker, "Resolved", &self.resolved);
            if tracker == Tracker::Upstream {
                write_rows(page, tracker, "Opportunities", &self.opportunities);
            }
            write_rows(page, tracker, "To act on", &self.actionable);
        }
    }
}

fn write_rows(page: &mut Page, tracker: Tracker, heading: &str, rows: &[Row]) {
    let mut list = String::new();
    for row in rows.iter().filter(|row| row.tracker == tracker) {
        let title = inline::escape_title(&row.title);
        list += &format!("\n- {}: {title} ({})", row.subject, row.remark);
    }
    page.heading(format!("### {heading}"));
    page.line(if list.is_empty() { "\nNone." } else { &list });
}
