//! Entries as they are read.

use serde::Serialize;

use crate::ledger::Record;
use crate::project::Account;

#[derive(Serialize)]
pub(crate) struct Listing<'a> {
    pub(crate) entries: Vec<Record<'a>>,
}

impl<'a> Listing<'a> {
    pub(crate) fn of(account: &'a Account, with_closed: bool) -> Self {
        Self { entries: account.records().filter(|record| with_closed || !record.closed).collect() }
    }
}

/// One entry, with its text as it stands in the file.
#[derive(Serialize)]
pub(crate) struct Shown<'a> {
    #[serde(flatten)]
    pub(crate) record: Record<'a>,
    pub(crate) text: &'a str,
}

impl<'a> Shown<'a> {
    pub(crate) fn of(record: Record<'a>) -> Self {
        Self { record, text: record.source() }
    }
}
