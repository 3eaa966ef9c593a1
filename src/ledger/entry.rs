//! One entry: its title, date, annotations and fields, with their places in the source.

use chrono::NaiveDate;

use super::done_marks;
use super::fields::{self, Found};
use crate::base::text::{join, strip_prefix_ignore_case};
use crate::markdown::Span;
use crate::markdown::date::{self, Written};
use crate::markdown::inline::{self, balanced, skip_space};
use crate::markdown::outline::{Block, Outline, covering, line_end};
use crate::spec::{Condition, Field, Mark, Section, Term};

/// How many lines of an entry under a heading of its own may hold its date.
const DATED_LINES: usize = 4;

pub(crate) struct Entry {
    pub(crate) id: String,
    pub(crate) line: usize,
    pub(crate) title: String,
    /// `None` under a heading such as "Open items", unless the entry itself tells.
    pub(crate) section: Option<Section>,
    pub(crate) closed: bool,
    pub(crate) span: Span,
    pub(super) chapter: usize,
    pub(super) form: Form,
    pub(super) written_date: Option<Written>,
    /// Whether its date is spelled in a way that ids leave out, so that stored ones still hold.
    pub(super) is_loosely_dated: bool,
    pub(super) fields: Vec<Found>,
    /// The word inside a `[minor]` tag.
    pub(super) severity_tag: Option<Span>,
    pub(super) marks: Vec<Annotation>,
    /// Just past the dash, or past whatever comes last of title, date and tag.
    pub(super) head_end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// With the column at which the item's text starts.
    Bullet {
        indent: usize,
    },
    Heading,
}

pub(super) struct Annotation {
    pub(super) mark: Mark,
    pub(super) span: Span,
    date: Option<NaiveDate>,
}

impl Entry {
    pub(crate) fn date(&self) -> Option<NaiveDate> {
        self.written_date.as_ref()?.value()
    }

    pub(crate) fn value(&self, field: Field) -> Option<&str> {
        self.found(field).map(|found| found.value.as_str())
    }

    pub(crate) fn term(&self, field: Field) -> Option<Term> {
        fields::term(field, self.value(field)?)
    }

    /// What follows a field's vocabulary word, or all of a value that has none.
    pub(crate) fn explanation(&self, field: Field) -> Option<&str> {
        let value = self.value(field)?;
        let rest = self.term(field).map_or(Some(value), |term| value.get(term.word.len()..))?;
        Some(rest.trim_start_matches([' ', '—', '–', '-', ',', ':']).trim_end_matches('.'))
            .filter(|rest| !rest.is_empty())
    }

    pub(crate) fn last_verified(&self) -> Option<NaiveDate> {
        date::read(self.value(Field::LastVerified)?, 0)?.value()
    }

    /// The latest day on which someone is known to have touched it.
    pub(crate) fn last_activity(&self) -> Option<NaiveDate> {
        let annotated = self.marks.iter().map(|annotation| annotation.date);
        [self.date(), self.last_verified()].into_iter().chain(annotated).flatten().max()
    }

    pub(crate) fn has_mark(&self, mark: Mark) -> bool {
        self.marks.iter().any(|annotation| annotation.mark == mark)
    }

    /// Whether it links to an issue or pull request; "not yet filed" is no link.
    pub(crate) fn is_filed(&self) -> bool {
        self.value(Field::Link).is_some_and(|link| {
            link.contains("://")
                || link
                    .split('#')
                    .skip(1)
                    .any(|after| after.starts_with(|c: char| c.is_ascii_digit()))
        })
    }

    /// The link, if it is one to an issue or pull request.
    pub(crate) fn filed_as(&self) -> Option<&str> {
        if self.is_filed() { self.value(Field::Link) } else { None }
    }

    pub(crate) fn meets(&self, conditions: &[Condition]) -> bool {
        conditions.iter().all(|condition| match *condition {
            Condition::In(section) => self.section == Some(section),
            Condition::Is(field, terms) => {
                self.term(field).is_some_and(|term| terms.contains(&term))
            }
            Condition::Filed(filed) => self.is_filed() == filed,
        })
    }

