//! A markdown file's top-level blocks and its literal regions, by pulldown-cmark's offsets.

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

use super::Span;
use super::skeleton::{Skeleton, is_marker};
use crate::spec::MAX_NESTING;

#[derive(Default)]
pub(crate) struct Outline {
    pub(crate) blocks: Vec<Block>,
    /// Fenced code at any depth, in order.
    pub(crate) fences: Vec<Span>,
    /// `<details>` elements and HTML comments, in order and not overlapping.
    pub(crate) asides: Vec<Span>,
    /// Block quotes at any depth.
    pub(crate) quotes: Vec<Span>,
    lines: Vec<Span>,
}

pub(crate) struct Block {
    pub(crate) kind: Kind,
    /// Whole lines, without the last one's ending.
    pub(crate) span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Heading(u8),
    /// An item of a top-level list.
    Item,
    Paragraph,
    Fence,
    Details,
    Html,
    Rule,
    Other,
}

impl Outline {
    pub(crate) fn of(text: &str) -> Self {
        let lines: Vec<Span> = line_spans(text).collect();
        let skeleton = Skeleton::of(text, &lines);
        let mut outline = Self { lines, ..Self::default() };
        let mut open_details = Vec::new();
        let mut depth = 0_usize;
        for (event, span) in Parser::new(&skeleton.text).into_offset_iter() {
            match event {
                // A list is no block here: its items are.
                Event::Start(Tag::List(_)) | Event::End(pulldown_cmark::TagEnd::List(_)) => {}
                Event::Start(Tag::Paragraph | Tag::Item) if depth > 0 => depth += 1,
                Event::Start(tag) => {
                    let span = skeleton.source(span, text, &outline.lines);
                    let kind = outline.note(&tag, text, &span, &mut open_details);
                    if depth == 0 {
                        outline.push(kind, text, span);
                    }
                    depth += 1;
                }
                Event::End(_) => depth = depth.saturating_sub(1),
                Event::Rule if depth == 0 => {
                    outline.push(Kind::Rule, text, skeleton.source(span, text, &outline.lines))
                }
                _ => {}
            }
        }
        outline.fold_asides();
        outline
    }

    fn note(&mut self, tag: &Tag, text: &str, span: &Span, open_details: &mut Vec<usize>) -> Kind {
        match tag {
            Tag::Heading { level, .. } => Kind::Heading(*level as u8),
            Tag::Item => Kind::Item,
            Tag::Paragraph => Kind::Paragraph,
            Tag::CodeBlock(CodeBlockKind::Fenced(_)) => {
                self.fences.push(span.clone());
                Kind::Fence
            }
            Tag::BlockQuote(_) => {
                self.quotes.push(span.clone());
                Kind::Other
            }
            Tag::HtmlBlock => self.note_html(&text[span.clone()], span.start, open_details),
            _ => Kind::Other,
        }
    }

    /// To markdown, `<details>` ends at the next blank line; to a reader, at `</details>`.
    fn note_html(&mut self, html: &str, start: usize, open_details: &mut Vec<usize>) -> Kind {
        if html.trim_start().starts_with("<!--") {
            self.asides.push(start..start + html.trim_end().len());
            return Kind::Html;
        }
        for (at, _) in html.match_indices('<') {
            if html[at..].starts_with("<details") {
                open_details.push(start + at);
            } else if html[at..].starts_with("</details>")
                && let Some(opened) = open_details.pop()
            {
                self.asides.truncate(self.asides.partition_point(|inner| inner.start < opened));
                self.asides.push(opened..start + at + "</details>".len());
            }
        }
        if html.trim_start().starts_with("<details") { Kind::Details } else { Kind::Html }
    }

    fn push(&mut self, kind: Kind, text: &str, span: Span) {
        let source = &text[span.clone()];
        let first = span.start + (source.len() - source.trim_ascii_start().len());
        let last = span.start + source.trim_ascii_end().len();
        let start = self.lines[self.line(first) - 1].start;
        let end = line_end(text, last.max(first));
        match self.blocks.last_mut() {
            Some(previous) if start < previous.span.end => {
                previous.span.end = previous.span.end.max(end)
            }
            _ => self.blocks.push(Block { kind, span: start..end }),
        }
    }

