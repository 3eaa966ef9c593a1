//! `memory compare`.

use anyhow::Result;

use super::args::{About, Notes};
use super::page::write_plan;
use crate::cli::context::Context;
use crate::cli::entries::row;
use crate::cli::output::{Exit, Page, Report, warn_unreadable};
use crate::memory::Compared;

pub(super) fn run(context: &Context, about: &About, notes: Notes) -> Result<Exit> {
    let project = context.project()?;
    let account = project.account();
    warn_unreadable(&account);
    let source = notes.source()?;
    context.out.show(&Compared::of(&project, &account, about.tracker, &about.subject, &source)?)
}

impl Report for Compared<'_> {
    fn render(&self, page: &mut Page) {
        match self {
            Self::With(note) => {
                page.heading(&note.permalink);
                page.list("In the note", note.in_note.iter().copied().map(row));
                let promotable = note.to_promote.iter().copied().map(row);
                page.list("Promotable, and not in the note", promotable);
                page.list("Over, and can move to Resolved", note.to_prune.clone());
            }
            Self::Nothing { plan, subject } => write_plan(page, subject, plan),
        }
    }

    fn exit(&self) -> Exit {
        Exit::attention_if(matches!(self, Self::Nothing { .. }))
    }
}
