//! `doctor`.

use anyhow::Result;

use super::context::Context;
use super::output::{BAD, Exit, GOOD, Page, Report, WARN};
use crate::install::{Diagnosis, Verdict};
use crate::memory;

pub(super) fn run(context: &Context) -> Result<Exit> {
    context.out.show(&Diagnosis::of(&context.project()?, memory::is_set_up()))
}

impl Report for Diagnosis {
    fn render(&self, page: &mut Page) {
        for finding in &self.checks {
            let (style, word) = match finding.verdict {
                Verdict::Ok => (GOOD, "ok      "),
                Verdict::Warning => (WARN, "warning "),
                Verdict::Error => (BAD, "error   "),
            };
            page.part(style, word).line(format!("{}: {}", finding.check, finding.message));
            if let Some(hint) = &finding.hint {
                page.line(format!("        hint: {hint}"));
            }
        }
    }

    fn exit(&self) -> Exit {
        Exit::attention_if(self.has_errors())
    }
}
