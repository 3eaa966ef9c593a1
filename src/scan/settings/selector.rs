//! How settings name a package, with or without a range.

use std::fmt;

const MAX_NAME_BYTES: usize = 214;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Selector<'a> {
    pub(super) name: &'a str,
    pub(super) range: Option<&'a str>,
}

impl<'a> Selector<'a> {
    pub(super) fn any(name: &'a str) -> Self {
        Self { name, range: None }
    }

    /// `name` or `name@range`, where the name may start with a scope's `@`.
    pub(super) fn parse(text: &'a str) -> Self {
        let text = text.trim();
        match text.match_indices('@').find(|(at, _)| *at > 0) {
            Some((at, _)) => {
                Self { name: &text[..at], range: Some(text[at + 1..].trim_start_matches("npm:")) }
            }
            None => Self::any(text),
        }
    }

    /// The packages on the way to one, and that one last: pnpm's `a@1>b`, or yarn's `a/**/@s/b`.
    pub(super) fn chain(key: &'a str) -> Vec<Self> {
        let mut chain = Vec::new();
        let mut start = 0;
        for (at, separator) in key.match_indices(['>', '/']) {
            let part = &key[start..at];
            let is_end = match separator {
                ">" => !part.ends_with(['@', ' ', '|', ':']),
                _ => !part.starts_with('@') || part.contains('/'),
            };
            if is_end {
                chain.push(Self::parse(part));
                start = at + 1;
            }
        }
        chain.push(Self::parse(&key[start..]));
        chain.retain(|selector| selector.name != "**");
        chain
    }
}

impl fmt::Display for Selector<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.range {
            Some(range) => write!(f, "{} {range}", self.name),
            None => f.write_str(self.name),
        }
    }
}

/// Whether it is one package's name, and no pattern or remark.
pub(super) fn is_name(text: &str) -> bool {
    text.len() <= MAX_NAME_BYTES
        && text.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '@')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "@/-_.~:".contains(c))
}
