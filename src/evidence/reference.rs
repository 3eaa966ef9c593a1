//! The numbers of issues and pull requests, in the forms that people cite them.

use std::fmt;

use crate::base::text::strip_suffix_ignore_case;
use crate::markdown::Span;

/// What stands before the number in a URL.
const URL_LEADS: &[&str] = &["/issues/", "/issue/", "/pull/", "/pulls/", MERGE_REQUESTS];
const MERGE_REQUESTS: &str = "/merge_requests/";
/// Forms that cannot name a repository: GitHub's own, Sphinx's and MyST's roles, and plain words.
const BARE_LEADS: &[&str] =
    &["gh-", ":issue:`", ":issues:`", ":pr:`", ":pull:`", ":gh:`", "{issue}`", "{pr}`", "issue "];
/// Before a `#`, these are no repository's name.
const PLAIN_WORDS: &[&str] =
    &["pr", "gh", "issue", "bug", "fix", "fixes", "fixed", "close", "closes", "resolves"];

/// In lower case.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Reference {
    pub(crate) host: Option<String>,
    /// `owner/name`, or in `owner#12` one of the two.
    pub(crate) repository: Option<String>,
    pub(crate) number: u32,
    /// GitLab numbers these apart from its issues.
    pub(crate) is_merge_request: bool,
}

impl Reference {
    /// Whether both can mean the same thing. What either leaves open fits anything.
    pub(crate) fn is(&self, other: &Self) -> bool {
        let same_host = self.host.is_none() || other.host.is_none() || self.host == other.host;
        let same_repository = match (&self.repository, &other.repository) {
            (Some(one), Some(other)) => is_part(one, other) || is_part(other, one),
            _ => true,
        };
        (self.number, self.is_merge_request) == (other.number, other.is_merge_request)
            && same_host
            && same_repository
    }

    /// As it is meant in the repository `home`.
    pub(super) fn within(mut self, home: Option<&str>) -> Self {
        self.repository = self.repository.or(home.map(str::to_lowercase));
        self
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.is_merge_request { '!' } else { '#' };
        write!(f, "{}{sign}{}", self.repository.as_deref().unwrap_or_default(), self.number)
    }
}

fn is_part(part: &str, repository: &str) -> bool {
    part == repository || repository.split('/').any(|name| name == part)
}

/// Each once.
pub(crate) fn references(text: &str) -> Vec<Reference> {
    let mut all: Vec<Reference> = citations(text).into_iter().map(|(found, _)| found).collect();
    all.sort();
    all.dedup();
    all
}

/// Each reference with its place, in order.
pub(super) fn citations(text: &str) -> Vec<(Reference, Span)> {
    let mut found: Vec<(Reference, Span)> = Vec::new();
    for digits in numbers(text) {
        let Ok(number) = text[digits.clone()].parse() else { continue };
        let Some((reference, start)) = read_backwards(&text[..digits.start], number) else {
            continue;
        };
        // In `[#12](…/other/repo/issues/12)`, the URL tells whose it is.
        if let Some((label, span)) = found.last_mut()
            && label.number == number
            && text.get(span.end..start).is_some_and(|gap| gap.len() <= "`](<".len())
            && reference.repository.is_some()
        {
            *label = reference;
            span.end = digits.end;
        } else {
            found.push((reference, start..digits.end));
        }
    }
    found
}

/// The runs of digits that are neither the start of a word nor of a version.
fn numbers(text: &str) -> Vec<Span> {
    let bytes = text.as_bytes();
    let mut runs = Vec::new();
    let mut at = 0;
    while let Some(skipped) = bytes[at..].iter().position(u8::is_ascii_digit) {
        let start = at + skipped;
        at = start + bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let goes_on = match bytes[at..] {
            [b'.', next, ..] => next.is_ascii_digit(),
            [next, ..] => next.is_ascii_alphabetic() || next == b'_',
            [] => false,
        };
        if !goes_on && bytes[start] != b'0' {
            runs.push(start..at);
        }
    }
    runs
}

/// The reference that a number after `before` makes, and where it starts.
fn read_backwards(before: &str, number: u32) -> Option<(Reference, usize)> {
    let bare = Reference { number, ..Reference::default() };
    for lead in URL_LEADS {
        if let Some(address) = before.strip_suffix(lead) {
            let address = last_token(address.strip_suffix("/-").unwrap_or(address));
            let is_merge_request = *lead == MERGE_REQUESTS;
            let reference = Reference { is_merge_request, ..placed(address.text, bare) };
            return reference.repository.is_some().then_some((reference, address.start));
        }
    }
    if let Some(name) = before.strip_suffix(['#', '!']) {
        let is_merge_request = before.ends_with('!');
        // A colon belongs to `Fixes:#12`, or to a URL, whose fragment is no issue.
        let token = last_token(name);
        if token.text.contains("://") || name.ends_with('&') {
            return None;
        }
        let owner = token.text.rsplit(':').next().unwrap_or_default().trim_matches(['-', '.', '/']);
        let bare = Reference { is_merge_request, ..bare };
        let is_plain = !owner.contains(char::is_alphabetic)
            || PLAIN_WORDS.contains(&owner.to_lowercase().as_str());
        return Some(if is_plain {
            (bare, name.len())
        } else {
            (placed(owner, bare), token.start)
        });
    }
    let rest = BARE_LEADS.iter().find_map(|lead| strip_suffix_ignore_case(before, lead))?;
    (!rest.ends_with(char::is_alphanumeric)).then_some((bare, rest.len()))
}

struct Token<'a> {
    text: &'a str,
    start: usize,
}

/// What could be an address at the end of `text`.
fn last_token(text: &str) -> Token<'_> {
    const LONGEST: usize = 300;
    let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_./:".contains(byte);
    let start = text.len() - text.bytes().rev().take(LONGEST).take_while(is_part).count();
    Token { text: &text[start..], start }
}

/// `address` is a URL with or without its scheme, or `owner/name`.
fn placed(address: &str, bare: Reference) -> Reference {
    let address = address.to_lowercase();
    let after_scheme = address.split_once("://").map(|(_, rest)| rest);
    let path = after_scheme.unwrap_or(&address);
    let (host, repository) = match path.split_once('/') {
        Some((host, rest))
            if after_scheme.is_some() || host.contains('.') && rest.contains('/') =>
        {
            (Some(host.trim_start_matches("www.").trim_start_matches("redirect.")), rest)
        }
        _ => (None, path),
    };
    let repository = Some(repository.trim_matches('/')).filter(|name| !name.is_empty());
    Reference { host: host.map(str::to_owned), repository: repository.map(str::to_owned), ..bare }
}
