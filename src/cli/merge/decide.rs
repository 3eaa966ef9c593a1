//! `merge decide`.

use anyhow::Result;
use clap::Args;

use super::progress::tally;
use crate::cli::args::{Preview, table_parser};
use crate::cli::context::Context;
use crate::cli::output::{Exit, GOOD, Page, Report, WARN};
use crate::fork::{self, Decided};
use crate::spec::Decision;

#[derive(Args)]
pub(in crate::cli) struct Decide {
    /// A file, its todo, a group or a folder
    path: String,
    /// What to do with it
    #[arg(ignore_case = true, value_parser = table_parser(Decision::ALL, |decision| (decision.key, decision.meaning)))]
    decision: Decision,
    /// Why; for a merge, how
    #[arg(long, allow_hyphen_values = true)]
    note: Option<String>,
    #[command(flatten)]
    preview: Preview,
}

impl Decide {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let change =
            fork::decide(&context.fork()?, &self.path, self.decision, self.note.as_deref())?;
        context.out.apply(change, self.preview)
    }
}

impl Report for Decided {
    fn render(&self, page: &mut Page) {
        for path in &self.paths {
            page.styled(GOOD, format!("{}: {path}", self.decision.key));
        }
        write_left_alone(page, self);
        page.line(tally(&self.progress));
    }

    fn render_preview(&self, page: &mut Page, diff: &str) {
        page.diff(diff);
        write_left_alone(page, self);
    }
}

fn write_left_alone(page: &mut Page, decided: &Decided) {
    for file in &decided.left_alone {
        let said = format!("left alone: {} ({}); name it to change that", file.path, file.standing);
        page.styled(WARN, said);
    }
}
