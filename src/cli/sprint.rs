//! `sprint`.

use anyhow::Result;

use super::context::Context;
use super::output::{Exit, Page, Report, warn_unreadable};
use crate::project::today;
use crate::reports::SprintReport;

pub(super) fn run(context: &Context) -> Result<Exit> {
    let project = context.project()?;
    let account = project.account();
    warn_unreadable(&account);
    context.out.show(&SprintReport::of(&project, &account, project.sprint(), today()?))
}

impl Report for SprintReport<'_> {
    fn render(&self, page: &mut Page) {
        page.heading(format!("Sprint {}", self.sprint));
        page.line(self.findings().finish());
    }
}
