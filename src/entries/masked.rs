//! Markdown with its code set aside, so that the prose can be rewritten without touching it.

use crate::markdown::inline;
use crate::markdown::outline::{Outline, overly_nested};

/// Stands in the prose for one piece of code.
const STAND_IN: char = '\u{1}';

pub(crate) struct Masked {
    pub(crate) prose: String,
    pub(crate) code: Vec<Code>,
}

/// A span or a fenced block, with its ticks.
pub(crate) struct Code {
    pub(crate) text: String,
    pub(crate) is_fenced: bool,
}

impl Masked {
    pub(crate) fn of(text: &str) -> Self {
        Self::except(text, |_| false)
    }

    /// Code that `is_prose` picks stays in the prose.
    pub(super) fn except(text: &str, is_prose: impl Fn(&str) -> bool) -> Self {
        let text = text.replace(|c: char| c.is_control() && !c.is_whitespace(), "");
        let fences =
            if overly_nested(&text).is_none() { Outline::of(&text).fences } else { Vec::new() };
        let mut masked = Self { prose: String::new(), code: Vec::new() };
        let mut kept = 0;
        for span in inline::code(&text, 0..text.len(), &fences) {
            let code = text[span.clone()].trim_end();
            if is_prose(code) {
                continue;
            }
            masked.prose += &text[kept..span.start];
            masked.prose.push(STAND_IN);
            let is_fenced = fences.binary_search_by_key(&span.start, |fence| fence.start).is_ok();
            masked.code.push(Code { text: code.to_owned(), is_fenced });
            kept = span.start + code.len();
        }
        masked.prose += &text[kept..];
        masked
    }

    /// The text with its code back in place. A fence gets lines of its own.
    pub(crate) fn restore(self) -> String {
        let mut pieces = self.prose.split(STAND_IN);
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for (code, prose) in self.code.iter().zip(pieces) {
            if code.is_fenced {
                text.truncate(text.trim_end().len());
                text += &format!("\n\n{}\n\n{}", code.text, prose.trim_start());
            } else {
                text += &code.text;
                text += prose;
            }
        }
        text.trim().to_owned()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn only_white_space_can_change(text in "(`|```|~~~|\n|\r\n| |- |> |é|a|\\\\){0,30}") {
            let visible = |text: &str| text.replace(char::is_whitespace, "");
            prop_assert_eq!(visible(&Masked::of(&text).restore()), visible(&text));
        }
    }
}
