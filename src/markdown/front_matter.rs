//! The block between two `---` lines at the top of a file.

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
}
