//! A file's own habits, which new text follows.

use super::entry::Form;
use super::model::Ledger;
use crate::markdown::outline::newline;
use crate::spec::PLACEHOLDER;

pub(super) struct Style {
    pub(super) newline: &'static str,
    pub(super) bullet: char,
    /// Whether entries follow each other without a blank line.
    pub(super) tight: bool,
    /// `[minor]` instead of `\[minor\]`, which markdown linters want.
    plain_brackets: bool,
    emphasis: char,
}

impl Style {
    pub(super) fn of(ledger: &Ledger) -> Self {
        let text = &ledger.text;
        let bullets = || ledger.entries.iter().filter(|entry| entry.form != Form::Heading);
        let neighbours =
            bullets().zip(bullets().skip(1)).filter(|(one, next)| one.chapter == next.chapter);
        let placeholders = ledger.chapters.iter().flat_map(|chapter| &chapter.placeholders);
        let annotations =
            ledger.entries.iter().flat_map(|entry| &entry.marks).map(|mark| &mark.span);
        Self {
            newline: newline(text),
            bullet: bullets()
                .find_map(|entry| marker(&text[entry.span.clone()], "-*+"))
                .unwrap_or('-'),
            tight: mostly(
                neighbours.map(|(one, next)| ledger.outline.line(one.span.end) + 1 == next.line),
            ),
            plain_brackets: mostly(plain_tags(ledger).into_iter()),
            emphasis: placeholders
                .chain(annotations)
                .find_map(|span| marker(&text[span.clone()], "_*"))
                .unwrap_or('_'),
        }
    }

    pub(super) fn tag(&self, inside: &str) -> String {
        if self.plain_brackets { format!("[{inside}]") } else { format!("\\[{inside}\\]") }
    }

    pub(super) fn emphasise(&self, text: &str) -> String {
        format!("{0}{text}{0}", self.emphasis)
    }

    pub(super) fn placeholder(&self) -> String {
        self.emphasise(PLACEHOLDER)
    }

    /// Text written with `\n`, in the file's line endings.
    pub(super) fn lines(&self, text: &str) -> String {
        text.replace('\n', self.newline)
    }
}

/// The first character, if it is one of `markers`.
pub(super) fn marker(text: &str, markers: &str) -> Option<char> {
    text.trim_start().chars().next().filter(|&c| markers.contains(c))
}

/// For each tag in the file, whether its bracket is unescaped.
fn plain_tags(ledger: &Ledger) -> Vec<bool> {
    let mut plain = Vec::new();
    for entry in &ledger.entries {
        if let Some(word) = &entry.severity_tag {
            plain.push(!ledger.text[..word.start].ends_with("\\["));
        }
        for found in &entry.fields {
            let is_link = found.is_tag && found.span != found.value_span;
            if is_link {
                plain.push(ledger.text[found.span.clone()].starts_with('['));
            }
        }
    }
    plain
}

fn mostly(votes: impl Iterator<Item = bool>) -> bool {
    votes.map(|vote| if vote { 1 } else { -1 }).sum::<isize>() > 0
}
