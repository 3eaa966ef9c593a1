//! Records that an entry still holds in the version that is locked now.

use anyhow::Result;
use serde::Serialize;

use super::standing::Survey;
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
    let versions = versions_now(&writer.project, record)?;
    writer.put(&record.ledger.set(&record, Field::LockedVersion, &versions.to_string())?)?;
    Ok(Confirmed { entry: record, versions })
}

/// Empty for a dependency that was locked once and is gone.
fn versions_now(project: &Project, record: Record) -> Result<Versions> {
    let locked = Locked::read(project);
    let mut survey = Survey::new(project, &locked);
    let standing = survey.standing(record);
    if let Some(dependency) = standing.dependency {
        return Ok(dependency.versions);
    }
    if standing.moved.is_some() {
        return Ok(Versions::default());
    }
    let reason = survey.into_notes().pop();
    let hint = reason.as_deref().unwrap_or("only a locked dependency has a version to confirm");
    Err(fail(
        format!("no lock file has a version for {}", quote(record.ledger.subject(), 60)),
        hint,
    ))
}
