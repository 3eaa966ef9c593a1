//! Code spans and backslash escapes.
//!
//! Markdown pairs a stray backtick with the next one in the paragraph, which would hide the lines
//! between. These functions pair ticks line by line in such a paragraph.

use pulldown_cmark::{Event, Parser, Tag};

use super::Span;
use super::outline::{covering, line_end, next_line};

/// How far a closing bracket is looked for. The bound keeps a file of unclosed brackets linear.
pub(crate) const REACH: usize = 2048;
/// Each length of unmatched backticks costs a search to the paragraph's end.
const MAX_UNMATCHED_LENGTHS: usize = 8;

/// Code spans and `fences` in `within`, in order.
pub(crate) fn code(text: &str, within: Span, fences: &[Span]) -> Vec<Span> {
    let text = &text[..within.end];
    let mut spans = Vec::new();
    let mut at = within.start;
    for fence in &fences[fences.partition_point(|fence| fence.end <= within.start)..] {
        if fence.start >= within.end {
            break;
        }
        code_spans(text, at..fence.start.max(at), &mut spans);
        spans.push(fence.start.max(at)..fence.end.min(within.end));
        at = fence.end.min(within.end);
    }
    code_spans(text, at..within.end, &mut spans);
    spans
}

fn code_spans(text: &str, within: Span, spans: &mut Vec<Span>) {
    let text = &text[..within.end];
    let mut start = within.start;
    while start < text.len() {
        let end = paragraph_end(text, start);
        let before = spans.len();
        if !pair_ticks(text, start..end, spans) {
            spans.truncate(before);
            while start < end {
                let stop = line_end(text, start);
                pair_ticks(text, start..stop, spans);
                start = stop + 1;
            }
        }
        start = end + 1;
    }
}

/// Whether every run of backticks found a partner.
fn pair_ticks(text: &str, within: Span, spans: &mut Vec<Span>) -> bool {
    let bytes = &text.as_bytes()[..within.end];
    let mut unmatched_lengths = Vec::new();
    let mut at = within.start;
    while let Some(offset) = bytes.get(at..).and_then(|rest| memchr::memchr2(b'`', b'\\', rest)) {
        at += offset;
        if bytes[at] == b'\\' {
            at += 2;
            continue;
        }
        let length = tick_run(bytes, at);
        let mut end = None;
        if unmatched_lengths.len() < MAX_UNMATCHED_LENGTHS && !unmatched_lengths.contains(&length) {
            end = closing_ticks(bytes, at);
            match end {
                Some(end) => spans.push(at..end),
                None => unmatched_lengths.push(length),
            }
        }
        at = end.unwrap_or(at + length);
    }
    unmatched_lengths.is_empty()
}

fn tick_run(bytes: &[u8], at: usize) -> usize {
    bytes[at..].iter().take_while(|&&byte| byte == b'`').count()
}

/// The end of the code span that opens at `open`.
fn closing_ticks(bytes: &[u8], open: usize) -> Option<usize> {
    let length = tick_run(bytes, open);
    let mut at = open + length;
    loop {
        at += memchr::memchr(b'`', &bytes[at..])?;
        let run = tick_run(bytes, at);
        at += run;
        if run == length {
            return Some(at);
        }
    }
}

/// The end of the last line before a blank one.
pub(crate) fn paragraph_end(text: &str, from: usize) -> usize {
    let mut end = line_end(text, from);
    while end < text.len() {
        let start = next_line(text, end);
        let stop = line_end(text, start);
        if text[start..stop].trim_ascii_start().is_empty() {
            break;
        }
        end = stop;
    }
    end
}

/// The text in `within` without the backslashes that escape punctuation outside `code`.
pub(crate) fn unescape(text: &str, within: Span, code: &[Span]) -> String {
    let bytes = &text.as_bytes()[..within.end];
    let mut plain = String::with_capacity(within.len());
    let (mut kept, mut at) = (within.start, within.start);
    while let Some(offset) = memchr::memchr(b'\\', &bytes[at..]) {
        at += offset + 1;
        if bytes.get(at).is_some_and(u8::is_ascii_punctuation) && covering(code, at - 1).is_none() {
            plain.push_str(&text[kept..at - 1]);
            kept = at;
            at += 1;
        }
    }
    plain + &text[kept..within.end]
}

