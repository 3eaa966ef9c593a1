//! Dates as people type them.

use chrono::{Month, NaiveDate};

use super::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Written {
    pub(crate) span: Span,
    pub(crate) reading: Reading,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Date(NaiveDate),
    /// Its day, month and year could stand in more than one order.
    Ambiguous,
    Impossible,
}

impl Written {
    pub(crate) fn value(&self) -> Option<NaiveDate> {
        match self.reading {
            Reading::Date(date) => Some(date),
            Reading::Ambiguous | Reading::Impossible => None,
        }
    }
}

enum Token {
    Number { value: u32, digits: usize },
    Month(u32),
}

/// The date that starts exactly at `at`.
pub(crate) fn read(text: &str, at: usize) -> Option<Written> {
    use Token::{Month, Number};

    let (first, rest) = token(&text[at..])?;
    let (joint, rest) = separator(rest)?;
    let (second, rest) = token(rest)?;
    let (other_joint, rest) = separator(rest)?;
    let (third, rest) = token(rest)?;
    let numeric = joint == other_joint && !joint.ends_with(' ') || joint == ". ";
    let reading = match (first, second, third) {
        (
            Number { value: year, digits: 4 },
            Number { value: month, digits: ..=2 },
            Number { value: day, digits: ..=3 },
        ) if numeric => on(year, month, day),
        (Number { value: year, digits: 4 }, Month(month), Number { value: day, digits: ..=2 })
        | (Number { value: day, digits: ..=2 }, Month(month), Number { value: year, digits: 4 })
        | (Month(month), Number { value: day, digits: ..=2 }, Number { value: year, digits: 4 }) => {
            on(year, month, day)
        }
        (
            Number { value: a, digits: ..=2 },
            Number { value: b, digits: ..=2 },
            Number { value: year, digits: 4 },
        ) if numeric => match (on(year, a, b), on(year, b, a)) {
            (Reading::Impossible, only) | (only, Reading::Impossible) => only,
            (one, other) if one == other => one,
            _ => Reading::Ambiguous,
        },
        // With dots, three short numbers are a version.
        (
            Number { digits: ..=2, .. },
            Number { digits: ..=2, .. } | Month(_),
            Number { digits: 2, .. },
        ) if numeric && joint != "." => Reading::Ambiguous,
        _ => return None,
    };
    Some(Written { span: at..text.len() - rest.len(), reading })
}

/// `20260328`, exactly at `at`. Eight digits that are no day of this century are some other number.
pub(crate) fn read_compact(text: &str, at: usize) -> Option<Written> {
    let (Token::Number { value, digits: 8 }, _) = token(&text[at..])? else { return None };
    let year = value / 10_000;
    let reading = on(year, value / 100 % 100, value % 100);
    let is_date = (2000..2100).contains(&year) && reading != Reading::Impossible;
    is_date.then_some(Written { span: at..at + 8, reading })
}

/// The first date that starts a word in `within`.
pub(crate) fn find(text: &str, within: Span) -> Option<Written> {
    let bytes = text.as_bytes();
    let continues_word = |byte: u8| byte.is_ascii_alphanumeric() || b".-/".contains(&byte);
    (within.clone())
        .filter(|&at| bytes[at].is_ascii_alphanumeric())
        .filter(|&at| at == within.start || !continues_word(bytes[at - 1]))
        .find_map(|at| read(&text[..within.end], at))
}

fn on(year: u32, month: u32, day: u32) -> Reading {
    NaiveDate::from_ymd_opt(year.cast_signed(), month, day)
        .map_or(Reading::Impossible, Reading::Date)
}

fn token(text: &str) -> Option<(Token, &str)> {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    if digits > 0 {
        let (number, rest) = text.split_at(digits);
        let rest = ["st", "nd", "rd", "th"]
            .iter()
            .find_map(|suffix| rest.strip_prefix(suffix))
            .unwrap_or(rest);
        return Some((Token::Number { value: number.parse().ok()?, digits }, rest));
    }
    let (word, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_alphabetic).count());
    Some((Token::Month(word.parse::<Month>().ok()?.number_from_month()), rest))
}

fn separator(text: &str) -> Option<(&'static str, &str)> {
    [", ", ". ", "-", "/", ".", " ", "–", "‑", "\u{a0}"]
        .into_iter()
        .find_map(|joint| Some((joint, text.strip_prefix(joint)?)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reading(text: &str) -> Option<Reading> {
        read(text, 0).map(|written| written.reading)
    }

    #[test]
    fn every_unambiguous_spelling_gives_the_same_day() {
        for text in [
            "2026-03-28",
            "2026/03/28",
            "2026.3.28",
            "28/03/2026",
            "3/28/2026",
            "28.03.2026",
            "28 March 2026",
            "Mar 28, 2026",
            "March 28th, 2026",
            "28-Mar-2026",
            "2026-03-28T10:00",
            "2026–03–28",
        ] {
            assert_eq!(reading(text), Some(on(2026, 3, 28)), "{text}");
        }
    }

    #[test]
    fn nothing_is_guessed() {
        assert_eq!(reading("03/04/2026"), Some(Reading::Ambiguous));
        assert_eq!(reading("28/03/26"), Some(Reading::Ambiguous));
        assert_eq!(reading("04/04/2026"), Some(on(2026, 4, 4)));
        assert_eq!(reading("2026-02-30"), Some(Reading::Impossible));
        assert_eq!(reading("11.13.10"), None);
    }
}
