//! `memory plan`.

use anyhow::Result;
use clap::Subcommand;

use super::args::{About, Notes};
use super::page::write_plan;
use crate::cli::args::table_parser;
use crate::cli::context::Context;
use crate::cli::output::{Exit, Page, Report, WARN};
use crate::memory::{Introduction, Plan, Planned, Request};
use crate::project::today;
use crate::spec::Ending;

#[derive(Subcommand)]
pub(in crate::cli) enum Change {
    /// Add an entry to its note
    Promote {
        /// An id, a title or a part of one
        entry: String,
        /// The approved wording, instead of the draft's. Title and fields are added
        #[arg(long, allow_hyphen_values = true)]
        text: Option<String>,
        #[command(flatten)]
        notes: Notes,
    },
    /// Start a package's note with an entry in it. If a hit is its note, add the entry to that
    Start {
        /// An id, a title or a part of one
        entry: String,
        /// What the package is and what it is used for, in a sentence or two
        #[arg(long, allow_hyphen_values = true)]
        description: String,
        /// The title of a note to list under Relations
        #[arg(long, value_name = "TITLE")]
        related: Vec<String>,
        /// The approved wording, instead of the draft's. Title and fields are added
        #[arg(long, allow_hyphen_values = true)]
        text: Option<String>,
        #[command(flatten)]
        notes: Notes,
    },
    /// Say in the note that an entry is over
    Annotate {
        #[command(flatten)]
        about: About,
        /// The entry's title
        #[arg(long, allow_hyphen_values = true)]
        title: String,
        /// How it ended
        #[arg(long = "as", default_value = Ending::Resolved.key, value_parser = table_parser(Ending::ALL, |ending| (ending.key, ending.meaning)))]
        ending: Ending,
        /// The merged pull request
        #[arg(long, value_name = "URL")]
        link: Option<String>,
        #[command(flatten)]
        notes: Notes,
    },
    /// Move an entry of the note to Resolved
    Prune {
        #[command(flatten)]
        about: About,
        /// The entry's title
        #[arg(long, allow_hyphen_values = true)]
        title: String,
        #[command(flatten)]
        notes: Notes,
    },
}

impl Change {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let project = context.project()?;
        let planned = match self {
            Self::Promote { entry, text, notes } => {
                Request::promote(&project, &entry, text, None, &notes.source()?)?
            }
            Self::Start { entry, description, related, text, notes } => {
                let introduction = Introduction { description, related };
                Request::promote(&project, &entry, text, Some(&introduction), &notes.source()?)?
            }
            Self::Annotate { about, title, ending, link, notes } => {
                let request = Request::new(&project, about.tracker, &about.subject, &title);
                request.annotate(ending, link.as_deref(), today()?, &notes.source()?)?
            }
            Self::Prune { about, title, notes } => {
                let request = Request::new(&project, about.tracker, &about.subject, &title);
                request.prune(&notes.source()?)?
            }
        };
        context.out.show(&planned)
    }
}

impl Report for Planned {
    fn render(&self, page: &mut Page) {
        for warning in &self.warnings {
            page.styled(WARN, format!("warning: {warning}"));
        }
        write_plan(page, &self.subject, &self.plan);
    }

    fn exit(&self) -> Exit {
        Exit::attention_if(matches!(self.plan, Plan::NoNote | Plan::Ambiguous { .. }))
    }
}
