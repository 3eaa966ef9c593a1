//! `memory search`.

use anyhow::Result;

use super::page::call;
use crate::cli::context::Context;
use crate::cli::output::{Exit, Page, Report};
use crate::memory::Searches;
use crate::spec::MemoryTool;

pub(super) fn run(context: &Context, subject: Option<&str>) -> Result<Exit> {
    context.out.show(&Searches::of(&context.project()?, subject))
}

impl Report for Searches {
    fn render(&self, page: &mut Page) {
        for search in &self.searches {
            page.line(call(MemoryTool::Search, search));
        }
    }
}
