//! Marks an entry as promoted, once its note confirms that.

use std::time::Duration;

use anyhow::Result;
use chrono::NaiveDate;
use serde::Serialize;

use super::draft::Generaliser;
use super::lookup::{Choice, Subject};
use super::supplied::{Origin, Source, deferred};
use crate::base::text::quote;
use crate::ledger::Record;
use crate::project::{Project, Writer};
use crate::spec::Mark;

/// A note's file lags an edit by a moment.
const LOOKS_AT_A_FILE: u32 = 10;
const PAUSE: Duration = Duration::from_millis(100);

#[derive(Serialize)]
pub(crate) struct Marked<'a> {
    pub(crate) entry: Record<'a>,
}

/// Gives the entry's id. It may wait, so call it before taking the project's lock.
pub(crate) fn await_confirmation(
    project: &Project,
    entry: &str,
    source: &Source,
) -> Result<String> {
    let account = project.account();
    let record = account.find(entry)?;
    let subject = Subject::of(project, record);
    let titles = Generaliser::new(project).titles(record);
    let looks = if matches!(source.origin, Origin::Files(_)) { LOOKS_AT_A_FILE } else { 1 };
    for look in 0..looks {
        if look > 0 {
            std::thread::sleep(PAUSE);
        }
        if let Choice::Note(note) = subject.choose(&source.read()?.notes, source.chosen)
            && note.confirms(subject.tracker, &titles)
        {
            return Ok(record.id.clone());
        }
    }
    Err(deferred(&format!("no note of {} holds {}", subject.name, quote(&titles[0], 80))))
}

pub(crate) fn mark<'a>(
    writer: &mut Writer,
    record: Record<'a>,
    today: NaiveDate,
) -> Result<Marked<'a>> {
    if !record.has_mark(Mark::Promoted) {
        writer.put(&record.ledger.annotate(&record, Mark::Promoted, &today.to_string())?)?;
    }
    Ok(Marked { entry: record })
}
