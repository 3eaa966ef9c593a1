//! Links whose address stands elsewhere in the file.

use std::collections::HashMap;

/// Keeps a label that is used often from making the items far longer than the file.
const MAX_URL_BYTES: usize = 300;

pub(super) struct Links<'a>(HashMap<String, &'a str>);

/// The label and address of `[label]: URL` or `.. _label: URL`.
pub(super) fn definition(line: &str) -> Option<(&str, &str)> {
    let (label, rest) = match line.strip_prefix(".. _") {
        Some(target) => target.split_once(": ")?,
        None => line.strip_prefix('[')?.split_once("]:")?,
    };
    let url = rest.split_whitespace().next()?.trim_matches(['<', '>']);
    let is_definition = url.starts_with("http") && !label.contains(']');
    is_definition.then_some((label.trim_matches('`'), url))
}

impl<'a> Links<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        let mut urls = HashMap::new();
        for (label, url) in text.lines().filter_map(|line| definition(line.trim())) {
            if url.len() <= MAX_URL_BYTES {
                urls.entry(label.to_lowercase()).or_insert(url);
            }
        }
        Self(urls)
    }

    /// Writes each as `[text](URL)`, since only the address tells whose `#12` is meant.
    pub(super) fn inline(&self, text: &str) -> String {
        let mut inlined = String::new();
        let mut rest = text;
        while let Some(start) = rest.find(['[', '`']) {
            inlined.push_str(&rest[..start]);
            rest = &rest[start..];
            if let Some((shown, url, after)) = self.link_at(rest) {
                inlined.push_str(&format!("[{shown}]({url})"));
                rest = after;
            } else {
                inlined.push_str(&rest[..1]);
                rest = &rest[1..];
            }
        }
        inlined + rest
    }

    /// The text and address of the link that `text` starts with, and what follows it.
    fn link_at<'t>(&self, text: &'t str) -> Option<(&'t str, &'a str, &'t str)> {
        let (shown, label, after) = if let Some(quoted) = text.strip_prefix('`') {
            let (shown, after) = quoted.split_once('`')?;
            (shown, shown, after.strip_prefix('_')?)
        } else {
            let (shown, after) = bracketed(text)?;
            match bracketed(after) {
                Some(("", after)) => (shown, shown, after),
                Some((label, after)) => (shown, label, after),
                None if after.starts_with('(') => return None,
                None => (shown, shown, after),
            }
        };
        Some((shown, self.0.get(&label.trim_matches('`').to_lowercase())?, after))
    }
}

fn bracketed(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('[')?;
    let (label, after) = inside.split_at(inside.find(['[', ']'])?);
    Some((label, after.strip_prefix(']')?))
}
