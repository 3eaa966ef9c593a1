//! `draft`.

use anyhow::Result;
use clap::Args;
use serde_json::json;

use super::Context;
use super::output::Exit;
use crate::error::stop;
use crate::project::Scrubber;
use crate::recheck::Locked;
use crate::spec::{Field, Section, Tracker};
use crate::text::quote;

#[derive(Args)]
pub(super) struct Draft {
    /// An id, a title or a part of one
    entry: String,
}

impl Draft {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let project = context.project()?;
        let account = project.account_of(Some(Tracker::Upstream));
        let record = account.find(&self.entry)?;
        if let Some(link) = record.value(Field::Link).filter(|_| record.is_filed()) {
            return Err(stop(
                format!("{} is filed already, as {}", quote(&record.title, 80), quote(link, 200)),
                "add to that report instead",
            ));
        }
        let (scrubber, secrets, locked) =
            (Scrubber::new(&project), project.secrets(), Locked::read(&project));
        let public = |text: &str| secrets.redact(&scrubber.scrub(text));
        let version = record
            .value(Field::LockedVersion)
            .map(str::to_owned)
            .or_else(|| Some(locked.of(&record.ledger.name)?.1.to_string()));
        let (kind, lead, gaps): (_, _, &[&str]) = match record.section {
            Some(Section::Opportunity) => (
                "pull request",
                "What this adds",
                &["Why others would want it", "How it was tested"],
            ),
            Some(Section::Bug) | None => {
                ("issue", "What happens", &["What was expected", "How to reproduce it"])
            }
            Some(_) => ("issue", "What is missing", &["What it could look like"]),
        };
        let known = [
            (lead, Some(public(&record.body()))),
            ("Version", version),
            ("Workaround", record.explanation(Field::Workaround).map(public)),
        ];
        let mut sections: Vec<String> = known
            .into_iter()
            .filter_map(|(heading, text)| Some(format!("## {heading}\n\n{}\n", text?)))
            .collect();
        sections.splice(1..1, gaps.iter().map(|heading| format!("## {heading}\n\nTO FILL IN\n")));
        let (title, body) = (public(&record.title), sections.join("\n"));
        context.out.print(&json!({ "id": record.id, "package": record.ledger.subject(), "kind": kind, "title": title, "body": body }), |page| {
            page.heading(format!("Draft {kind} for {}: {title}", record.ledger.subject()));
            page.line(format!("\n{body}"));
        })
    }
}
