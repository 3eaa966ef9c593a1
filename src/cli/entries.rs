//! `list`, `show`, `log`, `update`, `resolve` and `draft`.

use anyhow::Result;
use clap::Args;
use serde::Serialize;
use serde_json::json;

use super::args::{Only, Preview, section_parser, text_or_stdin};
use super::context::Context;
use super::output::{DIM, Exit, GOOD, PLAIN, Page, warn_unreadable};
use crate::base::error::fail;
use crate::base::text::{quote, shorten};
use crate::entries::{self, Fate};
use crate::ledger::{Draft, Record, setting};
use crate::memory::Offer;
use crate::project::today;
use crate::reports::report::Report;
use crate::siblings;
use crate::spec::{Field, Mark, Section, Tracker};

#[derive(Serialize)]
pub(super) struct Entries<T> {
    pub(super) entries: Vec<T>,
}

/// An entry on one line.
pub(super) fn row(record: Record) -> String {
    format!("{}  {}: {}", record.id, record.ledger.subject(), record.title)
}

pub(super) fn dated_row(page: &mut Page, indent: &str, record: Record) {
    let date = record.date().map_or_else(|| "undated   ".to_owned(), |date| date.to_string());
    page.part(DIM, format!("{indent}{}  {date}  ", record.id)).part(PLAIN, &record.title);
    page.styled(DIM, if record.closed { " (closed)" } else { "" });
}

pub(super) fn place(record: Record) -> String {
    format!("{}:{}", record.file(), record.line)
}

#[derive(Args)]
pub(super) struct List {
    /// Include closed entries
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    only: Only,
}

impl List {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let account = context.project()?.account_of(self.only.tracker);
        warn_unreadable(&account);
        let list = Entries {
            entries: account.records().filter(|record| self.all || !record.closed).collect(),
        };
        context.out.print(&list, |page| {
            for group in list
                .entries
                .chunk_by(|one, next| (one.file(), one.heading()) == (next.file(), next.heading()))
            {
                page.heading(format!("{}: {}", group[0].file(), group[0].heading()));
                group.iter().for_each(|record| dated_row(page, "  ", *record));
            }
        })
    }
}

#[derive(Args)]
pub(super) struct Show {
    /// An id, a title or whole words of one
    entry: String,
}

impl Show {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let account = context.project()?.account();
        let record = account.find(&self.entry)?;
        let mut data = json!(record);
        data["text"] = record.source().into();
        context.out.print(&data, |page| {
            page.heading(format!("{}  {}  {}", record.id, place(record), record.heading()));
            page.line(record.source());
        })
    }
}

#[derive(Args)]
pub(super) struct Log {
    /// The package (`left-pad`, `@scope/name`, `brew:jq`) or the sibling
    subject: String,
    /// Also decides the tracker
    #[arg(long, ignore_case = true, value_parser = section_parser())]
    section: Section,
    /// A few words that tell the entry from the others
    #[arg(long, allow_hyphen_values = true)]
    title: String,
    /// The description; `-` reads standard input
    #[arg(long, allow_hyphen_values = true)]
    body: String,
    /// Give a field
    #[arg(long, value_name = "FIELD=VALUE")]
    set: Vec<String>,
    /// Log it in the sibling's git-ignored private file
    #[arg(long)]
    private: bool,
    #[command(flatten)]
    preview: Preview,
}

impl Log {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let today = today()?;
        let mut draft = Draft::new(self.section, &self.title, &text_or_stdin(self.body)?, today)?;
        for assignment in &self.set {
            let (field, value) = setting(assignment, self.section.fields, today)?;
            draft.set(field, value);
        }
        let mut writer = context.project()?.writer()?;
        let (ledger, index) = entries::log(&mut writer, &self.subject, draft, self.private)?;
        let record = ledger.record(index);
        let promotion = Offer::of(&writer.project, record, today);
        let notes: Vec<String> = siblings::reciprocity_note(&writer.project, record)
            .into_iter()
            .chain(siblings::known::similar_entries(&writer.project, record))
            .collect();
        context.out.commit(
            writer,
            self.preview,
            json!({ "entry": record, "notes": notes, "promotion": promotion }),
            |page| {
                page.styled(GOOD, format!("Logged {} at {}", record.id, place(record)));
                page.line(record.source());
                notes.iter().for_each(|note| page.line(note));
                let advice =
                    if promotion.offer { "offer promotion now" } else { "no promotion now" };
                page.styled(DIM, format!("With Basic Memory, {advice}: {}.", promotion.reason));
            },
        )
    }
}

