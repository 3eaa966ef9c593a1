//! Merges an entry that both sides changed: each field, the head, the annotations and the body.

use super::three_way::pick;
use crate::ledger::entry::Entry;
use crate::ledger::model::Ledger;
use crate::ledger::record::Record;
use crate::markdown::Splice;
use crate::spec::Field;

/// A field as the merged entry is to have it.
struct Wanted<'a> {
    field: Field,
    value: Option<&'a str>,
    /// The value as its side wrote it.
    written: &'a str,
}

/// An entry's text, in four consecutive parts.
#[derive(Clone, Default)]
struct Parts {
    head: String,
    marks: String,
    body: String,
    fields: String,
    /// The words among the fields that belong to no field.
    remarks: String,
}

/// `None` is a clash. Without a `base`, both sides logged it.
pub(super) fn merge(base: Option<Record>, ours: Record, theirs: Record) -> Option<String> {
    let wanted = wanted_fields(base, ours, theirs)?;
    // Once all three have the same fields, only changes to the text tell them apart.
    let our = Parts::of(&with_fields(ours, &wanted)?)?;
    let their = Parts::of(&with_fields(theirs, &wanted)?)?;
    let old = match base {
        Some(base) => Parts::of(&with_fields(base, &wanted)?)?,
        None => {
            let later = if theirs.date() < ours.date() { &our } else { &their };
            Parts { head: later.head.clone(), ..Parts::default() }
        }
    };

    let head = pick(&old.head, &our.head, &their.head)?;
    let marks = match pick(&old.marks, &our.marks, &their.marks) {
        Some(marks) => marks.clone(),
        None if adds_same_mark(base, &ours, &theirs) => return None,
        None if !their.marks.ends_with(&old.marks) => return None,
        None => format!("{}{}", our.marks.strip_suffix(&old.marks)?, their.marks),
    };
    let body = pick(&old.body, &our.body, &their.body)?;
    let remarks = pick(&old.remarks, &our.remarks, &their.remarks)?;
    let fields = if *remarks == our.remarks { &our.fields } else { &their.fields };

    let text = format!("{head}{marks}{body}{fields}");
    let merged = alone(ours, &text);
    let [entry] = &merged.entries[..] else { return None };
    wanted.iter().all(|wanted| entry.value(wanted.field) == wanted.value).then_some(text)
}

fn wanted_fields<'a>(
    base: Option<Record<'a>>,
    ours: Record<'a>,
    theirs: Record<'a>,
) -> Option<Vec<Wanted<'a>>> {
    let mut wanted = Vec::new();
    for field in Field::all() {
        let old = base.and_then(|base| base.entry.value(field));
        let value = pick(old, ours.entry.value(field), theirs.entry.value(field))?;
        let side = if value == ours.value(field) { ours } else { theirs };
        let span = side.found(field).map_or(0..0, |found| found.value_span.clone());
        wanted.push(Wanted { field, value, written: &side.ledger.text[span] });
    }
    Some(wanted)
}

fn adds_same_mark(base: Option<Record>, ours: &Entry, theirs: &Entry) -> bool {
    let is_new = |mark| !base.is_some_and(|base| base.has_mark(mark));
    ours.marks.iter().any(|added| is_new(added.mark) && theirs.has_mark(added.mark))
}

/// A file that holds nothing but `text`, under the record's heading.
fn alone(record: Record, text: &str) -> Ledger {
    let newline = crate::markdown::outline::newline(&record.ledger.text);
    record.ledger.reparse(format!("## {}{newline}{newline}{text}{newline}", record.heading()))
}

fn with_fields(record: Record, wanted: &[Wanted]) -> Option<Ledger> {
    let mut ledger = alone(record, record.source());
    for &Wanted { field, value, written } in wanted {
        let entry = ledger.entries.first()?;
        if entry.value(field) == value {
            continue;
        }
        ledger = ledger.set(entry, field, value.unwrap_or_default()).ok()?;
        // `set` keeps an old explanation, and escapes in its own way.
        if let Some(found) = ledger.entries.first()?.found(field) {
            ledger = ledger.splice([Splice::new(found.value_span.clone(), written)]);
        }
    }
    Some(ledger)
}

impl Parts {
    fn of(ledger: &Ledger) -> Option<Self> {
        let text = &ledger.text;
        let entry = ledger.entries.first()?;
        let mut marks_end = entry.head_end;
        for mark in &entry.marks {
            if text.get(marks_end..mark.span.start).is_some_and(|gap| gap.trim().is_empty()) {
                marks_end = mark.span.end;
            }
        }
        let first_field = entry.fields.iter().find(|found| !found.is_tag);
        let before_fields = first_field.map_or(entry.span.end, |found| found.span.start);
        let body_end = text[..before_fields].trim_end().len().max(marks_end);

        let mut remarks = String::new();
        for (offset, letter) in text.get(body_end..entry.span.end)?.char_indices() {
            let at = body_end + offset;
            let in_field = entry.fields.iter().any(|found| found.span.contains(&at));
            if !in_field && !letter.is_whitespace() && letter != '·' {
                remarks.push(letter);
            }
        }
        Some(Self {
            head: text[entry.span.start..entry.head_end].to_owned(),
            marks: text[entry.head_end..marks_end].to_owned(),
            body: text[marks_end..body_end].to_owned(),
            fields: text[body_end..entry.span.end].to_owned(),
            remarks,
        })
    }
}
