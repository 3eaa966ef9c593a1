//! `update`.

use anyhow::Result;
use clap::Args;

use super::args::Preview;
use super::context::Context;
use super::entries::place;
use super::output::{Exit, GOOD, Page, Report};
use crate::entries::{self, Updated};
use crate::project::today;
use crate::spec::Field;

#[derive(Args)]
pub(super) struct Update {
    /// An id, a title or whole words of one
    entry: String,
    /// An empty VALUE removes the field. A bare word keeps the explanation after the old one
    #[arg(long, value_name = "FIELD=VALUE", required = true)]
    set: Vec<String>,
    #[command(flatten)]
    preview: Preview,
}

impl Update {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let mut writer = context.project()?.writer()?;
        let account = writer.project.account();
        let updated =
            entries::update(&mut writer, account.find(&self.entry)?, &self.set, today()?)?;
        context.out.apply(writer.with(updated), self.preview)
    }
}

impl Report for Updated<'_> {
    fn render(&self, page: &mut Page) {
        const UNSET: &str = "(not set)";

        let after = self.entry.get();
        page.styled(GOOD, format!("Updated {} at {}", after.id, place(after)));
        for field in Field::all() {
            let old = self.before.value(field).unwrap_or(UNSET);
            let new = after.value(field).unwrap_or(UNSET);
            if old != new {
                page.line(format!("  {}: {old} -> {new}", field.label));
            }
        }
    }
}
