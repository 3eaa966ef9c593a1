//! An entry made fit for other projects: the mechanical part of that, and when to offer it.

use std::sync::LazyLock;

use chrono::NaiveDate;
use regex::{Captures, Regex};
use serde::Serialize;
use serde_json::{Value, json};

use super::Subject;
use crate::base::text::{join, pattern};
use crate::entries::Scrubber;
use crate::ledger::{Ledger, Record};
use crate::markdown::inline;
use crate::project::Project;
use crate::rules::{eligibility, offers_promotion};
use crate::spec::{FIELD_SEPARATOR, Field, PROMOTED_FIELDS, Section, Tempo, Term, Tracker};

#[derive(Serialize)]
pub(crate) struct Candidate<'a> {
    #[serde(flatten)]
    pub(crate) record: Record<'a>,
    pub(crate) subject: String,
    /// The arguments of `read_note`, where the registry names the note.
    pub(crate) read: Option<Value>,
    pub(crate) search: Value,
    /// The part of the draft that the model rewords.
    pub(crate) text: String,
    pub(crate) draft: String,
    pub(crate) warnings: Vec<String>,
}

pub(crate) struct Generaliser<'a> {
    project: &'a Project,
    scrubber: Scrubber<'a>,
}

impl<'a> Generaliser<'a> {
    pub(crate) fn new(project: &'a Project) -> Self {
        Self { project, scrubber: Scrubber::new(project) }
    }

    pub(crate) fn candidate<'r>(&self, record: Record<'r>) -> Option<Candidate<'r>> {
        let caveat = eligibility(record)?.caveat.map(str::to_owned);
        let subject =
            Subject::new(self.project, record.ledger.name.tracker, record.ledger.subject());
        let text = self.text(record);
        Some(Candidate {
            record,
            read: subject
                .registered_note
                .as_ref()
                .map(|note| json!({ "identifier": note, "output_format": "json" })),
            search: subject.search(),
            draft: format!("- {}", self.entry(record, &text)),
            text,
            warnings: caveat.into_iter().chain(subject.legacy_warning()).collect(),
            subject: subject.name,
        })
    }

    /// The title in a note. It is never reworded, since it is what finds the entry again.
    pub(crate) fn title(&self, title: &str) -> String {
        Some(inert(&self.scrubber.scrub(title)))
            .filter(|title| !title.is_empty())
            .unwrap_or_else(|| inert(title))
    }

    pub(crate) fn text(&self, record: Record) -> String {
        let idea =
            record.explanation(Field::Workaround).map(|idea| format!("To get round it: {idea}."));
        let reason = record.value(Field::Reason).map(str::to_owned);
        inert(
            &self
                .scrubber
                .scrub(&join([Some(record.body()), reason, idea].into_iter().flatten(), " ")),
        )
    }

    /// The bullet without its marker.
    pub(crate) fn entry(&self, record: Record, text: &str) -> String {
        let shared = record.term(Field::Ownership) == Some(Term::Shared)
            && record.section != Some(Section::Opportunity);
        let kept = PROMOTED_FIELDS.iter().copied().chain(shared.then_some(Field::Ownership));
        let fields =
            kept.filter_map(|field| Some(format!("{}: {}", field.label, record.term(field)?.word)));
        let link = record
            .value(Field::Link)
            .filter(|_| record.is_filed())
            .map(|link| format!("Upstream: {}", as_urls(link)));
        let tail = join(link.into_iter().chain(fields), FIELD_SEPARATOR);
        let entry = format!(
            "**{}** — {} {tail}",
            inline::escape_title(&self.title(&record.title)),
            inert(text)
        );
        entry.trim_end().to_owned()
    }
}

/// Links as bare URLs, which hold no `#123` for Basic Memory to take for a tag.
pub(crate) fn as_urls(link: &str) -> String {
    static MARKDOWN: LazyLock<Regex> = LazyLock::new(|| pattern(r"\[[^\]]*\]\(([^)\s]+)\)"));
    static SHORT: LazyLock<Regex> = LazyLock::new(|| pattern(r"(^|\s)([\w.-]+/[\w.-]+)#(\d+)"));
    inert(
        &SHORT
            .replace_all(&MARKDOWN.replace_all(link, "$1"), "${1}https://github.com/$2/issues/$3"),
    )
}

/// One line that Basic Memory takes for neither an observation (`#tag`) nor a relation (`[[x]]`).
fn inert(text: &str) -> String {
    static TAG: LazyLock<Regex> = LazyLock::new(|| pattern(r"(^|\s)#(?:(\d+)|(\S*))"));
    let line = join(text.split_whitespace(), " ").replace(|c: char| c.is_control(), "");
    let untagged = TAG.replace_all(&line, |found: &Captures| match found.get(2) {
        Some(number) => format!("{}no. {}", &found[1], number.as_str()),
        None => format!("{}\\#{}", &found[1], &found[3]),
    });
    untagged.replace("[[", "[ [").replace("[[", "[ [")
}

/// Whether to offer promotion right after `log`.
#[derive(Serialize)]
pub(crate) struct Offer {
    pub(crate) offer: bool,
    pub(crate) reason: String,
}

impl Offer {
    /// `project` does not have the entry on disk yet.
    pub(crate) fn of(project: &Project, record: Record, today: NaiveDate) -> Self {
        let tracker = record.ledger.name.tracker;
        let is_first = || {
            tracker == Tracker::Synergy
                && project
                    .account_of(Some(tracker))
                    .ledgers
                    .iter()
                    .flat_map(Ledger::records)
                    .next()
                    .is_none()
        };
        let (offer, reason) = match project.tempo(today) {
            _ if eligibility(record).is_none() => (false, "it is not promotable".to_owned()),
            Some(tempo)
                if offers_promotion(record, tempo) && project.has_commits() && !is_first() =>
            {
                let fading =
                    tempo == Tempo::Dormant && record.section == Some(Section::Opportunity);
                let more = if fading {
                    ", and a contribution gets harder to merge as upstream moves on"
                } else {
                    ""
                };
                (
                    true,
                    format!("in a {} repository it could sit unread for months{more}", tempo.name),
                )
            }
            _ => (false, "it can be promoted at the next sprint's end".to_owned()),
        };
        Self { offer, reason }
    }
}
