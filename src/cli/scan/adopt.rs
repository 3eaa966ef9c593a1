//! `scan adopt`.

use anyhow::Result;
use clap::Args;

use crate::cli::args::{Preview, section_parser, text_or_stdin};
use crate::cli::context::Context;
use crate::cli::entries::place;
use crate::cli::output::{Exit, GOOD, Page, Report, warn_unreadable};
use crate::project::today;
use crate::scan::{self, Adopted, Wording};
use crate::spec::{Section, Tracker};

#[derive(Args)]
pub(super) struct Adopt {
    /// A finding's id. Other places with the same cause come with it
    #[arg(required = true, value_name = "ID")]
    ids: Vec<String>,
    /// Instead of the finding's own words. All the findings then make one entry
    #[arg(long, allow_hyphen_values = true)]
    title: Option<String>,
    /// The description; `-` reads standard input
    #[arg(long, allow_hyphen_values = true)]
    body: Option<String>,
    /// Give a field
    #[arg(long, value_name = "FIELD=VALUE")]
    set: Vec<String>,
    /// One of the sections about a dependency
    #[arg(long, ignore_case = true, value_parser = section_parser(), default_value = Section::Bug.key)]
    section: Section,
    /// The package, where the finding names none or the wrong one
    #[arg(long)]
    package: Option<String>,
    #[command(flatten)]
    preview: Preview,
}

impl Adopt {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let wording = Wording {
            title: self.title,
            body: self.body.map(text_or_stdin).transpose()?,
            section: self.section,
            package: self.package,
            assignments: self.set,
            today: today()?,
        };
        let mut writer = context.project()?.writer()?;
        let account = writer.project.account_of(Some(Tracker::Upstream));
        warn_unreadable(&account);
        let adopted = scan::adopt(&mut writer, &account, &self.ids, &wording)?;
        context.out.apply(writer.with(adopted), self.preview)
    }
}

impl Report for Adopted {
    fn render(&self, page: &mut Page) {
        for adoption in &self.adopted {
            let record = adoption.entry.get();
            let verb = if adoption.created { "Logged" } else { "Tied to" };
            page.styled(GOOD, format!("{verb} {} at {}", record.id, place(record)));
            page.line(record.source());
        }
        for note in &self.notes {
            page.line(note);
        }
    }
}
