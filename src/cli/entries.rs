//! How an entry is shown, whichever command shows it.

use super::output::{DIM, PLAIN, Page};
use crate::ledger::Record;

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