    /// Makes whatever stands inside an aside a part of the block in which the aside began.
    fn fold_asides(&mut self) {
        let asides = &self.asides;
        self.blocks.dedup_by(|block, previous| {
            let inside = covering(asides, block.span.start)
                .is_some_and(|aside| aside.start < block.span.start);
            if inside {
                previous.span.end = block.span.end;
            }
            inside
        });
    }

    /// Counted from 1.
    pub(crate) fn line(&self, offset: usize) -> usize {
        self.lines.partition_point(|line| line.start <= offset)
    }

    pub(crate) fn lines<'a>(&'a self, text: &'a str) -> impl Iterator<Item = (usize, &'a str)> {
        self.lines.iter().map(|line| (line.start, &text[line.clone()]))
    }

    /// The lines that start in `within`.
    pub(crate) fn lines_in(&self, within: Span) -> &[Span] {
        let first = self.lines.partition_point(|line| line.start < within.start);
        let count = self.lines[first..].partition_point(|line| line.start < within.end);
        &self.lines[first..first + count]
    }

    /// The line that holds `offset`.
    pub(crate) fn line_text<'a>(&self, text: &'a str, offset: usize) -> &'a str {
        let line = &self.lines[self.line(offset) - 1];
        &text[line.start..line.end.min(text.len())]
    }
}

impl Block {
    /// A heading's text, without its `#` signs or underline.
    pub(crate) fn heading<'a>(&self, text: &'a str) -> &'a str {
        let line = text[self.span.start..line_end(text, self.span.start)].trim();
        let line = line.trim_start_matches('#').trim_start();
        line.trim_end_matches('#').strip_suffix(' ').unwrap_or(line).trim_end()
    }

    pub(crate) fn is_underlined(&self, text: &str) -> bool {
        !text[self.span.clone()].trim_start().starts_with('#')
    }
}

/// The one of these ordered, disjoint spans that holds `offset`.
pub(crate) fn covering(spans: &[Span], offset: usize) -> Option<&Span> {
    spans.get(spans.partition_point(|span| span.end <= offset)).filter(|span| span.start <= offset)
}

pub(crate) fn line_end(text: &str, from: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text.as_bytes()[from..]).map_or(text.len(), |at| from + at)
}

/// The start of the line after the one that ends at `end`.
pub(crate) fn next_line(text: &str, end: usize) -> usize {
    (end + if text[end..].starts_with("\r\n") { 2 } else { 1 }).min(text.len())
}

/// The line ending that the text starts with.
pub(crate) fn newline(text: &str) -> &'static str {
    match text.as_bytes()[line_end(text, 0)..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}

/// The first line whose quotes and lists nest so deep that parsing would crawl.
pub(crate) fn overly_nested(text: &str) -> Option<usize> {
    let too_deep = |line: &[u8]| {
        let lead = &line[..line.iter().take_while(|&&byte| is_marker(byte)).count()];
        let opens = |pair: &&[u8]| {
            matches!(pair, [b'>', _] | [b'-' | b'*' | b'+' | b'.' | b')', b' ' | b'\t'])
        };
        let is_indented_marker = || {
            lead.len() - lead.trim_ascii_start().len() > 2 * MAX_NESTING
                && !lead.trim_ascii().is_empty()
        };
        lead.len() > MAX_NESTING
            && (lead.windows(2).filter(opens).count() > MAX_NESTING || is_indented_marker())
    };
    let bytes = text.as_bytes();
    let mut starts =
        std::iter::once(0).chain(memchr::memchr2_iter(b'\n', b'\r', bytes).map(|end| end + 1));
    starts.find(|&start| too_deep(&bytes[start..])).map(|start| line_spans(&text[..start]).count())
}

/// Blank lines do not count.
pub(crate) fn has_more_lines_than(text: &str, limit: usize) -> bool {
    let is_filled = |line: &Span| !text[line.clone()].trim_ascii().is_empty();
    text.len() > 2 * limit && line_spans(text).filter(is_filled).count() > limit
}

/// Without their endings, which may be LF, CRLF or CR.
fn line_spans(text: &str) -> impl Iterator<Item = Span> {
    std::iter::successors(Some(0..line_end(text, 0)), move |line| {
        let start = (line.end < text.len()).then(|| next_line(text, line.end))?;
        Some(start..line_end(text, start))
    })
}
