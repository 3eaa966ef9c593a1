//! `memory candidates`.

use anyhow::Result;

use super::page::call;
use crate::cli::args::Only;
use crate::cli::context::Context;
use crate::cli::output::{DIM, Exit, Page, Report, WARN, warn_unreadable};
use crate::memory::{Candidate, Candidates};
use crate::spec::MemoryTool;

pub(super) fn run(context: &Context, entry: Option<&str>, only: Only) -> Result<Exit> {
    let project = context.project()?;
    let account = project.account_of(only.tracker);
    warn_unreadable(&account);
    context.out.show(&Candidates::of(&project, &account, entry)?)
}

impl Report for Candidates<'_> {
    fn render(&self, page: &mut Page) {
        for group in self.entries.chunk_by(|one, next| one.record.file() == next.record.file()) {
            let first = &group[0];
            page.heading(&first.subject);
            if let Some(read) = &first.read {
                page.styled(DIM, call(MemoryTool::Read, read));
            }
            page.styled(DIM, call(MemoryTool::Search, &first.search));
            for candidate in group {
                write_candidate(page, candidate);
            }
        }
        page.heading(format!(
            "{} to promote, {} promoted already.",
            self.entries.len(),
            self.promoted
        ));
    }
}

fn write_candidate(page: &mut Page, candidate: &Candidate) {
    page.line(format!("{} ({})", candidate.record.id, candidate.record.heading()));
    page.line(format!("  {}", candidate.draft));
    for warning in &candidate.warnings {
        page.styled(WARN, format!("  warning: {warning}"));
    }
}
