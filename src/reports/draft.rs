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
pub(crate) struct IssueDraft<'a> {
    id: &'a str,
    pub(crate) package: &'a str,
    pub(crate) kind: &'static str,
    pub(crate) title: String,
    pub(crate) body: String,
}

impl<'a> IssueDraft<'a> {
    pub(crate) fn of(project: &Project, record: Record<'a>) -> Result<Self> {
        if let Some(link) = record.filed_as() {
            return Err(stop(
                format!("{} is filed already, as {}", quote(&record.title, 80), quote(link, 200)),
                "add to that report instead",
            ));
        }
        let scrubber = Scrubber::new(project);
        let secrets = project.secrets();
        let public = |text: &str| secrets.redact(&scrubber.scrub(text));
        let version = record
            .value(Field::LockedVersion)
            .map(str::to_owned)
            .or_else(|| locked_version(project, record));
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
        let section = |heading: &str, text: &str| format!("## {heading}\n\n{text}\n");
        let mut sections = vec![section(lead, &public(&record.body()))];
        for heading in gaps {
            sections.push(section(heading, "TO FILL IN"));
        }
        if let Some(version) = version {
            sections.push(section("Version", &version));
        }
        if let Some(workaround) = record.explanation(Field::Workaround) {
            sections.push(section("Workaround", &public(workaround)));
        }
        let title = secrets.redact(&scrubber.scrub_title(&record.title));
        let body = sections.join("\n");
        Ok(Self { id: &record.entry.id, package: record.ledger.subject(), kind, title, body })
    }
}

fn locked_version(project: &Project, record: Record) -> Option<String> {
    match &Locked::read(project).candidates(record.ledger.subject())[..] {
        [only] => Some(only.versions.to_string()),
        _ => None,
    }
}
