//! Text as the words that tell what it is about.

use std::collections::BTreeSet;

use rust_stemmers::{Algorithm, Stemmer};

use crate::base::text::is_listed;

/// Words that say nothing about which thing is meant.
const FILLER: &str = "a add after allow also although an and are as at be before bug but by can \
    cannot do does doesn don fix for from get gets give gives had has have if in into is it its lack \
    missing need no not of on once only or our out should so support than that the their them then \
    there they this to up us use want was we were what when which who with";

/// The stems of a text's telling words, so that "crashes", "crashed" and "crashing" meet.
pub(crate) fn keywords(text: &str) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    for name in names(text) {
        found.extend(parts(name).into_iter().filter_map(stem));
    }
    found
}

/// Words and identifiers.
pub(super) fn names(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|name| !name.is_empty())
}

/// The stems of a name's parts. One of several parts is also a term as a whole, the same in any case style.
pub(super) fn terms_of(name: &str) -> Vec<String> {
    let parts = parts(name);
    let mut terms: Vec<String> = parts.iter().copied().filter_map(stem).collect();
    if parts.len() > 1 {
        terms.push(parts.concat().to_lowercase());
    }
    terms
}

/// `parseHTTPHeader2` and `parse_http_header_2` have the same four.
fn parts(name: &str) -> Vec<&str> {
    let mut parts = Vec::new();
    for piece in name.split('_') {
        let letters: Vec<(usize, char)> = piece.char_indices().collect();
        let mut start = 0;
        for (index, pair) in letters.windows(2).enumerate() {
            let [(_, previous), (at, current)] = *pair else { continue };
            let lower_follows = letters.get(index + 2).is_some_and(|(_, c)| c.is_lowercase());
            let starts_word = current.is_uppercase() && (!previous.is_uppercase() || lower_follows);
            if starts_word || previous.is_numeric() != current.is_numeric() {
                parts.push(&piece[start..at]);
                start = at;
            }
        }
        parts.push(&piece[start..]);
    }
    parts.retain(|part| !part.is_empty());
    parts
}

fn stem(word: &str) -> Option<String> {
    let word = word.to_lowercase();
    if word.len() < 2 || is_listed(FILLER, &word) {
        return None;
    }
    Some(Stemmer::create(Algorithm::English).stem(&word).into_owned())
}

/// In lower case, with "doesn't" as one word.
pub(super) fn plain_words(text: &str) -> Vec<String> {
    let text = text.to_lowercase().replace('’', "'");
    let words = text.split(|c: char| !c.is_alphanumeric() && !"'_".contains(c));
    words
        .map(|word| word.trim_matches('\''))
        .filter(|word| !word.is_empty())
        .map(Into::into)
        .collect()
}
