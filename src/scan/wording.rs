//! A remark as words, with the phrases in it.

use crate::base::text::is_listed;

pub(super) struct Word {
    /// In lower case, without the punctuation around it.
    pub(super) text: String,
    /// It stands in backticks, or starts with a capital in mid-sentence.
    pub(super) is_marked_as_name: bool,
    pub(super) is_capitalised: bool,
    /// Counted from 0.
    pub(super) sentence: usize,
}

pub(super) struct Wording {
    pub(super) words: Vec<Word>,
}

impl Wording {
    pub(super) fn of(text: &str) -> Self {
        let text = text.replace('’', "'").replace("n't", " not").replace("cannot", "can not");
        let mut words: Vec<Word> = Vec::new();
        let mut sentence = 0;
        for written in text.split_whitespace() {
            let pieces =
                if written.contains("://") { vec!["<link>"] } else { split_at_version(written) };
            for piece in pieces {
                let bare =
                    piece.trim_matches(|c: char| !c.is_alphanumeric() && !"<>=+".contains(c));
                let bare = bare.strip_suffix("'s").unwrap_or(bare).trim_end_matches('`');
                let is_capitalised = bare.starts_with(char::is_uppercase);
                let starts_sentence = words.last().is_none_or(|last| last.sentence != sentence);
                if !bare.is_empty() {
                    words.push(Word {
                        text: bare.to_lowercase(),
                        is_marked_as_name: piece.contains('`')
                            || is_capitalised && !starts_sentence,
                        is_capitalised,
                        sentence,
                    });
                }
            }
            sentence += usize::from(
                written.ends_with(['.', '!', '?', ';'])
                    && !is_listed("e.g. i.e. ref. cf.", written),
            );
        }
        Self { words }
    }

    /// Whether the word at `index` is one of `list`.
    pub(super) fn is(&self, index: usize, list: &str) -> bool {
        self.words.get(index).is_some_and(|word| is_listed(list, &word.text))
    }

    pub(super) fn has(&self, list: &str) -> bool {
        self.find(&[list]).is_some()
    }

    /// Where words that are each one of the next list follow one another.
    pub(super) fn find(&self, lists: &[&str]) -> Option<usize> {
        (0..self.words.len()).find(|&start| self.has_at(start, lists))
    }

    pub(super) fn has_at(&self, start: usize, lists: &[&str]) -> bool {
        lists.iter().zip(start..).all(|(list, index)| self.is(index, list))
    }

    /// Whether one of the `reach` words before `index`, in its sentence, is one of `list`.
    pub(super) fn follows(&self, index: usize, reach: usize, list: &str) -> bool {
        (index.saturating_sub(reach)..index).any(|other| self.is_beside(index, other, list))
    }

    /// The same for the words after it.
    pub(super) fn precedes(&self, index: usize, reach: usize, list: &str) -> bool {
        (index + 1..=index + reach).any(|other| self.is_beside(index, other, list))
    }

    fn is_beside(&self, index: usize, other: usize, list: &str) -> bool {
        self.is(other, list) && self.words[other].sentence == self.words[index].sentence
    }
}

/// `kite>=2.1` and `kite@2.1` as a name, an operator and a version.
fn split_at_version(word: &str) -> Vec<&str> {
    let is_operator = |c: char| "<>=@".contains(c);
    for (start, _) in word.match_indices(is_operator) {
        let version = word[start..].trim_start_matches(is_operator);
        if version.trim_start_matches('v').starts_with(|c: char| c.is_ascii_digit()) {
            return vec![&word[..start], &word[start..word.len() - version.len()], version];
        }
    }
    vec![word]
}
