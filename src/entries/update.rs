//! Sets an entry's fields.

use anyhow::Result;
use chrono::NaiveDate;
use serde::Serialize;

use crate::ledger::{OwnedRecord, Record, setting};
use crate::project::Writer;
use crate::spec::Field;

#[derive(Serialize)]
pub(crate) struct Updated<'a> {
    pub(crate) entry: OwnedRecord,
    pub(crate) before: Record<'a>,
}

/// Each assignment is `FIELD=VALUE`.
pub(crate) fn update<'a>(
    writer: &mut Writer,
    before: Record<'a>,
    assignments: &[String],
    today: NaiveDate,
) -> Result<Updated<'a>> {
    let allowed: Vec<Field> = Field::all().filter(|&field| before.accepts(field)).collect();
    let index = before.ledger.index_of(&before);
    let mut ledger = before.ledger.unchanged();
    for assignment in assignments {
        let (field, value) = setting(assignment, &allowed, today)?;
        ledger = ledger.set(&ledger.entries[index], field, &value)?;
    }
    writer.put(&ledger)?;
    Ok(Updated { entry: ledger.into_record(index), before })
}
