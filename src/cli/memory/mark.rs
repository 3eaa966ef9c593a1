//! `memory mark`.

use anyhow::Result;

use super::args::Notes;
use crate::cli::args::Preview;
use crate::cli::context::Context;
use crate::cli::entries::row;
use crate::cli::output::{Exit, GOOD, Page, Report};
use crate::memory::{Marked, await_confirmation, mark};
use crate::project::today;

pub(super) fn run(context: &Context, entry: &str, notes: Notes, preview: Preview) -> Result<Exit> {
    let project = context.project()?;
    let id = await_confirmation(&project, entry, &notes.source()?)?;
    let mut writer = project.writer()?;
    let account = writer.project.account();
    let marked = mark(&mut writer, account.find(&id)?, today()?)?;
    context.out.apply(writer.with(marked), preview)
}

impl Report for Marked<'_> {
    fn render(&self, page: &mut Page) {
        page.styled(GOOD, format!("Marked as promoted: {}", row(self.entry)));
    }
}
