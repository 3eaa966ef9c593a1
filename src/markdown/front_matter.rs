//! The block between two `---` lines at the top of a file.

use super::outline::{line_end, newline};
use super::span::Span;

/// The front matter with its fences, and the rest. The first is empty if the text has none.
pub(crate) fn split(text: &str) -> (&str, &str) {
    let mut end = 0;
    for (index, line) in text.split_inclusive('\n').enumerate() {
        end += line.len();
        match (index, line.trim_end() == "---") {
            (0, false) => break,
            (1.., true) => return text.split_at(end),
            _ => {}
        }
    }
    ("", text)
}

/// A top-level key's value, if it stands on the key's own line.
pub(crate) fn value<'a>(front_matter: &'a str, key: &str) -> Option<&'a str> {
    let value = front_matter.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(':'))?;
    Some(value.trim().trim_matches(['\'', '"']))
}

/// The same with any quotes, from a whole file, in which blank lines may precede the block.
pub(crate) fn written_value<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    Some(text[value_span(text, key)?].trim())
}

/// Text without front matter stays as it is.
pub(crate) fn set(text: &mut String, key: &str, value: &str) {
    if let Some(span) = value_span(text, key) {
        text.replace_range(span, &format!(" {value}"));
    } else if let Some(keys) = keys_span(text) {
        text.insert_str(keys.end, &format!("{}{key}: {value}", newline(text)));
    }
}

/// From the opening fence to the end of the last key's line.
fn keys_span(text: &str) -> Option<Span> {
    let start = text.len() - text.trim_start().len();
    let (block, _) = split(&text[start..]);
    let keys = block.trim_end().strip_suffix("---")?.trim_end_matches(['\r', '\n']);
    Some(start..start + keys.len())
}

fn value_span(text: &str, key: &str) -> Option<Span> {
    let keys = keys_span(text)?;
    let lead = format!("\n{key}:");
    let start = keys.start + text[keys].find(&lead)? + lead.len();
    Some(start..line_end(text, start))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_closed_block_at_the_top_counts() {
        let (front_matter, body) = split("---\r\ntitle: 'a: b'\r\n---\r\ntitle: c\n");
        assert_eq!(value(front_matter, "title"), Some("a: b"));
        assert_eq!(body, "title: c\n");
        for text in ["---\ntitle: a\n", "text\n---\n---\n", ""] {
            assert_eq!(split(text), ("", text));
        }
    }

    #[test]
    fn a_key_that_is_set_reads_back_and_nothing_else_changes() {
        for lead in ["", "\n", " \n\n"] {
            for ending in ["\n", "\r\n"] {
                let file =
                    |keys: &str| format!("{lead}---\n{keys}\n---\nb: é\n").replace('\n', ending);
                let mut text = file("a: 1");
                assert_eq!(written_value(&text, "b"), None);
                set(&mut text, "a", "2");
                set(&mut text, "b", "3");
                assert_eq!(text, file("a: 2\nb: 3"));
                assert_eq!(written_value(&text, "b"), Some("3"));
            }
        }
    }
}
