//! Changes an entry's own words, or takes in an entry from elsewhere. Its date and every other byte stay.

use anyhow::Result;

use super::compose::{Draft, Escaping};
use super::entry::{Entry, Form};
use super::model::Ledger;
use super::record::Record;
use super::style::Style;
use crate::markdown::outline::line_end;
use crate::markdown::{Span, Splice, inline};
use crate::spec::Section;

/// How many marks of bold in an entry's head are tried as the ends of its title.
const MAX_BOLD_MARKS: usize = 12;

impl Ledger {
    pub(crate) fn retitle(&self, entry: &Entry, title: &str) -> Result<Self> {
        let title = Draft::valid_title(title)?;
        self.require_new_title(&title, Some(entry))?;
        let span = self.title_span(entry).ok_or_else(|| self.unsafe_edit())?;
        let body = self.body_of(entry);
        let splices = vec![Splice::new(span, inline::escape_title(&title))];
        // A heading's title has its date in it.
        let is_new =
            |read: &str| read == title || entry.form == Form::Heading && read.starts_with(&title);
        self.reword(entry, [splices], |new| is_new(&new.title) && new.body() == body)
    }

    pub(crate) fn replace_body(&self, entry: &Entry, body: &str) -> Result<Self> {
        let body = Draft::valid_body(body)?;
        let pieces = self.body_pieces(entry);
        let place = pieces.first().cloned().unwrap_or(entry.head_end..entry.head_end);
        let leads: &[&str] =
            if pieces.is_empty() { &[" — ", " ", " —\n", "\n\n"] } else { &["", "\n"] };
        let mut attempts = self.insertions(entry, place, leads, &body);
        for attempt in &mut attempts {
            for piece in pieces.iter().skip(1) {
                attempt.push(Splice::delete(self.text[..piece.start].trim_end().len()..piece.end));
            }
        }
        self.reword(entry, attempts, |new| new.title == entry.title && new.body() == body)
    }

    /// On the same line where that can be, and else as a paragraph.
    pub(crate) fn append_to_body(&self, entry: &Entry, text: &str) -> Result<Self> {
        let Some(last) = self.body_pieces(entry).pop() else {
            return self.replace_body(entry, text);
        };
        let text = Draft::valid_body(text)?;
        let is_inline =
            !text.contains('\n') && !self.text[last.clone()].ends_with(['`', '~', '>', '|']);
        let lead = if is_inline { " " } else { "\n\n" };
        let wanted = format!("{}{lead}{text}", self.body_of(entry));
        let attempts = self.insertions(entry, last.end..last.end, &[lead], &text);
        self.reword(entry, attempts, |new| {
            new.title == entry.title && new.body() == wanted.trim_end()
        })
    }

    /// Puts an entry's text, as it is, at the end of a section. Gives its index there.
    pub(crate) fn take_in(&self, record: Record, section: Section) -> Result<(Self, usize)> {
        self.require_sound()?;
        self.require_new_title(&record.title, None)?;
        let source = record.source().replace("\r\n", "\n").replace('\r', "\n");
        let splice = self.insertion(section, |_| source.clone());
        let index = self.entries.partition_point(|entry| entry.span.start < splice.span.start);
        let edited = self.splice([splice]);
        let reads_back = edited.records().nth(index).is_some_and(|new| {
            new.section == Some(section)
                && new.title == record.title
                && is_same_otherwise(&new, &record)
        });
        if !reads_back || !self.same_but_for(&edited, None, Some(index)) {
            return Err(self.unsafe_edit());
        }
        Ok((edited, index))
    }

    /// The first attempt after which the entry is `as_wanted`, and all else is as it was.
    fn reword(
        &self,
        entry: &Entry,
        attempts: impl IntoIterator<Item = Vec<Splice>>,
        as_wanted: impl Fn(Record) -> bool,
    ) -> Result<Self> {
        self.require_sound()?;
        self.require_alone(entry)?;
        let index = self.index_of(entry);
        for splices in attempts {
            let edited = self.splice(splices);
            let reads_back = edited.records().nth(index).is_some_and(|new| {
                as_wanted(new)
                    && is_same_otherwise(&new, entry)
                    && edited.mistyped_entries(new.span.clone()).is_empty()
            });
            if reads_back && self.same_but_for(&edited, Some(index), Some(index)) {
                return Ok(edited);
            }
        }
        Err(self.unsafe_edit())
    }