    /// Whether it has each of `earlier`'s fields with the same value, but for one.
    pub(super) fn keeps_fields_of(&self, earlier: &Self, except: Option<Field>) -> bool {
        let mut kept = earlier.fields.iter().filter(|found| Some(found.field) != except);
        kept.all(|found| self.value(found.field) == Some(&found.value))
    }

    pub(super) fn found(&self, field: Field) -> Option<&Found> {
        self.fields.iter().find(|found| found.field == field)
    }

    pub(super) fn indent(&self) -> usize {
        match self.form {
            Form::Bullet { indent } => indent,
            Form::Heading => 0,
        }
    }

    pub(super) fn body(&self, text: &str, outline: &Outline) -> String {
        let code = inline::code(text, self.span.clone(), &outline.fences);
        let marks = self.marks.iter().map(|annotation| annotation.span.clone());
        let mut cuts: Vec<Span> =
            self.fields.iter().map(|found| found.start()..found.span.end).chain(marks).collect();
        cuts.sort_by_key(|cut| cut.start);
        cuts.push(self.span.end..self.span.end);
        let mut at = self.head_end;
        let mut pieces = Vec::new();
        for cut in cuts {
            let piece = self.dedent(&inline::unescape(text, at..cut.start.max(at), &code));
            if !piece.is_empty() {
                pieces.push(piece);
            }
            at = at.max(cut.end);
        }
        join(pieces, " ")
    }

    fn dedent(&self, text: &str) -> String {
        let text = text.trim().replace("\r\n", "\n");
        let lines = text.split(['\n', '\r']).map(|line| {
            &line[line.bytes().take(self.indent()).take_while(|&byte| byte == b' ').count()..]
        });
        join(lines, "\n")
    }

    /// `None` for a bullet that does not lead with a bold title.
    pub(super) fn from_bullet(text: &str, span: Span, outline: &Outline) -> Option<Self> {
        let text = &text[..span.end];
        let mut code = inline::code(text, span.clone(), &outline.fences);
        let marker = skip_space(text, span.start);
        let content = skip_space(text, marker + text[marker..].find(char::is_whitespace)?);
        let indent = (content - span.start).min(8);
        let mut entry = Self::at(span, Form::Bullet { indent }, outline);
        let lead = done_marks::lead(text, content);
        let mut at = lead.end;
        while let Some(annotation) = annotation(text, at, &code) {
            at = skip_space(text, annotation.span.end);
            entry.marks.push(annotation);
        }
        let paragraph = &text[..inline::paragraph_end(text, at)];
        let title = bold(paragraph, at, &code)?;
        entry.title = inline::title(&text[title.clone()]);
        entry.head_end = title.end + 2;
        entry.closed = lead.closes || done_marks::is_struck_through(&entry.title);
        if lead.closes && paragraph[entry.head_end..].starts_with("~~") {
            entry.head_end += 2;
        }
        if covering(&code, title.end).is_some() {
            code = inline::code(text, entry.head_end..text.len(), &outline.fences);
        }
        let title_end = entry.head_end;
        entry.read_head(paragraph, &code);
        if entry.written_date.is_none() {
            entry.read_loose_date(paragraph, title_end, &code);
        }
        entry.read_body(text, &code, outline);
        // Without a date, a task is more likely a step of some entry.
        let is_step = lead.end > content && entry.written_date.is_none();
        (!entry.title.is_empty() && !is_step).then_some(entry)
    }

    /// `end` is where the last block under the heading ends.
    pub(super) fn from_heading(text: &str, heading: &Block, end: usize, outline: &Outline) -> Self {
        let text = &text[..end];
        let mut entry = Self::at(heading.span.start..end, Form::Heading, outline);
        entry.title = inline::title(heading.heading(text));
        entry.closed = done_marks::is_struck_through(&entry.title);
        entry.head_end = heading.span.end;
        entry.read_body(text, &inline::code(text, heading.span.end..end, &outline.fences), outline);
        entry.written_date = entry.date_near_heading(text);
        entry
    }

