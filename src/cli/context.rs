//! What every command is given.

use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::args::Brief;
use super::output::{Exit, Output, Page, Report, warn};
use crate::base::text::shorten;
use crate::entries::conflict::merge_warnings;
use crate::fork::Fork;
use crate::project::Project;

pub(super) struct Context {
    pub(super) directory: PathBuf,
    pub(super) out: Output,
}

#[derive(Serialize)]
struct NoStatus {
    error: String,
}

impl Report for NoStatus {
    fn render(&self, page: &mut Page) {
        page.line(format!("No status: {}", self.error));
    }
}

impl Context {
    pub(super) fn project(&self) -> Result<Project> {
        let project = Project::discover(&self.directory)?;
        for problem in merge_warnings(&project) {
            warn(format!(
                "{}:{}: {}; {}",
                problem.file, problem.line, problem.message, problem.hint
            ));
        }
        Ok(project)
    }

    pub(super) fn fork(&self) -> Result<Fork> {
        Fork::open(self.project()?, &self.directory)
    }

    /// A skill whose live status fails does not run at all, so with `--brief` a failure is a report.
    pub(super) fn guard(&self, brief: Brief, outcome: Result<Exit>) -> Result<Exit> {
        match outcome {
            Err(error) if brief.brief => {
                let report = NoStatus { error: shorten(&format!("{error:#}"), 300) };
                Ok(self.out.show(&report).unwrap_or(Exit::Done))
            }
            outcome => outcome,
        }
    }
}