    /// The ways to put `text` at `place`, the plainest first.
    fn insertions(
        &self,
        entry: &Entry,
        place: Span,
        leads: &[&str],
        text: &str,
    ) -> Vec<Vec<Splice>> {
        let style = Style::of(self);
        let indent = format!("\n{}", " ".repeat(entry.indent()));
        let ends_line = line_end(&self.text, place.end) == place.end;
        // After a list or a fence, the fields that follow need a paragraph of their own.
        let ending = match (text.contains('\n') && place.end < entry.span.end, ends_line) {
            (false, _) => "",
            (true, true) => "\n",
            (true, false) => "\n\n",
        };
        let mut attempts = Vec::new();
        for escaping in Escaping::ALL {
            for lead in leads {
                let mut written = String::new();
                for (number, line) in
                    format!("{lead}{}{ending}", escaping.apply(text)).split('\n').enumerate()
                {
                    if number > 0 {
                        written += if line.is_empty() { "\n" } else { &indent };
                    }
                    written += line;
                }
                if ending == "\n\n" {
                    written += &indent[1..];
                }
                attempts.push(vec![Splice::new(place.clone(), style.lines(&written))]);
            }
        }
        attempts
    }

    fn body_of(&self, entry: &Entry) -> String {
        self.record(self.index_of(entry)).body()
    }

    /// The stretches of description between the head, the annotations and the fields.
    fn body_pieces(&self, entry: &Entry) -> Vec<Span> {
        let fields = entry.fields.iter().map(|found| found.span.clone());
        let mut cuts: Vec<Span> =
            fields.chain(entry.marks.iter().map(|mark| mark.span.clone())).collect();
        cuts.sort_by_key(|cut| cut.start);
        cuts.push(entry.span.end..entry.span.end);
        let mut pieces = Vec::new();
        let mut at = entry.head_end;
        for cut in cuts {
            let between = &self.text[at..cut.start.max(at)];
            // What is left of a field's own bullet is no description.
            let words = between.trim_end().trim_end_matches(['-', '*', '+']);
            let words = if words.ends_with(char::is_whitespace) { words } else { between };
            if !words.trim().is_empty() {
                let start = at + words.len() - words.trim_start().len();
                pieces.push(start..at + words.trim_end().len());
            }
            at = at.max(cut.end);
        }
        pieces
    }

    fn title_span(&self, entry: &Entry) -> Option<Span> {
        let start = entry.span.start;
        let head = &self.text[start..entry.head_end];
        if entry.form == Form::Heading {
            let written = head.trim_start_matches(['#', ' ']);
            // The date may stand in the heading, and has to stay.
            let date = entry.written_date.as_ref().map(|written| written.span.start);
            let end = date.filter(|date| *date < entry.head_end).unwrap_or(entry.head_end);
            let end = self.text[..end].trim_end_matches([' ', '(', '[', '—', '–', '-', '#']).len();
            return Some(entry.head_end - written.len()..end).filter(|span| span.start < span.end);
        }
        let is_mark =
            |at: &usize| matches!(head.as_bytes()[*at..], [b'*', b'*', ..] | [b'_', b'_', ..]);
        let marks: Vec<usize> = (0..head.len()).filter(is_mark).take(MAX_BOLD_MARKS).collect();
        for open in &marks {
            for close in marks.iter().filter(|close| **close > open + 2) {
                if inline::title(&head[open + 2..*close]) == entry.title {
                    return Some(start + open + 2..start + close);
                }
            }
        }
        None
    }
}

fn is_same_otherwise(new: &Entry, old: &Entry) -> bool {
    new.date() == old.date()
        && new.marks.len() == old.marks.len()
        && new.fields.len() == old.fields.len()
        && new.keeps_fields_of(old, None)
}
