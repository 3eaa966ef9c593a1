//! `merge analyze`.

use anyhow::Result;
use clap::Args;

use super::progress::write_warnings;
use crate::base::text::{count, join, quote};
use crate::cli::context::Context;
use crate::cli::output::{DIM, Exit, Page, Report, bounded};
use crate::fork::{self, Analysis, FileChange, Item};

#[derive(Args)]
pub(in crate::cli) struct Analyze {
    /// A branch, tag or remote, instead of the default branch of `upstream` or `origin`
    #[arg(value_name = "REF")]
    revision: Option<String>,
    /// Fetch the remote first
    #[arg(long)]
    fetch: bool,
}

impl Analyze {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        if self.fetch {
            context.out.confinement.allow_write()?;
        }
        context.out.show(&fork::analyze(&context.fork()?, self.revision.as_deref(), self.fetch)?)
    }
}

impl Report for Analysis {
    fn render(&self, page: &mut Page) {
        page.heading(format!(
            "{}: common ancestor {}; the fork is {} ahead and {} behind",
            self.upstream,
            self.ancestor.short(),
            count(self.ahead, "commit"),
            self.behind,
        ));
        write_warnings(page, &self.warnings);
        if self.behind == 0 {
            return page.line("Already up to date.");
        }
        if let Some(last) = &self.last_merge {
            page.line(format!("The last merge's principle: {}", quote(&last.principle, 300)));
        }
        write_files(page, "Remote only, accepted", &self.remote_only);
        write_files(page, "Local only, kept", &self.local_only);
        let contested = count(self.both_changed.len(), "file");
        page.heading(format!("Both changed, to be decided: {contested}"));
        for item in &self.both_changed {
            write_item(page, item);
        }
    }
}

fn write_files(page: &mut Page, heading: &str, files: &[FileChange]) {
    page.heading(format!("{heading}: {}", count(files.len(), "file")));
    let rows = files.iter().map(|file| format!("  {} ({})", file.path, file.change));
    for row in bounded(rows.collect()) {
        page.styled(DIM, row);
    }
}

fn write_item(page: &mut Page, item: &Item) {
    let verdict = if item.clean { "git merges it cleanly" } else { "git cannot merge it" };
    let mut remarks = format!("{}; {verdict}", item.conflict);
    if let Some(maker) = item.regenerate {
        remarks += &format!("; derived: regenerate with {maker}");
    }
    if let Some(decision) = item.previous {
        remarks += &format!("; last time: {decision}");
    }
    page.line(format!("  {} ({remarks})", item.path));
    write_side(page, "here", &item.local_change, &item.local_commits);
    write_side(page, "upstream", &item.remote_change, &item.remote_commits);
}

fn write_side(page: &mut Page, side: &str, change: &str, subjects: &[String]) {
    let subjects = join(subjects.iter().map(|subject| quote(subject, 120)), ", ");
    page.styled(DIM, format!("    {side}: {change}; {subjects}"));
}
