//! `scan`.

use anyhow::Result;
use clap::{Args, Subcommand, ValueEnum};

use super::adopt::Adopt;
use super::dismiss::Dismiss;
use super::report::Listing;
use crate::cli::args::Preview;
use crate::cli::context::Context;
use crate::cli::output::{Exit, Output, warn_unreadable};
use crate::scan::{Sarif, Survey};
use crate::spec::{Tracker, Verdict};

#[derive(Args)]
#[command(args_conflicts_with_subcommands = true)]
pub(crate) struct Scan {
    /// Fetch the dependencies' repositories, and ask `gh` about linked issues. A dry run lists what would be fetched
    #[arg(long)]
    online: bool,
    /// Exit with 1 if a workaround is dead
    #[arg(long)]
    check: bool,
    /// List every finding, the dismissed ones too
    #[arg(long)]
    all: bool,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    preview: Preview,
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// For people
    Text,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

#[derive(Subcommand)]
enum Action {
    /// Log findings as entries, dated from git's history
    Adopt(Adopt),
    /// Keep false alarms away, for the whole team
    Dismiss(Dismiss),
}

impl Scan {
    pub(crate) fn run(self, context: &Context) -> Result<Exit> {
        match self.action {
            Some(Action::Adopt(command)) => command.run(context),
            Some(Action::Dismiss(command)) => command.run(context),
            None => self.report(context),
        }
    }

    fn report(&self, context: &Context) -> Result<Exit> {
        let project = context.project()?;
        let account = project.account_of(Some(Tracker::Upstream));
        warn_unreadable(&account);
        let survey = &Survey::of(&project, &account, self.preview.reach(self.online))?;
        match self.format {
            Format::Text => {
                context.out.show(&Listing { survey, all: self.all, online: self.online })
            }
            Format::Sarif => Output::document(&Sarif::of(survey)),
        }?;
        Ok(Exit::attention_if(self.check && !survey.with_verdict(Verdict::Dead).is_empty()))
    }
}
