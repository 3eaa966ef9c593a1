//! Which release a line announces.

use crate::markdown::date;
use crate::package::Version;

/// Room for a version with a link to its diff. What is longer is prose.
const MAX_TITLE_BYTES: usize = 400;
/// Words that may stand before the version and are no package's name.
const LEADS: &[&str] = &[
    "changelog",
    "changes",
    "for",
    "gnu",
    "in",
    "new",
    "news",
    "notes",
    "noteworthy",
    "of",
    "overview",
    "release",
    "released",
    "v",
    "ver",
    "version",
    "what's",
];
const UNRELEASED: &[&str] = &["unreleased", "upcoming", "next", "main", "master", "head", "dev"];

pub(super) struct Title {
    /// `None` for what is not released yet.
    pub(super) version: Option<Version>,
    /// The package, in `name 1.2.0` and `name@1.2.0`.
    pub(super) name: Option<String>,
    /// Whether it could hardly be anything else: it has a date, or no sentence goes on after it.
    pub(super) is_clear: bool,
    /// Whether the version is such as `2024.01.15`, which only the rest of the file can tell from a day.
    pub(super) may_be_date: bool,
}

impl Title {
    pub(super) fn read(line: &str) -> Option<Self> {
        if line.len() > MAX_TITLE_BYTES {
            return None;
        }
        let shown = without_markup(line);
        let (undated, dates) = take_dates(&shown);
        if let Some(title) = Self::versioned(&undated, !dates.is_empty()) {
            return Some(title);
        }
        let mut remaining = words(&undated).filter(|word| !LEADS.contains(&&*word.to_lowercase()));
        let (version, is_clear) = match remaining.next().map(str::to_lowercase) {
            Some(word) if UNRELEASED.contains(&&*word) => {
                let is_alone = remaining.next().is_none();
                if !is_alone && word != "unreleased" {
                    return None;
                }
                (None, is_alone)
            }
            Some(_) => return None,
            None => (Some(dates.into_iter().find_map(version)?), true),
        };
        Some(Self { may_be_date: version.is_some(), version, name: None, is_clear })
    }

    fn versioned(text: &str, is_dated: bool) -> Option<Self> {
        let mut name = None;
        for word in words(text) {
            let (prefix, number) = split_name(word);
            if let Some(version) = version(number) {
                let (_, rest) = text.split_once(word)?;
                let rest = rest.trim_start_matches([' ', '\t', ']', ')']);
                let goes_on = rest.starts_with(|c: char| c.is_alphanumeric() || ",.".contains(c));
                return Some(Self {
                    version: Some(version),
                    name: prefix.or(name).map(str::to_lowercase),
                    is_clear: is_dated || !goes_on,
                    may_be_date: false,
                });
            }
            let is_lead = LEADS.contains(&&*word.to_lowercase());
            if !is_lead && name.replace(word).is_some() {
                return None;
            }
        }
        None
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || "[](),:".contains(c))
        .map(|word| word.trim_matches(|c: char| !c.is_alphanumeric()))
        .filter(|word| !word.is_empty())
}

/// Takes `name@1.2.0`, `name-v1.2.0` and `name-1.2.0` apart.
fn split_name(word: &str) -> (Option<&str>, &str) {
    if version(word).is_none() {
        for (at, _) in word.match_indices(['@', '-', '/']) {
            if version(&word[at + 1..]).is_some() {
                return (Some(&word[..at]), &word[at + 1..]);
            }
        }
    }
    (None, word)
}

/// At least two numbers, and no wildcard as in `1.2.x`.
fn version(word: &str) -> Option<Version> {
    let number = word.strip_prefix(['v', 'V']).unwrap_or(word).trim_start_matches('.');
    let (major, rest) = number.split_once('.')?;
    let is_version = major.bytes().all(|byte| byte.is_ascii_digit())
        && rest.starts_with(|c: char| c.is_ascii_digit())
        && rest.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-+".contains(&byte))
        && !rest.ends_with(".x");
    if is_version { Version::parse(number) } else { None }
}

/// What a reader sees: no addresses of links, no tags and no emphasis.
fn without_markup(line: &str) -> String {
    let mut shown = String::new();
    let mut hidden_until = None;
    for c in line.chars() {
        match (hidden_until, c) {
            (Some(end), _) if c == end => hidden_until = None,
            (Some(_), _) | (None, '*' | '`' | '\\') => {}
            (None, '<') => hidden_until = Some('>'),
            (None, '(') if shown.ends_with(']') => hidden_until = Some(')'),
            (None, _) => shown.push(c),
        }
    }
    shown
}

/// The text without its dates, and the dates.
fn take_dates(text: &str) -> (String, Vec<&str>) {
    let mut undated = String::new();
    let mut dates = Vec::new();
    let mut from = 0;
    while let Some(found) = date::find(text, from..text.len()) {
        undated.push_str(&text[from..found.span.start]);
        let written = &text[found.span.clone()];
        if found.reading == date::Reading::Impossible && version(written).is_some() {
            undated.push_str(written);
        } else {
            dates.push(written);
        }
        from = found.span.end;
    }
    (undated + &text[from..], dates)
}
