//! What people wrote for people in a source file: a comment with its lines joined, or why a test is skipped.

use std::sync::LazyLock;

use aho_corasick::AhoCorasick;

use super::lexer::{Kind, Token, tokens};
use crate::markdown::Span;
use crate::markdown::outline::line_end;
use crate::spec::{Language, SCAN_WORDS, SKIP_MARKS};

/// A longer comment is read paragraph by paragraph.
const MAX_WHOLE_LINES: usize = 12;
const MAX_REMARK_BYTES: usize = 4000;
/// How far from a remark the code that it is about is looked for.
const NEARBY_BYTES: usize = 200;

const TEST_CALLERS: &[&str] =
    &["it", "test", "describe", "suite", "mark", "this", "ctx", "context"];

static WORDS: LazyLock<AhoCorasick> = LazyLock::new(|| {
    let mut builder = AhoCorasick::builder();
    builder.ascii_case_insensitive(true).build(SCAN_WORDS).expect("the list is short and fixed")
});

pub(super) struct Remark {
    pub(super) line: usize,
    pub(super) end_line: usize,
    /// On one line, without comment marks.
    pub(super) text: String,
    /// The code on its line, or else on the next.
    pub(super) code: String,
    pub(super) trails_code: bool,
    /// It tells an interface's users how it behaves, rather than why the code is as it is.
    pub(super) is_documentation: bool,
    pub(super) skips_test: bool,
}

/// Those that have one of [`SCAN_WORDS`].
pub(super) fn remarks(text: &str, language: Language) -> Vec<Remark> {
    if !WORDS.is_match(text) {
        return Vec::new();
    }
    let mut source = Source { text, language, counted: 0, line: 1 };
    let mut found = Vec::new();
    for run in tokens(text, language).chunk_by(|one, next| continues(text, one, next)) {
        let (Some(first), Some(last)) = (run.first(), run.last()) else { continue };
        if WORDS.is_match(&text[first.span.start..last.span.end]) {
            source.read(run, first.span.start..last.span.end, &mut found);
        }
    }
    found
}

/// Whether `next` is the next line of the same comment.
fn continues(text: &str, one: &Token, next: &Token) -> bool {
    if one.kind != Kind::LineComment || next.kind != Kind::LineComment {
        return false;
    }
    let gap = &text[one.span.end..next.span.start];
    let indent = gap.strip_prefix("\r\n").or(gap.strip_prefix(['\n', '\r'])).unwrap_or(gap);
    let lead = line_before(text, one.span.start);
    // After a comment that trails code, only one in the same column goes on with it.
    indent.bytes().all(|byte| byte == b' ' || byte == b'\t')
        && (lead.trim().is_empty() || lead.len() == indent.len())
}

fn line_before(text: &str, at: usize) -> &str {
    let near = &text[text.ceil_char_boundary(at.saturating_sub(NEARBY_BYTES))..at];
    near.rsplit(['\n', '\r']).next().unwrap_or_default()
}

struct Source<'a> {
    text: &'a str,
    language: Language,
    /// The offset up to which lines are counted, and the line that it is on.
    counted: usize,
    line: usize,
}

impl<'a> Source<'a> {
    fn read(&mut self, run: &[Token], span: Span, found: &mut Vec<Remark>) {
        let (text, lead) = (self.text, line_before(self.text, span.start));
        let source = &text[span.clone()];
        let is_text = run[0].kind == Kind::Text;
        let is_docstring = self.language == Language::Python
            && (source.starts_with("\"\"\"") || source.starts_with("'''"))
            && lead.trim().is_empty()
            && (span.start == 0 || self.before(span.start).trim_end().ends_with(':'));
        let gives_reason = is_text && self.is_in_skip_call(span.start);
        if is_text && !is_docstring && !gives_reason {
            return;
        }
        let code = if lead.trim().is_empty() { self.next_lines(span.end) } else { lead };
        let skips_test = gives_reason || skip_mark(code).is_some();
        let is_documentation =
            is_docstring || ["/**", "///", "//!"].iter().any(|mark| source.starts_with(mark));

        let first_line = self.line_at(span.start);
        let lines = run.iter().flat_map(|token| lines_of(&text[token.inner.clone()]));
        let lines: Vec<(usize, &str)> = (first_line..).zip(lines.map(unmarked)).collect();
        let is_long = lines.len() > MAX_WHOLE_LINES;
        for part in lines.split(|(_, line)| is_long && line.is_empty()) {
            let (Some((line, _)), Some((end_line, _))) = (part.first(), part.last()) else {
                continue;
            };
            let words: Vec<&str> = part.iter().map(|(_, line)| *line).collect();
            let mut joined = words.join(" ");
            joined.truncate(joined.floor_char_boundary(MAX_REMARK_BYTES));
            found.push(Remark {
                line: *line,
                end_line: *end_line,
                text: joined.trim().to_owned(),
                code: code.trim().to_owned(),
                trails_code: !lead.trim().is_empty(),
                is_documentation,
                skips_test,
            });
        }
    }

    fn before(&self, at: usize) -> &str {
        &self.text[self.text.ceil_char_boundary(at.saturating_sub(NEARBY_BYTES))..at]
    }

    /// Whether a string is an argument of a call that skips a test.
    fn is_in_skip_call(&self, at: usize) -> bool {
        let before = self.before(at);
        let Some(mark) = skip_mark(before) else { return false };
        let call = &before[mark..];
        let is_open = call.matches(['(', '[']).count() > call.matches([')', ']']).count();
        is_open && !call.contains('{')
    }

    /// The two lines after `at`, since a skip often stands under its condition.
    fn next_lines(&self, at: usize) -> &'a str {
        let near = &self.text[at..self.text.floor_char_boundary(at + NEARBY_BYTES)];
        let near = near.trim_start();
        let second = near[line_end(near, 0)..].trim_start();
        &near[..near.len() - second.len() + line_end(second, 0)]
    }

    fn line_at(&mut self, at: usize) -> usize {
        self.line += lines_of(&self.text[self.counted..at]).count() - 1;
        self.counted = at;
        self.line
    }
}

/// One more than it has line endings, of whichever kind.
fn lines_of(text: &str) -> impl Iterator<Item = &str> {
    text.split("\r\n").flat_map(|part| part.split(['\n', '\r']))
}

/// Where the last code that skips a test starts.
fn skip_mark(code: &str) -> Option<usize> {
    let is_real = |at: usize, mark: &str| {
        let before = &code[..at];
        match mark {
            // An iterator's `.skip(1)` skips no test.
            ".skip" => TEST_CALLERS.iter().any(|caller| before.ends_with(caller)),
            // Nor does `exit(`.
            _ => !mark.starts_with('x') || !before.ends_with(char::is_alphabetic),
        }
    };
    let marks =
        SKIP_MARKS.iter().filter_map(|mark| code.rfind(mark).filter(|&at| is_real(at, mark)));
    marks.max()
}

fn unmarked(line: &str) -> &str {
    line.trim().trim_start_matches(['/', '!', '*', '#']).trim()
}
