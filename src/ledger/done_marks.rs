//! The marks before or around a title with which people close an entry by hand.

use crate::markdown::inline::skip_space;
use crate::spec::FINISHED_WORDS;

pub(super) const TICKS: [char; 4] = ['✅', '✔', '✓', '☑'];
pub(super) const STRIKE: &str = "~~";

/// What stands between a bullet and its bold title.
pub(super) struct Lead {
    pub(super) end: usize,
    pub(super) closes: bool,
}

/// Reads task boxes, ticks, the start of a strike-through and `FIXED:`, from `at` on.
pub(super) fn lead(text: &str, at: usize) -> Lead {
    let mut lead = Lead { end: at, closes: false };
    loop {
        let rest = &text[lead.end..];
        let after = if let Some(after) = rest.strip_prefix("[ ]") {
            after
        } else if let Some(after) = after_closing_mark(rest) {
            lead.closes = true;
            after
        } else {
            return lead;
        };
        lead.end = skip_space(text, text.len() - after.len());
    }
}

fn after_closing_mark(text: &str) -> Option<&str> {
    if let Some(after) = ["[x]", "[X]", STRIKE].iter().find_map(|mark| text.strip_prefix(mark)) {
        return Some(after);
    }
    if let Some(after) = text.strip_prefix(TICKS) {
        return Some(after.trim_start_matches('\u{fe0f}'));
    }
    let (word, after) = split_word(text.strip_prefix('[').unwrap_or(text));
    if is_finished_word(word) { after.strip_prefix([':', ']']) } else { None }
}

pub(super) fn is_struck_through(title: &str) -> bool {
    let inside = title.strip_prefix(STRIKE).and_then(|rest| rest.strip_suffix(STRIKE));
    inside.is_some_and(|inside| !inside.contains(STRIKE))
}

pub(super) fn is_finished_word(word: &str) -> bool {
    FINISHED_WORDS.iter().any(|finished| finished.eq_ignore_ascii_case(word))
}

pub(super) fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_alphabetic).count())
}
