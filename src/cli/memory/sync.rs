//! `memory sync`.

use anyhow::Result;

use super::args::Notes;
use crate::base::text::shorten;
use crate::cli::context::Context;
use crate::cli::output::{Exit, Page, Report, warn, warn_unreadable};
use crate::memory::SyncReport;
use crate::spec::Tracker;

pub(super) fn run(context: &Context, notes: Notes) -> Result<Exit> {
    let project = context.project()?;
    let account = project.account_of(Some(Tracker::Upstream));
    warn_unreadable(&account);
    let report = SyncReport::of(&project, &account, &notes.source()?)?;
    for warning in &report.warnings {
        warn(warning);
    }
    context.out.show(&report)
}

impl Report for SyncReport {
    fn render(&self, page: &mut Page) {
        page.heading(format!("{} known in memory and not tracked here", self.untracked.len()));
        for known in &self.untracked {
            let text = shorten(&known.text, 600);
            page.line(format!("  {} ({}): {text}", known.package, known.section));
        }
        let to_read = self.to_read.clone();
        page.list("Cut short by the search: read these whole, and pass them too", to_read);
        page.list("Tracked here, with no note to promote to", self.no_note.clone());
    }
}
