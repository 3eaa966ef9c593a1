//! An entry made fit for other projects: the mechanical part of that.

use std::sync::LazyLock;

use anyhow::Result;
use regex::{Captures, Regex};
use serde::Serialize;

use super::call::{Read, Search};
use super::lookup::Subject;
use super::section::bullet;
use crate::base::text::{join, pattern};
use crate::entries::{Masked, Scrubber};
use crate::ledger::Record;
use crate::markdown::inline;
use crate::project::{Account, Project};
use crate::rules::eligibility;
use crate::spec::{FIELD_SEPARATOR, Field, Mark, PROMOTED_FIELDS, Section, Term};

#[derive(Serialize)]
pub(crate) struct Candidates<'a> {
    pub(crate) entries: Vec<Candidate<'a>>,
    /// How many of those looked at are promoted already.
    #[serde(skip)]
    pub(crate) promoted: usize,
}

impl<'a> Candidates<'a> {
    /// Among the open entries, or else only `entry`.
    pub(crate) fn of(project: &Project, account: &'a Account, entry: Option<&str>) -> Result<Self> {
        let records = match entry {
            Some(entry) => vec![account.find(entry)?],
            None => account.open().collect(),
        };
        let generaliser = Generaliser::new(project);
        Ok(Self {
            entries: records.iter().filter_map(|record| generaliser.candidate(*record)).collect(),
            promoted: records.iter().filter(|record| record.has_mark(Mark::Promoted)).count(),
        })
    }
}

#[derive(Serialize)]
pub(crate) struct Candidate<'a> {
    #[serde(flatten)]
    pub(crate) record: Record<'a>,
    pub(crate) subject: String,
    /// The arguments of `read_note`, where the registry names the note.
    pub(crate) read: Option<Read>,
    pub(crate) search: Search,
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
        let subject = Subject::of(self.project, record);
        let text = self.text(record);
        Some(Candidate {
            record,
            read: subject.registered_note.as_deref().map(Read::of),
            search: subject.search(),
            draft: bullet('-', &self.entry(record, &text)),
            text,
            warnings: caveat.into_iter().chain(subject.legacy_warning()).collect(),
            subject: subject.name,
        })
    }

    /// The title in a note. It is never reworded, since it is what finds the entry again.
    pub(crate) fn title(&self, title: &str) -> String {
        inert(&self.scrubber.scrub_title(title))
    }

    /// Each title that a note may have the entry under.
    pub(super) fn titles(&self, record: Record) -> Vec<String> {
        let mut titles = vec![self.title(&record.title), record.title.clone()];
        // Notes also hold entries whose titles lost their numbers when they were promoted.
        if record.has_mark(Mark::Promoted) {
            titles.push(self.prose(&record.title));
        }
        titles
    }

    pub(super) fn prose(&self, text: &str) -> String {
        inert(&self.scrubber.scrub(text))
    }

    pub(crate) fn text(&self, record: Record) -> String {
        let mut parts = vec![record.body()];
        if let Some(reason) = record.value(Field::Reason) {
            parts.push(reason.to_owned());
        }
        if let Some(idea) = record.explanation(Field::Workaround) {
            parts.push(format!("To get round it: {idea}."));
        }
        self.prose(&parts.join("\n"))
    }

    /// The bullet without its marker.
    pub(crate) fn entry(&self, record: Record, text: &str) -> String {
        let title = inline::escape_title(&self.title(&record.title));
        let fields = promoted_fields(record).join(FIELD_SEPARATOR);
        inert_between(&format!("**{title}** —"), text, &fields)
    }
}

fn promoted_fields(record: Record) -> Vec<String> {
    let mut kept = PROMOTED_FIELDS.to_vec();
    if record.term(Field::Ownership) == Some(Term::Shared)
        && record.section != Some(Section::Opportunity)
    {
        kept.push(Field::Ownership);
    }
    let mut fields = Vec::new();
    if record.is_filed()
        && let Some(link) = record.value(Field::Link)
    {
        fields.push(format!("Upstream: {}", as_urls(link)));
    }
    for field in kept {
        if let Some(term) = record.term(field) {
            fields.push(format!("{}: {}", field.label, term.word));
        }
    }
    fields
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

/// `text` made inert between `head` and `tail`, neither of which may share a line with a fence.
fn inert_between(head: &str, text: &str, tail: &str) -> String {
    let mut masked = inert_masked(text);
    masked.prose = format!("{head} {} {tail}", masked.prose);
    masked.restore()
}

/// Prose that Basic Memory takes for neither an observation (`#tag`) nor a relation (`[[x]]`), on
/// one line but for fenced code.
fn inert(text: &str) -> String {
    inert_masked(text).restore()
}

fn inert_masked(text: &str) -> Masked {
    static TAG: LazyLock<Regex> = LazyLock::new(|| pattern(r"(^|\s)#(?:(\d+)|(\S*))"));
    let mut masked = Masked::of(text);
    let line = join(masked.prose.split_whitespace(), " ");
    let untagged = TAG.replace_all(&line, |found: &Captures| match found.get(2) {
        Some(number) => format!("{}no. {}", &found[1], number.as_str()),
        None => format!("{}\\#{}", &found[1], &found[3]),
    });
    masked.prose = untagged.replace("[[", "[ [").replace("[[", "[ [");
    for code in &mut masked.code {
        if !code.is_fenced {
            code.text = inline::unwrap(&code.text);
        }
    }
    masked
}