/// A title as it reads: on one line, without escapes or emphasis, but with its code ticks.
pub(crate) fn title(source: &str) -> String {
    let source = unwrap(source);
    if memchr::memchr3(b'*', b'_', b'\\', source.as_bytes()).is_none() {
        return source;
    }
    let spans = code(&source, 0..source.len(), &[]);
    let may_emphasise = |at: usize| covering(&spans, at).is_none() && !source[..at].ends_with('\\');
    if !memchr::memchr2_iter(b'*', b'_', source.as_bytes()).any(may_emphasise) {
        return unescape(&source, 0..source.len(), &spans);
    }
    let mut cuts = Vec::new();
    for (event, span) in Parser::new(&source).into_offset_iter() {
        let width = match event {
            Event::Start(Tag::Emphasis) => 1,
            Event::Start(Tag::Strong) => 2,
            _ => continue,
        };
        cuts.extend([span.start..span.start + width, span.end - width..span.end]);
    }
    cuts.sort_by_key(|cut| cut.start);
    let starts = std::iter::once(0).chain(cuts.iter().map(|cut| cut.end));
    let ends = cuts.iter().map(|cut| cut.start).chain([source.len()]);
    starts.zip(ends).map(|(start, end)| unescape(&source, start..end.max(start), &spans)).collect()
}

/// Unescaped, and on one line.
pub(crate) fn plain(text: &str, within: Span, code: &[Span]) -> String {
    let source = &text[within.clone()];
    if memchr::memchr(b'\\', source.as_bytes()).is_none() {
        unwrap(source)
    } else {
        unwrap(&unescape(text, within, code))
    }
}

/// Joins wrapped lines.
pub(crate) fn unwrap(text: &str) -> String {
    if memchr::memchr2(b'\n', b'\r', text.as_bytes()).is_none() {
        return text.trim().to_owned();
    }
    crate::base::text::join(
        text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()),
        " ",
    )
}

/// Escapes, outside code spans, stray backticks and the punctuation that `needs_escape` picks by
/// the text before it and the text from it on.
pub(crate) fn escape(line: &str, needs_escape: impl Fn(&str, &str) -> bool) -> String {
    let mut escaped = String::with_capacity(line.len());
    let mut at = 0;
    while let Some(c) = line[at..].chars().next() {
        let (before, rest) = line.split_at(at);
        let mut end = at + c.len_utf8();
        if c == '`' {
            let Some(close) = closing_ticks(line.as_bytes(), at) else {
                let run = tick_run(line.as_bytes(), at);
                escaped.push_str(&"\\`".repeat(run));
                at += run;
                continue;
            };
            end = close;
        } else if c == '\\' || c.is_ascii_punctuation() && needs_escape(before, rest) {
            escaped.push('\\');
        }
        escaped.push_str(&line[at..end]);
        at = end;
    }
    escaped
}

/// A title, such that it renders and reads back as given between `**` and `**`.
pub(crate) fn escape_title(title: &str) -> String {
    escape(title, |before, rest| {
        let inside_word =
            before.ends_with(char::is_alphanumeric) && rest[1..].starts_with(char::is_alphanumeric);
        rest.starts_with(['*', '[', ']', '<']) || rest.starts_with('_') && !inside_word
    })
}

/// The end of the bracketed text that opens at `open`, past its closing bracket.
pub(crate) fn balanced(
    text: &str,
    open: usize,
    [opener, closer]: [u8; 2],
    code: &[Span],
) -> Option<usize> {
    let bytes = &text.as_bytes()[open..text.len().min(open + REACH)];
    let mut depth = 0_usize;
    memchr::memchr2_iter(opener, closer, bytes)
        .filter(|at| covering(code, open + at).is_none())
        .find_map(|at| {
            depth = if bytes[at] == opener { depth + 1 } else { depth.saturating_sub(1) };
            (depth == 0).then_some(open + at + 1)
        })
}

/// The first position from `at` that is not white space.
pub(crate) fn skip_space(text: &str, at: usize) -> usize {
    text.len() - text[at..].trim_start().len()
}
