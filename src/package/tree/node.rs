//! A value of a document, with its place.

use std::ops::Index;

#[derive(Debug)]
pub(crate) struct Node {
    /// Empty for the root and for an item of a list.
    pub(crate) key: String,
    /// Where its key is, if it has one.
    pub(crate) line: usize,
    pub(super) value: Value,
}

#[derive(Debug)]
pub(super) enum Value {
    Absent,
    /// Numbers and truth values too, as written.
    Text(String),
    /// Of a list or a table.
    Children(Vec<Node>),
}

static ABSENT: Node = Node { key: String::new(), line: 0, value: Value::Absent };

impl Node {
    pub(crate) fn exists(&self) -> bool {
        !matches!(self.value, Value::Absent)
    }

    pub(crate) fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn is(&self, text: &str) -> bool {
        self.text() == Some(text)
    }

    pub(crate) fn children(&self) -> &[Self] {
        match &self.value {
            Value::Children(children) => children,
            _ => &[],
        }
    }

    /// The texts of a list or table, or the one text that stands for a list.
    pub(crate) fn texts(&self) -> impl Iterator<Item = &str> {
        self.text().into_iter().chain(self.children().iter().filter_map(Self::text))
    }

    /// The line of its last value.
    pub(crate) fn end_line(&self) -> usize {
        self.children().iter().map(Self::end_line).fold(self.line, usize::max)
    }
}

/// A missing key gives an absent node, so that look-ups chain.
impl Index<&str> for Node {
    type Output = Self;

    fn index(&self, key: &str) -> &Self {
        self.children().iter().find(|child| child.key == key).unwrap_or(&ABSENT)
    }
}
