//! Sets, changes and removes one field of an entry.

use anyhow::Result;

use super::Ledger;
use super::edit::Splice;
use super::entry::{Entry, Form};
use super::fields::{self, Found};
use super::style::Style;
use crate::markdown::inline::{self, skip_space};
use crate::markdown::outline::line_end;
use crate::markdown::{Span, date};
use crate::spec::{FIELD_SEPARATOR, Field, Values};

const MAX_LOOKALIKES: usize = 8;

impl Ledger {
    /// An empty value removes the field. A bare word or date keeps whatever explained the old value.
    pub(crate) fn set(&self, entry: &Entry, field: Field, value: &str) -> Result<Self> {
        let is_bare =
            !value.is_empty() && !value.contains(' ') && !matches!(field.values, Values::Text);
        let as_wanted = |changed: &Entry| {
            let mut others = entry.fields.iter().filter(|found| found.field != field);
            let read = changed.value(field).unwrap_or_default();
            (read == value
                || is_bare && read.trim_start_matches(['*', '_', '`']).starts_with(value))
                && changed.marks.len() == entry.marks.len()
                && others.all(|found| changed.value(found.field) == Some(&found.value))
        };
        let attempt = |ending: &str| {
            self.change(
                entry,
                |escaping| {
                    self.field_splices(entry, field, &escaping.apply(value), is_bare, ending)
                },
                as_wanted,
            )
        };
        // A blank line keeps prose on the next line from becoming a part of a value.
        attempt("").or_else(|_| attempt(Style::of(self).newline)).or_else(|error| {
            let rewritten = value
                .is_empty()
                .then(|| self.without_field(entry, field))
                .flatten()
                .ok_or(error)?;
            self.change(entry, |_| vec![Splice::new(entry.span.clone(), &rewritten)], as_wanted)
        })
    }

    /// The entry's text without the field. Prose that uses its label would take its place, and is escaped.
    fn without_field(&self, entry: &Entry, field: Field) -> Option<String> {
        let index = self.index_of(entry);
        let mut edited = self.splice(self.field_splices(entry, field, "", false, ""));
        for _ in 0..MAX_LOOKALIKES {
            let entry = edited.entries.get(index)?;
            let Some(found) = entry.found(field) else {
                return Some(edited.text[entry.span.clone()].to_owned());
            };
            let colon = found.span.start + edited.text[found.span.clone()].find(':')?;
            edited = edited.splice([Splice::insert(colon, "\\")]);
        }
        None
    }

    /// Replaces the word or date that the value starts with. Free text has none, and becomes the explanation.
    fn new_lead(&self, found: &Found, lead: &str) -> Splice {
        let old = self.text[found.value_span.clone()].trim_start_matches(['*', '_', '`']);
        let start = found.value_span.end - old.len();
        let (word, after) = old.split_once(char::is_whitespace).unwrap_or((old, ""));
        let after = after.trim_start();
        let length = (fields::term(found.field, old).map(|term| term.word.len()))
            .or_else(|| Some(date::read(old, 0)?.span.end))
            .or((after.is_empty() || after.starts_with(['—', '–', '-', '(']))
                .then(|| word.trim_end_matches(['*', '_', '`']).len()));
        match length {
            Some(length) => Splice::new(start..start + length, lead),
            None => Splice::insert(found.value_span.start, format!("{lead} — ")),
        }
    }

    fn field_splices(
        &self,
        entry: &Entry,
        field: Field,
        value: &str,
        is_bare: bool,
        ending: &str,
    ) -> Vec<Splice> {
        let mut splices = Vec::new();
        let tag = entry.severity_tag.clone().filter(|_| field == Field::Severity);
        if let Some(word) = &tag {
            splices.push(match fields::term(field, value) {
                Some(term) => Splice::new(word.clone(), term.word),
                None => {
                    let before =
                        self.text[..word.start - 1].trim_end_matches('\\').trim_end_matches(' ');
                    let closer = if self.text[word.end..].starts_with('\\') { 2 } else { 1 };
                    Splice::new(before.len()..word.end + closer, "")
                }
            });
        }
        match entry.found(field).filter(|found| Some(&found.span) != tag.as_ref()) {
            Some(found) if value.is_empty() => {
                splices.push(Splice::new(self.with_separator(found), ending))
            }
            Some(found) if is_bare => splices.push(self.new_lead(found, value)),
            Some(found) => {
                splices.push(Splice::new(found.value_span.clone(), format!("{value}{ending}")))
            }
            None if value.is_empty() || tag.is_some() && !value.contains(' ') => {}
            None => splices.push(self.new_field(entry, field, &format!("{value}{ending}"))),
        }
        splices
    }

    fn with_separator(&self, found: &Found) -> Span {
        let ends_line = line_end(&self.text, found.span.end) == found.span.end;
        let before =
            self.text[..found.span.start].trim_end().trim_end_matches(['·', '|', ';']).trim_end();
        let after = self.text[found.span.end..]
            .strip_prefix(FIELD_SEPARATOR)
            .map_or(0, |_| FIELD_SEPARATOR.len());
        if ends_line {
            before.len()..found.span.end
        } else {
            found.span.start..found.span.end + after
        }
    }

    fn new_field(&self, entry: &Entry, field: Field, value: &str) -> Splice {
        let style = Style::of(self);
        let text = &self.text[..entry.span.end];
        let labelled = format!("{}: {value}", field.label);
        let first_paragraph_end = inline::paragraph_end(text, skip_space(text, entry.head_end));
        let last_line = self.outline.line_text(text, entry.span.end).trim_start();
        let ends_in_block =
            ["```", "~~~", "<", "|", "- ", "* "].iter().any(|lead| last_line.starts_with(lead))
                && self.outline.line(entry.span.end) > entry.line;
        let gap =
            if ends_in_block || first_paragraph_end < text.len() || entry.form == Form::Heading {
                "\n\n"
            } else {
                "\n"
            };
        let on_new_line = |line: &str| {
            Splice::insert(text.len(), style.lines(gap) + &" ".repeat(entry.indent()) + line)
        };
        let mut on_lines = entry.fields.iter().filter(|found| !found.is_tag);
        match (field, on_lines.clone().next(), on_lines.next_back()) {
            (Field::Link, first, _) => {
                let prose_end =
                    first.map_or(text.len(), |found| text[..found.span.start].trim_end().len());
                if prose_end <= first_paragraph_end && prose_end > entry.head_end && !ends_in_block
                {
                    Splice::insert(prose_end, format!(" {}", style.tag(&labelled)))
                } else {
                    on_new_line(&style.tag(&labelled))
                }
            }
            (_, _, Some(last)) => {
                let end = text[..last.span.end].trim_end().trim_end_matches('·').trim_end().len();
                Splice::insert(end, format!("{FIELD_SEPARATOR}{labelled}"))
            }
            _ => on_new_line(&labelled),
        }
    }
}