    /// The first one in the first few lines, but for an annotation's.
    fn date_near_heading(&self, text: &str) -> Option<Written> {
        let mut start = self.span.start;
        for _ in 0..DATED_LINES {
            let end = line_end(text, start);
            let is_annotation = self.marks.iter().any(|mark| mark.span.contains(&start));
            if !is_annotation && let Some(written) = date::find(text, start..end) {
                return Some(written);
            }
            start = skip_space(text, end);
        }
        None
    }

    fn at(span: Span, form: Form, outline: &Outline) -> Self {
        Self {
            id: String::new(),
            line: outline.line(span.start),
            title: String::new(),
            section: None,
            closed: false,
            head_end: span.start,
            span,
            chapter: 0,
            form,
            written_date: None,
            is_loosely_dated: false,
            fields: Vec::new(),
            severity_tag: None,
            marks: Vec::new(),
        }
    }

    /// Reads the date, tag and annotations between the title and the dash, in any order.
    fn read_head(&mut self, paragraph: &str, code: &[Span]) {
        let mut at = self.head_end;
        loop {
            at = skip_space(paragraph, at);
            let rest = &paragraph[at..];
            if let Some(annotation) = annotation(paragraph, at, code) {
                at = annotation.span.end;
                self.marks.push(annotation);
            } else if let Some((word, end)) = severity_tag(paragraph, at) {
                self.severity_tag = Some(word);
                at = end;
            } else if rest.starts_with('(')
                && let Some(end) = balanced(paragraph, at, *b"()", code)
            {
                if self.written_date.is_none() {
                    self.written_date = date::find(paragraph, at + 1..end - 1);
                }
                at = end;
            } else if self.written_date.is_none()
                && let Some(written) = date::read(paragraph, at)
            {
                at = written.span.end;
                self.written_date = Some(written);
            } else {
                let dashes = ["—", "–", "--", "-", "\u{fffd}", ":"];
                if let Some(dash) = dashes.iter().find(|dash| rest.starts_with(**dash)) {
                    self.head_end = at + dash.len();
                }
                return;
            }
            self.head_end = at;
        }
    }

    /// `(20260328)`, `[2026-03-28]` or `— 2026-03-28 —` right after the title.
    fn read_loose_date(&mut self, paragraph: &str, title_end: usize, code: &[Span]) {
        let rest = paragraph[title_end..].trim_start_matches([' ', '—', '–', '-', ',', ':']);
        let inside = rest.trim_start_matches(['(', '[', '\\']);
        let start = paragraph.len() - inside.len();
        let written = date::read(paragraph, start).or_else(|| date::read_compact(paragraph, start));
        let Some(written) = written else { return };
        let after = &paragraph[written.span.end..];
        let end = if inside.len() < rest.len() {
            let Some(after) = after.trim_start_matches('\\').strip_prefix([')', ']']) else {
                return;
            };
            paragraph.len() - after.len()
        } else if after.trim_start().starts_with(['—', '–', '-', ':', '[', '\\']) {
            written.span.end
        } else {
            return;
        };
        self.written_date = Some(written);
        self.is_loosely_dated = true;
        if end > self.head_end {
            self.head_end = end;
            self.read_head(paragraph, code);
        }
    }

