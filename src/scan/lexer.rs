//! Tells a file's comments and strings from its code. A quote that is not closed is code, so one odd
//! line never hides the rest of the file.

use crate::markdown::Span;
use crate::markdown::outline::line_end;
use crate::spec::Language;

/// A string or a pattern that goes on for longer on one line is data.
const MAX_LITERAL_BYTES: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    LineComment,
    BlockComment,
    Text,
}

pub(super) struct Token {
    pub(super) kind: Kind,
    /// With its marks.
    pub(super) span: Span,
    /// Without them.
    pub(super) inner: Span,
}

/// `None` for a file in no known language.
pub(super) fn language_of(path: &str) -> Option<Language> {
    let name = path.rsplit('/').next().unwrap_or(path).to_lowercase();
    let extension = name.rfind('.').map_or("", |dot| &name[dot..]);
    let first_part = name.split('.').next().unwrap_or_default();
    let is_for = |language: &Language, key: &str| language.files.split(' ').any(|file| file == key);
    let by = |key: &str| Language::all().find(|language| is_for(language, key));
    let is_requirements = extension == ".txt" && path.contains("requirements");
    let is_script = extension.is_empty() && (path.contains("bin/") || path.contains("scripts/"));
    by(&name).or_else(|| by(extension).filter(|_| !extension.is_empty())).or_else(|| {
        (is_requirements || is_script || first_part == "dockerfile").then_some(Language::Shell)
    })
}

pub(super) fn tokens(text: &str, language: Language) -> Vec<Token> {
    let mut may_start = [false; 256];
    let marks = language
        .line
        .iter()
        .chain(language.long_quotes)
        .chain(language.blocks.iter().map(|(open, _)| open));
    for byte in marks.map(|mark| mark.as_bytes()[0]).chain(language.quotes.bytes()) {
        may_start[usize::from(byte)] = true;
    }

    let mut lexer = Lexer { text, language, unclosed: Vec::new() };
    let mut found = Vec::new();
    let mut at = 0;
    while let Some(skipped) =
        text.as_bytes()[at..].iter().position(|&byte| may_start[usize::from(byte)])
    {
        at += skipped;
        match lexer.token_at(at) {
            Some(token) => {
                at = token.span.end;
                found.push(token);
            }
            None => at += 1,
        }
    }
    found
}

struct Lexer<'a> {
    text: &'a str,
    language: Language,
    /// Closing marks that the rest of the file lacks, so that none is looked for twice.
    unclosed: Vec<&'static str>,
}

impl Lexer<'_> {
    fn token_at(&mut self, at: usize) -> Option<Token> {
        let (before, rest) = self.text.split_at(at);
        let language = self.language;
        let follows_space = before.is_empty() || before.ends_with(char::is_whitespace);
        if let Some(mark) = language.line.iter().find(|mark| rest.starts_with(**mark)) {
            // A URL in an unquoted value has `//` too.
            let is_comment =
                follows_space || !language.line_needs_space && !before.ends_with([':', '\\']);
            let end = if is_comment { line_end(self.text, at) } else { return None };
            return Some(Token {
                kind: Kind::LineComment,
                span: at..end,
                inner: at + mark.len()..end,
            });
        }
        if let Some((open, close)) = language.blocks.iter().find(|(open, _)| rest.starts_with(open))
        {
            return self.enclosed(Kind::BlockComment, at, open, close);
        }
        if language == Language::Rust {
            return self.rust_string(at);
        }
        if let Some(quote) = language.long_quotes.iter().find(|quote| rest.starts_with(**quote)) {
            return self.enclosed(Kind::Text, at, quote, quote);
        }
        let first = rest.chars().next()?;
        // The apostrophe of "don't" in an unquoted value opens nothing.
        let is_apostrophe = language.line_needs_space && before.ends_with(char::is_alphanumeric);
        let is_pattern = first == '/'
            && language == Language::JavaScript
            && before.trim_end_matches(' ').ends_with(['(', ',', '=', ':', '!', '&', '|', '?']);
        if is_pattern || language.quotes.contains(first) && !is_apostrophe {
            return self.on_its_line(at);
        }
        None
    }

    fn enclosed(
        &mut self,
        kind: Kind,
        at: usize,
        open: &str,
        close: &'static str,
    ) -> Option<Token> {
        if self.unclosed.contains(&close) {
            return None;
        }
        let start = at + open.len();
        // Go's raw strings have no escapes.
        let has_escapes = kind == Kind::Text && self.language != Language::Go;
        let mut closers = self.text[start..].match_indices(close).map(|(found, _)| start + found);
        let Some(end) = closers.find(|&end| !has_escapes || !is_escaped(&self.text[start..end]))
        else {
            self.unclosed.push(close);
            return None;
        };
        Some(Token { kind, span: at..end + close.len(), inner: start..end })
    }

    fn on_its_line(&self, at: usize) -> Option<Token> {
        let bytes = self.text.as_bytes();
        let mut end = at + 1;
        while end < at + MAX_LITERAL_BYTES {
            match *bytes.get(end)? {
                b'\n' | b'\r' => return None,
                b'\\' => end += 2,
                byte if byte == bytes[at] => {
                    return Some(Token { kind: Kind::Text, span: at..end + 1, inner: at + 1..end });
                }
                _ => end += 1,
            }
        }
        None
    }

    fn rust_string(&mut self, at: usize) -> Option<Token> {
        const RAW_CLOSERS: [&str; 4] = ["\"", "\"#", "\"##", "\"###"];
        let (before, rest) = self.text.split_at(at);
        let is_character =
            rest.starts_with("\"'") && (before.ends_with('\'') || before.ends_with("'\\"));
        if !rest.starts_with('"') || is_character {
            return None;
        }
        let unhashed = before.trim_end_matches('#');
        if !unhashed.ends_with('r') {
            return self.enclosed(Kind::Text, at, "\"", "\"");
        }
        // With no escapes, it ends as a comment does.
        let close = RAW_CLOSERS.get(before.len() - unhashed.len())?;
        Some(Token { kind: Kind::Text, ..self.enclosed(Kind::BlockComment, at, "\"", close)? })
    }
}

/// Whether the character after `before` is escaped.
fn is_escaped(before: &str) -> bool {
    before.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1
}
