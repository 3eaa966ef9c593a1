//! The section of a note that a tracker owns, and the changes that can be made to it.

use super::note::Note;
use crate::base::text::fold;
use crate::ledger::{FileName, Ledger, Record, is_placeholder, title_key};
use crate::markdown::Span;
use crate::markdown::outline::{Block, Kind, Outline, line_end, newline};
use crate::spec::{PLACEHOLDER, RELATIONS_HEADING, RESOLVED_HEADING, Section, Tracker};

pub(crate) struct Owned<'a> {
    body: &'a str,
    tracker: Tracker,
    outline: Outline,
    /// A careless edit can leave the section twice. Each is read as a ledger, with its offset in the body.
    parts: Vec<(usize, Ledger)>,
}

/// Text, written with `\n`, to put in a span of the note's body.
pub(super) type Change = (Span, String);

impl<'a> Owned<'a> {
    pub(crate) fn of(note: &'a Note, tracker: Tracker) -> Self {
        let body = note.body.as_str();
        let outline = if crate::markdown::outline::overly_nested(body).is_none() {
            Outline::of(body)
        } else {
            Outline::default()
        };
        let name = FileName {
            tracker,
            path: note.permalink.clone(),
            stem: note.title.clone(),
            private: false,
        };
        let part = |blocks: &[Block]| {
            let span = extent(blocks);
            (span.start, Ledger::parse(name.clone(), body[span].to_owned()))
        };
        let parts = under(&outline.blocks, body, 2, tracker.note_heading()).map(part).collect();
        Self { body, tracker, outline, parts }
    }

    pub(crate) fn records(&self) -> impl Iterator<Item = Record<'_>> + Clone {
        self.parts.iter().flat_map(|(_, ledger)| ledger.records())
    }

    /// The first entry with one of these titles, an open one if there is any.
    pub(crate) fn find(&self, titles: &[impl AsRef<str>]) -> Option<Record<'_>> {
        self.titled(titles).into_iter().min_by_key(|record| (is_pruned(*record), record.closed))
    }

    pub(super) fn has_open(&self, titles: &[impl AsRef<str>]) -> bool {
        self.find(titles).is_some_and(is_open)
    }

    /// Of a bug that came back, the one that is over.
    pub(super) fn find_to_prune(&self, titles: &[&str]) -> Option<Record<'_>> {
        self.titled(titles).into_iter().min_by_key(|record| (is_pruned(*record), !record.closed))
    }

    fn titled(&self, titles: &[impl AsRef<str>]) -> Vec<Record<'_>> {
        let keys: Vec<String> = titles.iter().map(|title| title_key(title.as_ref())).collect();
        self.records().filter(|record| keys.contains(&title_key(&record.title))).collect()
    }

    fn span_of(&self, record: Record) -> Span {
        let offset = self
            .parts
            .iter()
            .find(|(_, ledger)| std::ptr::eq(ledger, record.ledger))
            .map_or(0, |(offset, _)| *offset);
        offset + record.span.start..offset + record.span.end
    }

    fn sections(&self) -> impl Iterator<Item = &[Block]> {
        under(&self.outline.blocks, self.body, 2, self.tracker.note_heading())
    }

    /// `None` for an empty note, which has nothing to anchor an edit to.
    pub(super) fn add(&self, section: Section, text: &str) -> Option<Change> {
        let is_starred =
            self.records().next().is_some_and(|first| first.source().trim_start().starts_with('*'));
        let entry = bullet(if is_starred { '*' } else { '-' }, text);
        let heading = section.in_note().heading;
        if let Some(blocks) = self.sections().next() {
            return Some(self.add_under(blocks, heading, &entry));
        }
        let whole = new_section(self.tracker, heading, &entry);
        Some(match under(&self.outline.blocks, self.body, 2, RELATIONS_HEADING).next() {
            Some(relations) => (at(extent(relations).start), format!("{whole}\n\n")),
            None => (at(self.outline.blocks.last()?.span.end), format!("\n\n{whole}")),
        })
    }

    fn add_under(&self, section: &[Block], heading: &str, entry: &str) -> Change {
        let Some(blocks) = under(section, self.body, 3, heading).next() else {
            return match under(section, self.body, 3, RESOLVED_HEADING).next() {
                Some(resolved) => {
                    (at(extent(resolved).start), format!("### {heading}\n\n{entry}\n\n"))
                }
                None => (at(extent(section).end), format!("\n\n### {heading}\n\n{entry}")),
            };
        };
        let items: Vec<&Block> = blocks.iter().filter(|block| block.kind == Kind::Item).collect();
        match (
            blocks.iter().find(|block| is_placeholder(&self.body[block.span.clone()])),
            &items[..],
        ) {
            (Some(placeholder), _) => (placeholder.span.clone(), entry.to_owned()),
            (None, [.., one, last])
                if self.outline.line(one.span.end) + 1 < self.outline.line(last.span.start) =>
            {
                (at(last.span.end), format!("\n\n{entry}"))
            }
            (None, [.., last]) => (at(last.span.end), format!("\n{entry}")),
            (None, []) => (at(extent(blocks).end), format!("\n\n{entry}")),
        }
    }

    pub(super) fn annotate(&self, record: Record, annotation: &str) -> Change {
        let span = self.span_of(record);
        let end = crate::markdown::inline::paragraph_end(&self.body[..span.end], span.start);
        (at(self.body[..end].trim_end().len()), format!(" _({annotation})_"))
    }

    pub(super) fn move_to_resolved(&self, record: Record) -> Vec<Change> {
        let span = self.span_of(record);
        let gap_start = line_end(self.body, self.body[..span.start].trim_end().len());
        let next = self
            .outline
            .blocks
            .iter()
            .find(|block| block.span.start >= span.end)
            .filter(|block| block.kind == Kind::Item);
        let removal = next.map_or(gap_start..span.end, |next| span.start..next.span.start);
        let section =
            self.sections().find(|blocks| extent(blocks).contains(&span.start)).unwrap_or_default();
        vec![
            (removal, String::new()),
            self.add_under(section, RESOLVED_HEADING, &record.source().replace("\r\n", "\n")),
        ]
    }

    /// The line ending in use near `offset`; the server can leave a note with both kinds.
    pub(super) fn newline_near(&self, offset: usize) -> &'static str {
        let from = if line_end(self.body, offset) < self.body.len() {
            offset
        } else {
            self.body
                .rfind('\n')
                .map_or(0, |last| self.body.floor_char_boundary(last.saturating_sub(1)))
        };
        newline(&self.body[from..])
    }
}

