//! YAML's first document. An alias is not followed.

use yaml_rust2::Event;
use yaml_rust2::parser::Parser;

use super::node::{Node, Value};
use crate::spec::MAX_NESTING;

/// A list or a mapping that has not ended yet.
struct Open {
    line: usize,
    is_mapping: bool,
    /// Read, and waiting for its value.
    key: Option<Node>,
    children: Vec<Node>,
}

/// `None` if it is not well formed, or empty.
pub(crate) fn read_yaml(text: &str) -> Option<Node> {
    let mut parser = Parser::new_from_str(text);
    let mut open: Vec<Open> = Vec::new();
    while open.len() <= MAX_NESTING {
        let (event, marker) = parser.next_token().ok()?;
        let mut line = marker.line();
        let value = match event {
            Event::StreamEnd => break,
            Event::MappingStart(..) | Event::SequenceStart(..) => {
                let is_mapping = matches!(event, Event::MappingStart(..));
                open.push(Open { line, is_mapping, key: None, children: Vec::new() });
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => {
                let ended = open.pop()?;
                line = ended.line;
                Value::Children(ended.children)
            }
            Event::Scalar(text, ..) => Value::Text(text),
            Event::Alias(_) => Value::Children(Vec::new()),
            _ => continue,
        };
        let node = Node { key: String::new(), line, value };
        match open.last_mut() {
            Some(parent) => parent.add(node),
            None => return Some(node),
        }
    }
    None
}

impl Open {
    fn add(&mut self, mut node: Node) {
        if let Some(key) = self.key.take() {
            node.key = key.text().unwrap_or_default().to_owned();
            node.line = key.line;
        } else if self.is_mapping {
            self.key = Some(node);
            return;
        }
        self.children.push(node);
    }
}
