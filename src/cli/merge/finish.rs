//! `merge finish`.

use anyhow::Result;
use clap::Args;

use crate::cli::args::Preview;
use crate::cli::context::Context;
use crate::cli::output::{Exit, Page, Report, bounded};
use crate::fork::{self, Finished};

#[derive(Args)]
pub(in crate::cli) struct Finish {
    /// Take this file as it is now, although no decision calls for that
    #[arg(long, value_name = "PATH")]
    include: Vec<String>,
    /// The commit message's first line, instead of one that starts with "Merge"
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    subject: Option<String>,
    #[command(flatten)]
    preview: Preview,
}

impl Finish {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let fork = context.fork()?;
        let change = fork::finish(&fork, &self.include, self.subject.as_deref())?;
        context.out.apply(change, self.preview)
    }
}

impl Report for Finished {
    fn render(&self, page: &mut Page) {
        page.line(format!("{}\n{}", self.message, self.summary));
        page.list(
            "Untracked, and so left out unless given to --include",
            bounded(self.untracked.iter().map(ToString::to_string).collect()),
        );
        page.list(
            "Put into the commit by a git hook, and not verified",
            self.changed_by_hooks.iter().map(|file| format!("{} ({})", file.path, file.change)),
        );
        match &self.commit {
            Some(commit) => page.heading(format!(
                "Merged into {} as {}. Nothing is pushed. The state before is on {}.",
                self.branch,
                commit.short(),
                self.backup_branch
            )),
            None => page.heading(format!("The merge is ready for {}.", self.branch)),
        }
    }
}
