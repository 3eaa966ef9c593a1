//! Changes an entry: its words, its fields, its section or its package.

use anyhow::Result;
use chrono::NaiveDate;
use serde::Serialize;

use super::fate::{Fate, fate};
use super::log::ledger_for;
use crate::base::error::fail;
use crate::ledger::{Ledger, OwnedRecord, Record, setting};
use crate::project::Writer;
use crate::spec::{Field, Section};

/// What is `None` stays.
pub(crate) struct Amendment<'a> {
    pub(crate) title: Option<&'a str>,
    pub(crate) body: Option<&'a str>,
    pub(crate) append: Option<&'a str>,
    pub(crate) section: Option<Section>,
    pub(crate) package: Option<&'a str>,
    /// Each is `FIELD=VALUE`.
    pub(crate) assignments: &'a [String],
    pub(crate) today: NaiveDate,
}

#[derive(Serialize)]
pub(crate) struct Updated<'a> {
    pub(crate) entry: OwnedRecord,
    pub(crate) before: Record<'a>,
    /// The `--set` keys of the fields that it still has, but that do not apply where it is now.
    pub(crate) misplaced_fields: Vec<String>,
    /// Whether it was the last in its old file.
    pub(crate) file_deleted: bool,
}

pub(crate) fn update<'a>(
    writer: &mut Writer,
    before: Record<'a>,
    amendment: &Amendment,
) -> Result<Updated<'a>> {
    let index = before.ledger.index_of(&before);
    let reworded = reword(before.ledger.unchanged(), index, amendment)?;
    let (moved, index, file_deleted) = relocate(writer, reworded, index, amendment)?;
    let ledger = set_fields(moved, index, amendment)?;
    writer.put(&ledger)?;
    let misplaced_fields = misplaced(before, ledger.record(index));
    Ok(Updated { entry: ledger.into_record(index), before, misplaced_fields, file_deleted })
}

fn reword(mut ledger: Ledger, index: usize, amendment: &Amendment) -> Result<Ledger> {
    if let Some(title) = amendment.title {
        ledger = ledger.retitle(&ledger.entries[index], title)?;
    }
    if let Some(body) = amendment.body {
        ledger = ledger.replace_body(&ledger.entries[index], body)?;
    }
    if let Some(text) = amendment.append {
        ledger = ledger.append_to_body(&ledger.entries[index], text)?;
    }
    Ok(ledger)
}

/// The file that holds the entry afterwards, its index there, and whether the file that it left is deleted.
fn relocate(
    writer: &mut Writer,
    ledger: Ledger,
    index: usize,
    amendment: &Amendment,
) -> Result<(Ledger, usize, bool)> {
    let record = ledger.record(index);
    if amendment.package.is_none()
        && amendment.section.is_none_or(|new| Some(new) == record.section)
    {
        return Ok((ledger, index, false));
    }
    let Some(section) = amendment.section.or(record.section) else {
        return Err(fail("the entry stands in no section", "give --section as well"));
    };
    let target = match amendment.package {
        Some(package) => {
            Some(ledger_for(&writer.project, section.tracker, package, ledger.name.private)?)
        }
        None if section.tracker == ledger.name.tracker => None,
        None => {
            let message =
                format!("{} is a section about a {}", section.key, section.tracker.subject);
            return Err(fail(message, "give its name with --package as well"));
        }
    };
    let emptied = ledger.remove(&record, None)?;
    let Some(target) = target.filter(|target| target.name.path != ledger.name.path) else {
        let (moved, index) = emptied.take_in(record, section)?;
        return Ok((moved, index, false));
    };
    let (moved, index) = target.take_in(record, section)?;
    let is_deleted = fate(&writer.project, &emptied)? == Fate::Deleted;
    writer.stage(&emptied.name.path, (!is_deleted).then_some(&emptied.text))?;
    Ok((moved, index, is_deleted))
}

fn set_fields(mut ledger: Ledger, index: usize, amendment: &Amendment) -> Result<Ledger> {
    let allowed: Vec<Field> =
        Field::all().filter(|&field| ledger.record(index).accepts(field)).collect();
    let was_filed = ledger.entries[index].is_filed();
    for assignment in amendment.assignments {
        let (field, value) = setting(assignment, &allowed, amendment.today)?;
        ledger = ledger.set(&ledger.entries[index], field, &value)?;
    }
    // An opportunity's wait for its merge starts now, not when it was logged.
    let entry = &ledger.entries[index];
    let is_submitted_now =
        !was_filed && entry.is_filed() && entry.value(Field::Submitted).is_none();
    if is_submitted_now && entry.section == Some(Section::Opportunity) {
        return ledger.set(entry, Field::Submitted, &amendment.today.to_string());
    }
    Ok(ledger)
}

fn misplaced(before: Record, after: Record) -> Vec<String> {
    let mut keys = Vec::new();
    for field in Field::all().filter(|field| after.value(*field).is_some()) {
        let left_its_section = before.section != after.section
            && after.section.is_some_and(|section| !section.fields.contains(&field));
        let is_of_old_package = before.file() != after.file()
            && field == Field::LockedVersion
            && before.value(field) == after.value(field);
        if left_its_section || is_of_old_package {
            keys.push(field.key());
        }
    }
    keys
}
