//! Turns findings into entries.

use anyhow::Result;
use chrono::NaiveDate;
use serde::Serialize;

use super::age::Birth;
use super::cause::Cause;
use super::finding::Finding;
use super::places::Place;
use super::survey::Survey;
use crate::base::error::fail;
use crate::base::text::join;
use crate::entries;
use crate::git::Repository;
use crate::ledger::{Draft, OwnedRecord, Record};
use crate::project::{Account, Writer};
use crate::spec::{Field, Section};
use crate::upstream::Reach;

/// What the user says of the new entries.
pub(crate) struct Wording {
    /// With a title, all the findings make one entry.
    pub(crate) title: Option<String>,
    pub(crate) body: Option<String>,
    pub(crate) section: Section,
    pub(crate) package: Option<String>,
    /// Each is `FIELD=VALUE`.
    pub(crate) assignments: Vec<String>,
    pub(crate) today: NaiveDate,
}

#[derive(Default, Serialize)]
pub(crate) struct Adopted {
    pub(crate) adopted: Vec<Adoption>,
    pub(crate) notes: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Adoption {
    pub(crate) entry: OwnedRecord,
    /// Otherwise the entry was there, and only learnt of the places.
    pub(crate) created: bool,
    pub(crate) findings: Vec<Finding>,
}

pub(crate) fn adopt(
    writer: &mut Writer,
    account: &Account,
    ids: &[String],
    wording: &Wording,
) -> Result<Adopted> {
    if !wording.section.fields.contains(&Field::Places) {
        return Err(fail(
            format!("{} is a section about a sibling", wording.section.key),
            format!("choose one about a dependency, such as {}", Section::Bug.key),
        ));
    }
    let survey = Survey::of(&writer.project, account, Reach::Offline)?;
    let mut outcome = Adopted::default();
    for cause in Cause::all_of(&survey, ids, wording.title.is_some())? {
        let created = cause.entry().is_none();
        let entry = match cause.entry() {
            Some(id) => {
                if wording.says_anything() {
                    outcome.notes.push(format!(
                        "{id} keeps its words and fields; `upkin update` changes an entry."
                    ));
                }
                add_places(writer, account.find(id)?, &cause.findings)?
            }
            None => log(writer, &cause, wording, &mut outcome.notes)?,
        };
        let mut findings = cause.findings;
        for finding in &mut findings {
            finding.entry = Some(entry.get().id.clone());
        }
        outcome.adopted.push(Adoption { entry, created, findings });
    }
    let is_dated = outcome.adopted.iter().any(|adoption| adoption.created);
    if is_dated && writer.project.repository().is_some_and(Repository::is_shallow) {
        let note = "This clone is shallow, so a workaround may be older than its entry says.";
        outcome.notes.push(note.to_owned());
    }
    Ok(outcome)
}

impl Wording {
    fn says_anything(&self) -> bool {
        self.title.is_some() || self.body.is_some() || !self.assignments.is_empty()
    }
}

fn log(
    writer: &mut Writer,
    cause: &Cause,
    wording: &Wording,
    notes: &mut Vec<String>,
) -> Result<OwnedRecord> {
    let subject = match &wording.package {
        Some(package) => package.clone(),
        None => cause.subject()?,
    };
    let birth = Birth::of(&writer.project, &cause.findings)?;
    let day = birth.as_ref().map_or(wording.today, |birth| birth.day.min(wording.today));
    let title = wording.title.clone().unwrap_or_else(|| cause.title());
    let body = wording.body.clone().unwrap_or_else(|| cause.body());

    let mut draft = Draft::new(wording.section, &title, &body, day)?;
    if let Some(link) = cause.link() {
        draft.set(Field::Link, link.clone());
    }
    if let Some(birth) = &birth
        && let Some(versions) = birth.versions(&writer.project, &subject, cause.ecosystem())?
    {
        draft.set(Field::LockedVersion, versions.to_string());
    }
    let places = cause.findings.iter().map(|finding| Place::of(finding).to_string());
    draft.set(Field::Places, join(places, ", "));

    let draft = draft.with_fields(&wording.assignments)?;
    let (ledger, index, said) = entries::log(writer, &subject, draft, false)?;
    notes.extend(said);
    Ok(ledger.into_record(index))
}

/// Keeps whatever the field says already.
fn add_places(writer: &mut Writer, record: Record, findings: &[Finding]) -> Result<OwnedRecord> {
    let ledger = writer.latest(record.ledger.unchanged());
    let index = ledger.records().position(|other| other.id == record.id).ok_or_else(|| {
        fail(format!("{} changed meanwhile", record.id), "adopt the findings one at a time")
    })?;
    let record = ledger.record(index);
    let known = Place::recorded_in(record);
    let mut new = Vec::new();
    for place in findings.iter().map(Place::of) {
        if !known.iter().any(|old| old.path == place.path && old.fingerprint == place.fingerprint) {
            new.push(place.to_string());
        }
    }
    if new.is_empty() {
        return Ok(ledger.into_record(index));
    }
    let old = record.value(Field::Places).map(str::to_owned);
    let edited = ledger.set(&record, Field::Places, &join(old.into_iter().chain(new), ", "))?;
    writer.put(&edited)?;
    Ok(edited.into_record(index))
}
