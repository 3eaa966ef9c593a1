//! Ends an entry: removes it, or annotates it.

use anyhow::Result;
use chrono::NaiveDate;
use serde::{Serialize, Serializer};

use super::fate::{Fate, fate};
use crate::base::encoding::decode;
use crate::base::error::fail;
use crate::base::text::{quote, shorten};
use crate::ledger::{Ledger, Record};
use crate::markdown::outline::overly_nested;
use crate::project::{Project, Writer};
use crate::spec::Mark;

pub(crate) struct Ending<'a> {
    /// Whether the entry stays, with an annotation.
    pub(crate) keep: bool,
    pub(crate) note: Option<&'a str>,
    pub(crate) today: NaiveDate,
}

#[derive(Serialize)]
pub(crate) struct Resolved<'a> {
    pub(crate) entry: Record<'a>,
    /// What was removed, or the entry with its annotation.
    pub(crate) text: String,
    pub(crate) removed: bool,
    #[serde(rename = "file_deleted", serialize_with = "is_deleted")]
    pub(crate) fate: Fate,
    pub(crate) commit_message: Option<String>,
}

fn is_deleted<S: Serializer>(fate: &Fate, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bool(*fate == Fate::Deleted)
}

pub(crate) fn resolve<'a>(
    writer: &mut Writer,
    entry: Record<'a>,
    ending: &Ending,
) -> Result<Resolved<'a>> {
    let commit_message = commit_message(&writer.project, entry, ending.note);
    if ending.keep {
        let text = annotate(writer, entry, ending)?;
        return Ok(Resolved { entry, text, removed: false, fate: Fate::Kept, commit_message });
    }
    let fate = remove(writer, entry)?;
    Ok(Resolved { entry, text: entry.source().to_owned(), removed: true, fate, commit_message })
}

/// Gives the entry's new text.
fn annotate(writer: &mut Writer, record: Record, ending: &Ending) -> Result<String> {
    if record.closed {
        return Err(fail(
            format!("{} is closed already", quote(&record.title, 80)),
            "leave out --keep to remove it",
        ));
    }
    let detail = match ending.note {
        Some(note) => format!("{} — {note}", ending.today),
        None => ending.today.to_string(),
    };
    let annotated = record.ledger.annotate(&record, Mark::Resolved, &detail)?;
    writer.put(&annotated)?;
    Ok(annotated.record(record.ledger.index_of(&record)).source().to_owned())
}

fn remove(writer: &mut Writer, record: Record) -> Result<Fate> {
    // It only tells how an emptied section is to look, so git's failure stops nothing.
    let committed = committed(&writer.project, record.ledger).unwrap_or(None);
    let edited = record.ledger.remove(&record, committed.as_ref())?;
    let fate = fate(&writer.project, &edited)?;
    if fate == Fate::Deleted {
        writer.stage(&edited.name.path, None)?;
    } else {
        writer.put(&edited)?;
    }
    Ok(fate)
}

/// `None` for a private entry, whose title a commit would publish.
fn commit_message(project: &Project, record: Record, note: Option<&str>) -> Option<String> {
    if record.ledger.name.private {
        return None;
    }
    let secrets = project.secrets();
    let mut message =
        secrets.redact(&format!("Resolve {}: {}", record.ledger.subject(), record.title));
    if let Some(note) = note {
        // Redacted first, since a name that is cut short would not be found.
        let note = secrets.redact(&shorten(note, usize::MAX));
        message += &format!(" ({})", shorten(&note, 200));
    }
    Some(message)
}

/// The file as HEAD has it.
fn committed(project: &Project, ledger: &Ledger) -> Result<Option<Ledger>> {
    let Some(repository) = project.repository() else { return Ok(None) };
    let Some(head) = repository.head()? else { return Ok(None) };
    let Some(bytes) = repository.file_at(&head, &project.repo_path(&ledger.name.path))? else {
        return Ok(None);
    };
    let (text, _) = decode(bytes)?;
    if overly_nested(&text).is_some() {
        return Ok(None);
    }
    Ok(Some(Ledger::parse(ledger.name.clone(), text)))
}
