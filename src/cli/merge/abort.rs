//! `merge abort`.

use anyhow::Result;
use clap::Args;

use super::progress::write_warnings;
use crate::cli::args::Preview;
use crate::cli::context::Context;
use crate::cli::output::{Exit, Page, Report, bounded};
use crate::fork::{self, Aborted};

#[derive(Args)]
pub(in crate::cli) struct Abort {
    /// Undo only `apply`, and keep the todos
    #[arg(long)]
    keep_plan: bool,
    #[command(flatten)]
    preview: Preview,
}

impl Abort {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        context.out.apply(fork::abort(&context.fork()?, self.keep_plan)?, self.preview)
    }
}

impl Report for Aborted {
    fn render(&self, page: &mut Page) {
        let [aborted, back, removed] = if self.is_done {
            ["Aborted.", "Back on", "Removed"]
        } else {
            ["Would abort.", "Would go back to", "Would remove"]
        };
        page.line(if self.was_planned { aborted } else { "No merge is in progress." });
        write_warnings(page, &self.warnings);
        if let Some(branch) = &self.branch {
            page.line(format!("{back} {branch}."));
        }
        if let Some(branch) = &self.kept_branch {
            page.line(format!("Kept {branch}, which has commits of its own."));
        }
        if let Some(folder) = &self.saved_in {
            page.line(format!("Your notes and edits are saved in {}", folder.display()));
        }
        page.list(removed, bounded(self.todos.clone()));
    }
}