#[derive(Args)]
pub(super) struct Update {
    /// An id, a title or whole words of one
    entry: String,
    /// An empty VALUE removes the field. A bare word keeps the explanation after the old one
    #[arg(long, value_name = "FIELD=VALUE", required = true)]
    set: Vec<String>,
    #[command(flatten)]
    preview: Preview,
}

impl Update {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let mut writer = context.project()?.writer()?;
        let account = writer.project.account();
        let before = account.find(&self.entry)?;
        let allowed: Vec<Field> = Field::all().filter(|&field| before.accepts(field)).collect();
        let index = before.ledger.index_of(&before);
        let mut ledger = before.ledger.unchanged();
        for assignment in &self.set {
            let (field, value) = setting(assignment, &allowed, today()?)?;
            ledger = ledger.set(&ledger.entries[index], field, &value)?;
        }
        writer.put(&ledger)?;
        let after = ledger.record(index);
        context.out.commit(
            writer,
            self.preview,
            json!({ "entry": after, "before": before }),
            |page| {
                page.styled(GOOD, format!("Updated {} at {}", after.id, place(after)));
                for field in Field::all().filter(|&field| before.value(field) != after.value(field))
                {
                    let [old, new] = [before.value(field), after.value(field)]
                        .map(|value| value.unwrap_or("(not set)"));
                    page.line(format!("  {}: {old} -> {new}", field.label));
                }
            },
        )
    }
}

#[derive(Args)]
pub(super) struct Resolve {
    /// An id, a title or whole words of one
    entry: String,
    /// Annotate the entry instead of removing it
    #[arg(long)]
    keep: bool,
    /// How it ended, for the commit message and the annotation
    #[arg(long, allow_hyphen_values = true)]
    note: Option<String>,
    #[command(flatten)]
    preview: Preview,
}

impl Resolve {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let mut writer = context.project()?.writer()?;
        let account = writer.project.account();
        let record = account.find(&self.entry)?;
        let (fate, text) = if self.keep {
            if record.closed {
                return Err(fail(
                    format!("{} is closed already", quote(&record.title, 80)),
                    "leave out --keep to remove it",
                ));
            }
            let note = self.note.as_ref().map(|note| format!(" — {note}")).unwrap_or_default();
            let annotated =
                record.ledger.annotate(&record, Mark::Resolved, &format!("{}{note}", today()?))?;
            writer.put(&annotated)?;
            (Fate::Kept, annotated.record(record.ledger.index_of(&record)).source().to_owned())
        } else {
            (entries::resolve(&mut writer, record)?, record.source().to_owned())
        };
        // A commit message would publish a private entry's title.
        let message = (!record.ledger.name.private).then(|| {
            let note = self
                .note
                .as_ref()
                .map(|note| format!(" ({})", shorten(note, 200)))
                .unwrap_or_default();
            format!("Resolve {}: {}{note}", record.ledger.subject(), record.title)
        });
        let data = json!({
            "entry": record,
            "text": text,
            "removed": !self.keep,
            "file_deleted": fate == Fate::Deleted,
            "commit_message": message,
        });
        context.out.commit(writer, self.preview, data, |page| {
            page.styled(
                GOOD,
                format!("{} {}:", if self.keep { "Annotated" } else { "Removed" }, place(record)),
            );
            page.line(&text);
            match fate {
                Fate::Kept => {}
                Fate::Deleted => {
                    page.line(format!("Deleted {}, which had no entries left.", record.file()))
                }
                Fate::KeptForItsText => page.line(format!(
                    "Kept {}: it has no entries left, but holds other text.",
                    record.file()
                )),
            }
            page.list("Suggested commit message", message);
        })
    }
}

#[derive(Args)]
pub(super) struct DraftReport {
    /// An id, a title or whole words of one
    entry: String,
}

impl DraftReport {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let project = context.project()?;
        let account = project.account_of(Some(Tracker::Upstream));
        let report = Report::of(&project, account.find(&self.entry)?)?;
        context.out.print(&report, |page| {
            page.heading(format!("Draft {} for {}: {}", report.kind, report.package, report.title));
            page.line(format!("\n{}", report.body));
        })
    }
}
