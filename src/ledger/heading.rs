//! What a heading says of the entries under it.

use super::done_marks::is_finished_word;
use super::model::Role;
use crate::base::text::fold;
use crate::markdown::Span;
use crate::markdown::outline::{Kind, Outline};
use crate::spec::{
    FINISHED_HEADING_FILLERS, OPEN_HEADINGS, RESOLVED_HEADING, REVIEWS_HEADING, Tracker,
};

/// By its name alone. "Bugs (resolved)" names the section Bugs.
pub(super) fn role(tracker: Tracker, heading: &str) -> Role {
    let folded = fold(without_count(without_qualifier(heading)));
    if let Some(section) = tracker.sections().find(|section| is_named(&folded, section.heading)) {
        Role::Section(section)
    } else if OPEN_HEADINGS.iter().any(|name| is_named(&folded, name)) {
        Role::Open
    } else if is_named(&folded, RESOLVED_HEADING) {
        Role::Resolved
    } else if is_named(&folded, REVIEWS_HEADING) {
        Role::Reviews
    } else {
        Role::Prose
    }
}

/// Compares without regard to case, punctuation or a plural.
fn is_named(folded: &str, name: &str) -> bool {
    let letters =
        name.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_lowercase());
    let (stem, plural) = folded.strip_suffix('y').map_or((folded, "s"), |stem| (stem, "ies"));
    folded.bytes().eq(letters.clone()) || stem.bytes().chain(plural.bytes()).eq(letters)
}

fn without_qualifier(heading: &str) -> &str {
    heading.split_once(" (").map_or(heading, |(name, _)| name)
}

/// "Bugs", of "Bugs (3)", "Bugs (2 open, 1 fixed)", "Bugs [3]" or "Bugs: 3".
pub(super) fn without_count(heading: &str) -> &str {
    let Some(number) = heading.find(|c: char| c.is_ascii_digit()) else { return heading };
    let (before, count) = heading.split_at(number);
    let digits = count.bytes().take_while(u8::is_ascii_digit).count();
    let lead = before.trim_end();
    let name = lead.trim_end_matches(['(', '[', ':', '-', '–', '—']);
    // Four digits are a year, and a dot makes a version.
    let is_count = name.len() < lead.len() && digits < 4 && !count[digits..].starts_with('.');
    if is_count { name.trim_end() } else { heading }
}

/// The parts of a file that stand under a heading such as "Fixed", in order and not overlapping.
pub(super) fn finished_parts(tracker: Tracker, text: &str, outline: &Outline) -> Vec<Span> {
    let mut parts = Vec::new();
    let mut current: Option<(u8, usize)> = None;
    for (index, block) in outline.blocks.iter().enumerate() {
        let Kind::Heading(level) = block.kind else { continue };
        let heading = block.heading(text);
        let is_finished = is_finished(tracker, heading);
        // A rule right under a line of text makes a heading by accident.
        if block.is_underlined(text) && !is_finished && role(tracker, heading) == Role::Prose {
            continue;
        }
        if let Some((_, start)) = current.take_if(|(outer, _)| level <= *outer) {
            parts.push(start..block.span.start);
        }
        // The file's title may name a package that is called `archive`.
        let is_title = index == 0 && level == 1;
        if is_finished && current.is_none() && !is_title {
            current = Some((level, block.span.start));
        }
    }
    if let Some((_, start)) = current {
        parts.push(start..text.len());
    }
    parts
}

/// "Done", "Fixed bugs" or "Bugs (resolved)", but not "Not fixed" or "Closed sockets leak".
pub(super) fn is_finished(tracker: Tracker, heading: &str) -> bool {
    let heading = without_count(heading);
    is_only_finished(tracker, heading) || is_only_finished(tracker, without_qualifier(heading))
}

fn is_only_finished(tracker: Tracker, heading: &str) -> bool {
    if !words(heading).any(is_finished_word) {
        return false;
    }
    words(heading).all(|word| is_finished_word(word) || is_filler(tracker, word))
}

fn is_filler(tracker: Tracker, word: &str) -> bool {
    let is_same = |other: &str| other.eq_ignore_ascii_case(word);
    FINISHED_HEADING_FILLERS.iter().copied().any(is_same)
        || tracker.sections().any(|section| words(section.heading).any(is_same))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}
