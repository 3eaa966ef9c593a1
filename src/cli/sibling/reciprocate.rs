//! `sibling reciprocate`.

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use crate::cli::args::{Preview, text_or_stdin};
use crate::cli::context::Context;
use crate::cli::entries::place;
use crate::cli::output::{Exit, GOOD, Page, Report, warn, warn_unreadable};
use crate::ledger::Record;
use crate::project::today;
use crate::siblings::{Reciprocal, reciprocate};

#[derive(Args)]
pub(in crate::cli) struct Reciprocate {
    /// An id, a title or a part of one
    entry: String,
    /// The description from the sibling's side, instead of a copy of ours; `-` reads standard input
    #[arg(long, allow_hyphen_values = true)]
    body: Option<String>,
    /// Give a field
    #[arg(long, value_name = "FIELD=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    preview: Preview,
}

#[derive(Serialize)]
struct Reciprocated<'a> {
    entry: Record<'a>,
    /// The sibling's root.
    project: String,
}

impl Reciprocate {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let project = context.project()?;
        let account = project.account();
        warn_unreadable(&account);
        let body = self.body.map(text_or_stdin).transpose()?;
        let is_copied = body.is_none();
        let Reciprocal { writer, ledger, index } =
            reciprocate(&project, account.find(&self.entry)?, body, &self.set, today()?)?;
        if is_copied {
            warn(
                "the description is a copy, so any \"we\" in it now means the sibling; --body words it from their side",
            );
        }
        let project = writer.project.root.display().to_string();
        let outcome = Reciprocated { entry: ledger.record(index), project };
        context.out.apply(writer.with(outcome), self.preview)
    }
}

impl Report for Reciprocated<'_> {
    fn render(&self, page: &mut Page) {
        let place = place(self.entry);
        page.styled(GOOD, format!("Logged at {place} in {}. It is not committed.", self.project));
        page.line(self.entry.source());
    }
}