/// With every subsection, and `entry` under the one that is headed `filled`.
pub(super) fn new_section(tracker: Tracker, filled: &str, entry: &str) -> String {
    let placeholder = format!("_{PLACEHOLDER}_");
    let subsections = tracker.sections().filter(|section| section.in_note() == *section);
    let mut text = format!("## {}", tracker.note_heading());
    for heading in subsections.map(|section| section.heading).chain([RESOLVED_HEADING]) {
        let content = if heading == filled { entry } else { &placeholder };
        text += &format!("\n\n### {heading}\n\n{content}");
    }
    text
}

/// A list item, whose further lines are indented to stay in it.
pub(super) fn bullet(marker: char, text: &str) -> String {
    let mut lines = text.lines();
    let mut item = format!("{marker} {}", lines.next().unwrap_or_default());
    for line in lines {
        item += if line.is_empty() { "\n" } else { "\n  " };
        item += line;
    }
    item
}

pub(super) fn is_open(record: Record) -> bool {
    !record.closed && !is_pruned(record)
}

pub(crate) fn is_pruned(record: Record) -> bool {
    fold(record.heading()) == fold(RESOLVED_HEADING)
}

/// Each run of blocks that a heading of this level and text starts.
fn under<'b>(
    blocks: &'b [Block],
    text: &'b str,
    level: u8,
    heading: &str,
) -> impl Iterator<Item = &'b [Block]> + use<'b> {
    let wanted = fold(heading);
    let runs = blocks.chunk_by(move |_, next| !matches!(next.kind, Kind::Heading(other) if other <= level && !next.is_underlined(text)));
    runs.filter(move |run| {
        run[0].kind == Kind::Heading(level) && fold(run[0].heading(text)) == wanted
    })
}

fn extent(blocks: &[Block]) -> Span {
    blocks.first().zip(blocks.last()).map_or(0..0, |(first, last)| first.span.start..last.span.end)
}

fn at(offset: usize) -> Span {
    offset..offset
}
