//! `resolve`.

use anyhow::Result;
use clap::Args;

use super::args::Preview;
use super::context::Context;
use super::entries::place;
use super::output::{Exit, GOOD, Page, Report, WARN};
use super::scan::finding_row;
use crate::entries::{self, Ending, Fate, Resolved};
use crate::project::today;
use crate::reports::Closed;

#[derive(Args)]
pub(super) struct Resolve {
    /// An id, a title or whole words of one
    entry: String,
    /// Annotate the entry instead of removing it
    #[arg(long)]
    keep: bool,
    /// How it ended, for the commit message and the annotation
    #[arg(long, allow_hyphen_values = true)]
    note: Option<String>,
    #[command(flatten)]
    preview: Preview,
}

impl Resolve {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let ending = Ending { keep: self.keep, note: self.note.as_deref(), today: today()? };
        let mut writer = context.project()?.writer()?;
        let account = writer.project.account();
        let resolved = entries::resolve(&mut writer, account.find(&self.entry)?, &ending)?;
        let closed = Closed::of(&writer.project, &account, resolved);
        context.out.apply(writer.with(closed), self.preview)
    }
}

impl Report for Closed<'_> {
    fn render(&self, page: &mut Page) {
        self.resolved.render(page);
        page.list("Can now be cleaned up", self.clean_up.iter().map(finding_row));
        for note in &self.notes {
            page.styled(WARN, format!("note: {note}"));
        }
    }
}

impl Report for Resolved<'_> {
    fn render(&self, page: &mut Page) {
        let verb = if self.removed { "Removed" } else { "Annotated" };
        page.styled(GOOD, format!("{verb} {}:", place(self.entry)));
        page.line(&self.text);
        let file = self.entry.file();
        match self.fate {
            Fate::Kept => {}
            Fate::Deleted => page.line(format!("Deleted {file}, which had no entries left.")),
            Fate::KeptForItsText => {
                page.line(format!("Kept {file}: it has no entries left, but holds other text."));
            }
        }
        page.list("Suggested commit message", self.commit_message.clone());
    }
}
