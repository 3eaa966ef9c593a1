//! `trend`.

use anyhow::Result;
use clap::Args;

use super::args::{Only, Preview, text_or_stdin};
use super::context::Context;
use super::entries::row;
use super::output::{DIM, Exit, GOOD, Page, Report, warn_unreadable};
use crate::base::text::count;
use crate::project::{Account, Project, today};
use crate::reports::{Judgement, Outcome, Recorded, Review, TrendReport};
use crate::spec::DORMANT_FACTOR;

#[derive(Args)]
pub(super) struct Trend {
    /// Only this package's or sibling's file
    subject: Option<String>,
    #[command(flatten)]
    only: Only,
    /// Write the review into each file, and delete emptied files of packages that are no vendors
    #[arg(long, requires = "themes")]
    record: bool,
    /// What the open entries have in common; `-` reads standard input
    #[arg(long, requires = "record", allow_hyphen_values = true)]
    themes: Option<String>,
    /// Recommend closing this entry. It is not removed
    #[arg(long, value_name = "ENTRY", requires = "record")]
    close: Vec<String>,
    /// Record this entry as still valid, since someone has checked it
    #[arg(long, value_name = "ENTRY", requires = "record")]
    valid: Vec<String>,
    /// The same for every entry that is not to be closed
    #[arg(long, requires = "record", conflicts_with = "valid")]
    all_valid: bool,
    #[command(flatten)]
    preview: Preview,
}

impl Trend {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let project = context.project()?;
        let Some(themes) = &self.themes else {
            let account = self.account(&project)?;
            return context.out.show(&TrendReport::of(&project, &account, today()?)?);
        };
        let themes = text_or_stdin(themes.clone())?;
        let mut writer = project.writer()?;
        let account = self.account(&writer.project)?;
        let judgement =
            Judgement { close: &self.close, valid: &self.valid, all_valid: self.all_valid };
        let review = Review::new(&project, &account, &themes, &judgement, today()?)?;
        let recorded = review.record(&mut writer)?;
        context.out.apply(writer.with(recorded), self.preview)
    }

    fn account(&self, project: &Project) -> Result<Account> {
        let mut account = project.account_of(self.only.tracker);
        warn_unreadable(&account);
        if let Some(subject) = &self.subject {
            account.narrow_to(subject)?;
        }
        Ok(account)
    }
}

impl Report for TrendReport<'_> {
    fn render(&self, page: &mut Page) {
        let findings = count(self.findings.len(), "finding");
        page.heading(format!("Trend review of sprint {}: {findings}", self.sprint));
        if self.dormant {
            let limits = format!("the limits are {DORMANT_FACTOR} times those of other reports");
            page.styled(DIM, format!("The repository is dormant, so {limits}."));
        }
        for ledger in self.ledgers {
            let reviewed = match ledger.last_review() {
                Some(date) => format!("last reviewed {date}"),
                None => "never reviewed".to_owned(),
            };
            let open = ledger.open().count();
            page.line(format!(
                "  {} ({}): {open} open, {reviewed}",
                ledger.subject(),
                ledger.name.path
            ));
        }
        for group in self.findings.chunk_by(|one, next| one.kind == next.kind) {
            let rows =
                group.iter().map(|finding| format!("{}\n{}", row(finding.record), finding.reason));
            page.list(format!("{}: {}", group[0].kind, group[0].advice), rows);
        }
    }
}

impl Report for Recorded<'_> {
    fn render(&self, page: &mut Page) {
        let sprint = self.sprint;
        for reviewed in &self.files {
            let file = reviewed.file;
            match reviewed.outcome {
                Outcome::Recorded => {
                    page.styled(GOOD, format!("Recorded the review of sprint {sprint} in {file}"));
                }
                Outcome::AlreadyRecorded => {
                    page.styled(DIM, format!("{file} has today's review already"));
                }
                Outcome::DeletedEmptyFile => {
                    page.line(format!("Deleted {file}, which has no entries"));
                }
            }
        }
    }
}
