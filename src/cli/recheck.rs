//! `recheck`.

use anyhow::Result;
use clap::Args;

use super::args::Preview;
use super::context::Context;
use super::entries::row;
use super::evidence::write_evidence;
use super::output::{Exit, GOOD, Page, Report, WARN, warn_unreadable};
use crate::base::text::count;
use crate::recheck::{Confirmed, Review, Suspect, confirm};
use crate::spec::Tracker;

#[derive(Args)]
pub(super) struct Recheck {
    /// Also ask `gh` for the state of linked issues and pull requests
    #[arg(long)]
    online: bool,
    /// Record that this entry holds in the version locked now, which silences it until the next upgrade
    #[arg(long, value_name = "ENTRY", conflicts_with = "online")]
    still_broken: Option<String>,
    #[command(flatten)]
    preview: Preview,
}

impl Recheck {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let project = context.project()?;
        if let Some(entry) = &self.still_broken {
            let mut writer = project.writer()?;
            let account = writer.project.account_of(Some(Tracker::Upstream));
            let confirmed = confirm(&mut writer, &account, entry)?;
            return context.out.apply(writer.with(confirmed), self.preview);
        }
        let account = project.account_of(Some(Tracker::Upstream));
        warn_unreadable(&account);
        context.out.show(&Review::of(&project, &account, self.online))
    }
}

impl Report for Review<'_> {
    fn render(&self, page: &mut Page) {
        page.heading(format!("{} worth another look", count(self.entries.len(), "entry")));
        for suspect in &self.entries {
            write_suspect(page, suspect);
        }
        for note in &self.notes {
            page.styled(WARN, format!("note: {note}"));
        }
    }
}

fn write_suspect(page: &mut Page, suspect: &Suspect) {
    page.line(format!("  {}", row(suspect.record)));
    if let Some(moved) = &suspect.moved {
        let mut line = format!("    {}", moved.change());
        if let Some(confidence) = suspect.confidence {
            line += &format!("; by the changelog, the chance of a fix is {}", confidence.name());
        }
        page.line(line);
    }
    write_evidence(page, &suspect.evidence);
    for link in &suspect.links {
        page.line(format!("    {}: {}", link.link, link.state.meaning()));
    }
}

impl Report for Confirmed<'_> {
    fn render(&self, page: &mut Page) {
        page.styled(GOOD, format!("Confirmed at {}: {}", self.versions, row(self.entry)));
    }
}
