//! `scan dismiss`.

use anyhow::Result;
use clap::Args;

use super::report::finding_row;
use crate::cli::args::Preview;
use crate::cli::context::Context;
use crate::cli::output::{Exit, Page, Report, WARN};
use crate::scan::{self, Dismissed};
use crate::spec::Tracker;

#[derive(Args)]
pub(super) struct Dismiss {
    /// A finding's id
    #[arg(required = true, value_name = "ID")]
    ids: Vec<String>,
    /// Why it is a false alarm
    #[arg(long, allow_hyphen_values = true, value_name = "TEXT")]
    reason: Option<String>,
    #[command(flatten)]
    preview: Preview,
}

impl Dismiss {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let mut writer = context.project()?.writer()?;
        let account = writer.project.account_of(Some(Tracker::Upstream));
        let dismissed = scan::dismiss(&mut writer, &account, &self.ids, self.reason.as_deref())?;
        context.out.apply(writer.with(dismissed), self.preview)
    }
}

impl Report for Dismissed {
    fn render(&self, page: &mut Page) {
        let file = self.file;
        page.list("Dismissed", self.dismissed.iter().map(finding_row));
        if self.ignored {
            page.styled(WARN, format!("Git ignores {file}; share it with `git add -f {file}`."));
        } else {
            page.line(format!("Commit {file}. Deleting a line there brings its finding back."));
        }
    }
}
