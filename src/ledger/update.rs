//! Sets, changes and removes one field of an entry.

use anyhow::Result;

use super::compose::Escaping;
use super::entry::{Entry, Form};
use super::fields::{self, Found};
use super::model::Ledger;
use super::style::Style;
use crate::markdown::inline::{self, skip_space};
use crate::markdown::outline::line_end;
use crate::markdown::{Span, Splice, date};
use crate::spec::{FIELD_SEPARATOR, Field, Values};

const MAX_LOOKALIKES: usize = 8;
const EMPHASIS: [char; 3] = ['*', '_', '`'];

impl Ledger {
    /// An empty value removes the field. A bare word or date keeps whatever explained the old value.
    pub(crate) fn set(&self, entry: &Entry, field: Field, value: &str) -> Result<Self> {
        self.require_sound()?;
        let as_wanted = |changed: &Entry| {
            let read = changed.value(field).unwrap_or_default();
            let leads =
                is_bare(field, value) && read.trim_start_matches(EMPHASIS).starts_with(value);
            (read == value || leads)
                && changed.marks.len() == entry.marks.len()
                && changed.keeps_fields_of(entry, Some(field))
        };
        // A blank line keeps prose on the next line from becoming a part of a value.
        for ending in ["", Style::of(self).newline] {
            let splices = |escaping| self.field_splices(entry, field, value, escaping, ending);
            if let Ok(edited) = self.change(entry, splices, as_wanted) {
                return Ok(edited);
            }
        }
        if value.is_empty()
            && let Some(rewritten) = self.without_field(entry, field)
        {
            let splices = |_| vec![Splice::new(entry.span.clone(), &rewritten)];
            return self.change(entry, splices, as_wanted);
        }
        Err(self.unsafe_edit())
    }

    /// The entry's text without the field. Prose that uses its label would take its place, and is escaped.
    fn without_field(&self, entry: &Entry, field: Field) -> Option<String> {
        let index = self.index_of(entry);
        let mut edited = self.splice(self.field_splices(entry, field, "", Escaping::Nothing, ""));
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
        let old = self.text[found.value_span.clone()].trim_start_matches(EMPHASIS);
        let start = found.value_span.end - old.len();
        match lead_length(found.field, old) {
            Some(length) => Splice::new(start..start + length, lead),
            None => Splice::insert(found.value_span.start, format!("{lead} — ")),
        }
    }

    fn field_splices(
        &self,
        entry: &Entry,
        field: Field,
        value: &str,
        escaping: Escaping,
        ending: &str,
    ) -> Vec<Splice> {
        let is_bare = is_bare(field, value);
        let value = &escaping.apply(value);
        let mut splices = Vec::new();
        let tag = if field == Field::Severity { entry.severity_tag.clone() } else { None };
        if let Some(word) = &tag {
            splices.push(self.new_severity_tag(word.clone(), value));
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

    /// The tag follows the field, and goes if the value is no word of the vocabulary.
    fn new_severity_tag(&self, word: Span, value: &str) -> Splice {
        if let Some(term) = fields::term(Field::Severity, value) {
            return Splice::new(word, term.word);
        }
        let before = self.text[..word.start - 1].trim_end_matches('\\').trim_end_matches(' ');
        let closer = if self.text[word.end..].starts_with('\\') { "\\]" } else { "]" };
        Splice::delete(before.len()..word.end + closer.len())
    }

    /// The field with the separator after it, or at a line's end with the one before it.
    fn with_separator(&self, found: &Found) -> Span {
        let Span { start, end } = found.span;
        if line_end(&self.text, end) == end {
            let before = self.text[..found.start()].trim_end().trim_end_matches(['·', '|', ';']);
            before.trim_end().len()..end
        } else if self.text[end..].starts_with(FIELD_SEPARATOR) {
            start..end + FIELD_SEPARATOR.len()
        } else {
            start..end
        }
    }

    fn new_field(&self, entry: &Entry, field: Field, value: &str) -> Splice {
        let labelled = format!("{}: {value}", field.label);
        if field == Field::Link {
            return self.new_link(entry, &Style::of(self).tag(&labelled));
        }
        if let Some(last) = entry.fields.iter().rfind(|found| !found.is_tag)
            && let Some(bullet) = last.bullet
        {
            let line_start = self.text[..bullet].trim_end_matches([' ', '\t']).len();
            let lead = &self.text[line_start..last.span.start];
            let end = line_end(&self.text, last.span.end);
            return Splice::insert(end, format!("{}{lead}{labelled}", Style::of(self).newline));
        }
        if field.starts_line() {
            return self.new_line(entry, &labelled);
        }
        let last = entry.fields.iter().rfind(|found| !found.is_tag && !found.field.starts_line());
        let Some(last) = last else {
            return self.new_line(entry, &labelled);
        };
        let end = self.text[..last.span.end].trim_end().trim_end_matches('·').trim_end().len();
        Splice::insert(end, format!("{FIELD_SEPARATOR}{labelled}"))
    }

    /// After the prose, if that is one paragraph.
    fn new_link(&self, entry: &Entry, tag: &str) -> Splice {
        let prose_end = match entry.fields.iter().find(|found| !found.is_tag) {
            Some(first) => self.text[..first.start()].trim_end().len(),
            None => entry.span.end,
        };
        let is_one_paragraph =
            prose_end > entry.head_end && prose_end <= self.first_paragraph_end(entry);
        if is_one_paragraph && !self.ends_in_block(entry, prose_end) {
            Splice::insert(prose_end, format!(" {tag}"))
        } else {
            self.new_line(entry, tag)
        }
    }

    fn new_line(&self, entry: &Entry, line: &str) -> Splice {
        let needs_blank_line = entry.form == Form::Heading
            || self.ends_in_block(entry, entry.span.end)
            || self.first_paragraph_end(entry) < entry.span.end;
        let gap = Style::of(self).lines(if needs_blank_line { "\n\n" } else { "\n" });
        let indent = " ".repeat(entry.indent());
        Splice::insert(entry.span.end, format!("{gap}{indent}{line}"))
    }

    fn first_paragraph_end(&self, entry: &Entry) -> usize {
        let text = &self.text[..entry.span.end];
        inline::paragraph_end(text, skip_space(text, entry.head_end))
    }

    /// Whether its line that ends at `end` is code, HTML, a table or a list, which would take in the next line.
    fn ends_in_block(&self, entry: &Entry, end: usize) -> bool {
        let last_line = self.outline.line_text(&self.text[..end], end).trim_start();
        self.outline.line(end) > entry.line
            && ["```", "~~~", "<", "|", "- ", "* ", "+ "]
                .iter()
                .any(|lead| last_line.starts_with(lead))
    }
}

/// Whether it is a word or date with nothing that explains it.
fn is_bare(field: Field, value: &str) -> bool {
    !value.is_empty() && !value.contains(' ') && !matches!(field.values, Values::Text)
}

/// The length of the term, date or lone word that a value starts with.
fn lead_length(field: Field, value: &str) -> Option<usize> {
    if let Some(term) = fields::term(field, value) {
        return Some(term.word.len());
    }
    if let Some(written) = date::read(value, 0) {
        return Some(written.span.end);
    }
    let (word, after) = value.split_once(char::is_whitespace).unwrap_or((value, ""));
    let after = after.trim_start();
    let stands_alone = after.is_empty() || after.starts_with(['—', '–', '-', '(']);
    stands_alone.then_some(word.trim_end_matches(EMPHASIS).len())
}
