//! Records that an entry still holds in the version that is locked now.

use anyhow::Result;
use serde::Serialize;

use super::movement::moved;
use crate::base::error::fail;
use crate::base::text::quote;
use crate::ledger::Record;
use crate::package::Versions;
use crate::project::{Account, Locked, Project, Writer};
use crate::spec::Field;

#[derive(Serialize)]
pub(crate) struct Confirmed<'a> {
    pub(crate) entry: Record<'a>,
    pub(crate) versions: Versions,
}

pub(crate) fn confirm<'a>(
    writer: &mut Writer,
    account: &'a Account,
    entry: &str,
) -> Result<Confirmed<'a>> {
    let record = account.find(entry)?;
    let versions = versions_now(&writer.project, account, record)?;
    writer.put(&record.ledger.set(&record, Field::LockedVersion, &versions.to_string())?)?;
    Ok(Confirmed { entry: record, versions })
}

/// Empty for a dependency that was locked once and is gone.
fn versions_now(project: &Project, account: &Account, record: Record) -> Result<Versions> {
    let locked = Locked::read(project);
    if let Some((_, versions)) = locked.of(&record.ledger.name) {
        return Ok(versions.clone());
    }
    if moved(project, account, &locked).iter().any(|moved| moved.record.id == record.id) {
        return Ok(Versions::default());
    }
    let hint = match locked.unreadable.first() {
        Some(reason) => reason,
        None => "only a locked dependency has a version to confirm",
    };
    Err(fail(format!("no lock file has {}", quote(record.ledger.subject(), 60)), hint))
}
