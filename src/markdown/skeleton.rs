//! A file cut down to what makes its blocks. Inline markup is most of a markdown parser's work and
//! all of its slow cases, so the parser is given each line's markers and one letter for its prose.
//!
//! This also mends two things that it would misread: a lone CR, and the no-break spaces that pasted
//! text has after its `##` and `-`.

use super::Span;

pub(super) struct Skeleton {
    pub(super) text: String,
    /// Where each of the source's lines starts in it.
    starts: Vec<usize>,
}

/// What a line that opens a block can start with, but for fences and HTML.
pub(super) fn is_marker(byte: u8) -> bool {
    matches!(
        byte,
        b' ' | b'\t' | b'>' | b'-' | b'*' | b'+' | b'#' | b'_' | b'=' | b'.' | b')' | b'0'..=b'9'
    )
}

impl Skeleton {
    pub(super) fn of(source: &str, lines: &[Span]) -> Self {
        let mut skeleton = Self {
            text: String::with_capacity(8 * lines.len()),
            starts: Vec::with_capacity(lines.len() + 1),
        };
        for line in lines {
            skeleton.starts.push(skeleton.text.len());
            let mut rest = &source[line.clone()];
            loop {
                let markers;
                (markers, rest) =
                    rest.split_at(rest.bytes().take_while(|&byte| is_marker(byte)).count());
                skeleton.text += markers;
                let Some(after) = rest.strip_prefix('\u{a0}') else { break };
                // Two bytes for two, so that columns stay offsets.
                skeleton.text += "  ";
                rest = after;
            }
            let opens = matches!(
                rest.as_bytes(),
                [] | [b'<', ..] | [b'`', b'`', b'`', ..] | [b'~', b'~', b'~', ..]
            );
            if opens || memchr::memchr(b'>', rest.as_bytes()).is_some() {
                skeleton.text += rest;
            } else {
                // Bold that opens here is never closed now, and would only keep the parser looking.
                let bold =
                    skeleton.text[skeleton.starts[skeleton.starts.len() - 1]..].ends_with("**");
                skeleton.text.truncate(skeleton.text.len() - if bold { 2 } else { 0 });
                skeleton.text.push('x');
            }
            skeleton.text.push('\n');
        }
        skeleton.starts.push(skeleton.text.len());
        skeleton
    }

    /// Where a span of the skeleton is in the source.
    pub(super) fn source(&self, span: Span, source: &str, lines: &[Span]) -> Span {
        let offset = |at: usize| {
            let index = self.starts.partition_point(|&start| start <= at) - 1;
            match lines.get(index) {
                Some(line) if at + 1 < self.starts[index + 1] => {
                    source.floor_char_boundary(line.start + at - self.starts[index])
                }
                Some(line) => line.end,
                None => source.len(),
            }
        };
        offset(span.start)..offset(span.end)
    }
}
