//! The hidden command to which the sprint-end hook leaves its report.

use anyhow::Result;
use serde::Serialize;

use super::context::Context;
use super::output::{Exit, Page, Report};
use crate::git::stay_offline;
use crate::project::today;
use crate::reports::SprintReport;

#[derive(Serialize)]
struct News(Option<String>);

pub(super) fn run(context: &Context, sprint: u32) -> Result<Exit> {
    stay_offline();
    let project = context.project()?;
    let account = project.account();
    context.out.show(&News(SprintReport::of(&project, &account, sprint, today()?).news()))
}

impl Report for News {
    /// Only the hook reads it, as JSON.
    fn render(&self, _: &mut Page) {}
}