    fn read_body(&mut self, text: &str, code: &[Span], outline: &Outline) {
        let literal = |at: usize| covering(code, at).or(covering(&outline.asides, at)).is_some();
        let mut lead = skip_space(text, self.head_end);
        for open in memchr::memchr_iter(b'(', &text.as_bytes()[self.head_end..])
            .map(|at| self.head_end + at)
        {
            let emphasised = open > self.head_end && text[..open].ends_with(['_', '*']);
            let start = open - usize::from(emphasised);
            let nested = self.marks.last().is_some_and(|last| start < last.span.end);
            if nested || text[..open].ends_with('\\') || literal(open) {
                continue;
            }
            let Some(found) = annotation(text, start, code) else { continue };
            // Further on, a parenthesis may just as well tell of a linked issue's fate.
            if start == lead
                || found.date.is_some() && (emphasised || found.mark == Mark::Converged)
            {
                lead = skip_space(text, found.span.end);
                self.marks.push(found);
            }
        }
        let annotated = |at: usize| {
            let next = self.marks.partition_point(|annotation| annotation.span.end <= at);
            self.marks.get(next).is_some_and(|annotation| annotation.span.start <= at)
        };
        self.fields = fields::scan(text, self.head_end, code, |at| literal(at) || annotated(at));
        if self.found(Field::Severity).is_none()
            && let Some(tag) = self.severity_tag.clone()
        {
            self.fields.push(Found::tag(Field::Severity, text, tag.clone(), tag, code));
        }
    }
}

/// The text between the `**` at `at` and its partner.
fn bold(text: &str, at: usize, code: &[Span]) -> Option<Span> {
    let delimiter = ["**", "__"].into_iter().find(|delimiter| text[at..].starts_with(delimiter))?;
    let start = at + 2;
    let bytes = text.as_bytes();
    let mark = delimiter.as_bytes()[0];
    let closers = || {
        memchr::memchr_iter(mark, &bytes[start..]).map(|offset| start + offset).filter(|&end| {
            let escaped = || {
                bytes[start..end].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
            };
            bytes.get(end + 1) == Some(&mark) && bytes.get(end + 2) != Some(&mark) && !escaped()
        })
    };
    // A stray backtick in the title makes a code span of the closer, which a date then follows.
    let before_date = |end: usize| {
        text[end + 2..].strip_prefix(" (").is_some_and(|_| date::read(text, end + 4).is_some())
    };
    let end = closers().find(|&end| covering(code, end).is_none());
    let first = closers().next()?;
    if end == Some(first) {
        return Some(start..first);
    }
    let hidden =
        closers().take_while(|&other| Some(other) != end).find(|&other| before_date(other));
    Some(start..end.filter(|&end| before_date(end)).or(hidden).or(end).unwrap_or(first))
}

/// `_(Resolved …)_`, `*(Resolved …)*` or `(Resolved …)`, starting exactly at `at`.
fn annotation(text: &str, at: usize, code: &[Span]) -> Option<Annotation> {
    let emphasis = ["_", "*", ""].into_iter().find(|emphasis| text[at..].starts_with(emphasis))?;
    let open = at + emphasis.len();
    let inside = text[open..].strip_prefix('(')?;
    let mark = Mark::all().find(|mark| {
        strip_prefix_ignore_case(inside, mark.word)
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_whitespace() || ":,)".contains(c)))
    })?;
    let closed =
        balanced(text, open, *b"()", code).filter(|&end| text[end..].starts_with(emphasis));
    let end = closed.or_else(|| {
        let near = &text[..text.floor_char_boundary(open + inline::REACH)];
        let paragraph = &near[open..inline::paragraph_end(near, open)];
        Some(open + paragraph.find(&format!("){emphasis}"))? + 1)
    })?;
    let date = date::find(text, open..end).and_then(|written| written.value());
    Some(Annotation { mark, span: at..end + emphasis.len(), date })
}

/// The word of a `[minor]` or `\[minor\]` at `at`, and the tag's end.
fn severity_tag(text: &str, at: usize) -> Option<(Span, usize)> {
    let inside = text[at..].strip_prefix("\\[").or_else(|| text[at..].strip_prefix('['))?;
    let length =
        inside.bytes().take_while(|byte| byte.is_ascii_alphabetic() || *byte == b'-').count();
    let rest =
        inside[length..].strip_prefix("\\]").or_else(|| inside[length..].strip_prefix(']'))?;
    let start = text.len() - inside.len();
    (length > 1 && !rest.starts_with('('))
        .then_some((start..start + length, text.len() - rest.len()))
}
