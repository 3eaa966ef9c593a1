//! What a merge by hand loses. Git leaves a field line that two new entries have in common outside
//! the markers, so whoever keeps both sides gives it to the second entry alone.

use crate::ledger::entry::Entry;
use crate::ledger::model::Ledger;
use crate::ledger::problem::{Level, Problem};
use crate::ledger::style::Style;

impl Ledger {
    /// With `merged`, the merge by entries, a loss is known. Without, it is told by its trace.
    pub(crate) fn lost_fields(&self, merged: Option<&Self>) -> Vec<Problem> {
        if self.has_conflict() {
            return Vec::new();
        }
        let is_tight = Style::of(self).tight;
        let mut problems = Vec::new();
        for (index, entry) in self.entries.iter().enumerate() {
            if entry.closed || has_field_line(entry) {
                continue;
            }
            let is_lost = match merged {
                Some(merged) => {
                    merged.open().any(|twin| twin.title == entry.title && has_field_line(&twin))
                }
                None => !is_tight && self.runs_into_next(index),
            };
            if is_lost {
                let message = "this entry seems to have lost its fields in a merge".to_owned();
                let hint = format!("set them again with `upkin update {}`", entry.id);
                problems.push(self.problem(Level::Warning, entry.span.start, message, hint));
            }
        }
        problems
    }

    /// Whether an entry with fields starts on the very next line.
    fn runs_into_next(&self, index: usize) -> bool {
        let last_line = self.outline.line(self.entries[index].span.end);
        let next = self.entries.get(index + 1);
        next.is_some_and(|next| next.line == last_line + 1 && has_field_line(next))
    }
}

fn has_field_line(entry: &Entry) -> bool {
    entry.fields.iter().any(|found| !found.is_tag)
}
