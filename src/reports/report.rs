//! An entry as the start of an issue or pull request, without local details.

use anyhow::Result;
use serde::Serialize;

use crate::base::error::stop;
use crate::base::text::quote;
use crate::entries::Scrubber;
use crate::ledger::Record;
use crate::project::{Locked, Project};
use crate::spec::{Field, Section};

#[derive(Serialize)]
pub(crate) struct Report<'a> {
    id: &'a str,
    pub(crate) package: &'a str,
    pub(crate) kind: &'static str,
    pub(crate) title: String,
    pub(crate) body: String,
}

impl<'a> Report<'a> {
    pub(crate) fn of(project: &Project, record: Record<'a>) -> Result<Self> {
        if let Some(link) = record.value(Field::Link).filter(|_| record.is_filed()) {
            return Err(stop(
                format!("{} is filed already, as {}", quote(&record.title, 80), quote(link, 200)),
                "add to that report instead",
            ));
        }
        let (scrubber, secrets, locked) =
            (Scrubber::new(project), project.secrets(), Locked::read(project));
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
        Ok(Self { id: &record.entry.id, package: record.ledger.subject(), kind, title, body })
    }
}
