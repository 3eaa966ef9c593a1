//! From what is asked and the notes at hand to a plan.

use anyhow::Result;
use chrono::NaiveDate;
use serde::Serialize;

use super::draft::{Generaliser, as_urls};
use super::lookup::{Choice, Subject};
use super::plan::{Plan, Planner};
use super::start::Introduction;
use super::supplied::Source;
use crate::base::error::{fail, stop};
use crate::base::text::quote;
use crate::ledger::Record;
use crate::project::Project;
use crate::rules::eligibility;
use crate::spec::{Ending, Mark, Section, Tracker};

/// A change to one entry of a subject's note.
pub(crate) struct Request {
    subject: Subject,
    /// As the note has it if it was promoted, and as it was written here.
    titles: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Planned {
    #[serde(flatten)]
    pub(crate) plan: Plan,
    pub(crate) warnings: Vec<String>,
    #[serde(skip)]
    pub(crate) subject: String,
}

impl Request {
    pub(crate) fn new(project: &Project, tracker: Tracker, subject: &str, title: &str) -> Self {
        Self {
            subject: Subject::new(project, tracker, subject),
            titles: vec![Generaliser::new(project).title(title), title.to_owned()],
        }
    }

    /// `text` is the approved wording, instead of the draft's. With an `introduction`, a package
    /// that has no note gets one.
    pub(crate) fn promote(
        project: &Project,
        entry: &str,
        text: Option<String>,
        introduction: Option<&Introduction>,
        source: &Source,
    ) -> Result<Planned> {
        let account = project.account();
        let record = account.find(entry)?;
        require_promotable(record)?;
        let generaliser = Generaliser::new(project);
        let text = text.unwrap_or_else(|| generaliser.text(record));
        let bullet = generaliser.entry(record, &text);
        project.secrets().forbid(&bullet)?;

        let tracker = record.ledger.name.tracker;
        let section = record.section.or(tracker.sections().next()).unwrap_or(Section::Bug);
        if introduction.is_some() && tracker != Tracker::Upstream {
            return Err(fail(
                "only a package's note can be started",
                "write the note about the two projects in Basic Memory, then promote the entry",
            ));
        }
        let request =
            Self { subject: Subject::of(project, record), titles: generaliser.titles(record) };
        let mut came_back = false;
        let mut planned = request.plan(source, |planner, titles| {
            let is_over = planner.has_as_over(titles);
            if is_over && record.closed {
                return Plan::AlreadyThere;
            }
            came_back = is_over;
            planner.promote(titles, section, &bullet)
        })?;
        if came_back {
            let warning =
                "the note has this as resolved; the edit adds it again, as having come back";
            planned.warnings.push(warning.to_owned());
        }
        if let Some(introduction) = introduction
            && matches!(planned.plan, Plan::NoNote)
        {
            let arguments = introduction.write(
                project,
                &planned.subject,
                section,
                &bullet,
                &source.memory_project,
            )?;
            planned.plan = Plan::Write { arguments };
        }
        Ok(planned)
    }

    pub(crate) fn annotate(
        self,
        ending: Ending,
        link: Option<&str>,
        today: NaiveDate,
        source: &Source,
    ) -> Result<Planned> {
        let link = link.map(as_urls);
        self.plan(source, |planner, titles| {
            planner.annotate(titles, ending, link.as_deref(), today)
        })
    }

    pub(crate) fn prune(self, source: &Source) -> Result<Planned> {
        self.plan(source, |planner, titles| planner.prune(titles))
    }

    fn plan(
        self,
        source: &Source,
        change: impl FnOnce(&Planner, &[&str]) -> Plan,
    ) -> Result<Planned> {
        let Self { subject, titles } = self;
        let supplied = source.read()?;
        let mut warnings = Vec::from_iter(subject.legacy_warning());
        warnings.extend(subject.stale_warning(&supplied.notes));
        let plan = match subject.choose(&supplied.notes, source.chosen) {
            Choice::Note(note) => {
                if note.checksum.is_none() {
                    let warning = "without a checksum, another writer's change can go unnoticed";
                    warnings.push(warning.to_owned());
                }
                let planner = note.planner(subject.tracker, &source.memory_project)?;
                let titles: Vec<&str> = titles.iter().map(String::as_str).collect();
                change(&planner, &titles)
            }
            Choice::None if supplied.has_more => {
                let message = "none of these hits is the note, and the search has more";
                return Err(stop(message, "pass its next page too"));
            }
            Choice::None => Plan::NoNote,
            Choice::Ambiguous(notes) => Plan::ambiguous(&notes),
        };
        Ok(Planned { plan, warnings, subject: subject.name })
    }
}

fn require_promotable(record: Record) -> Result<()> {
    let why = if record.ledger.name.private {
        "it is private"
    } else if eligibility(record).is_none() && !record.has_mark(Mark::Promoted) {
        "the rules leave it out"
    } else {
        return Ok(());
    };
    let message = format!("{} is not promotable: {why}", quote(&record.title, 80));
    Err(fail(message, "`upkin memory candidates` lists those that are"))
}
