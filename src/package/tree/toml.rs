//! TOML.

use toml::de::{DeTable, DeValue};

use super::node::{Node, Value};

/// `None` if it is not well formed.
pub(crate) fn read_toml(text: &str) -> Option<Node> {
    let table = DeTable::parse(text).ok()?.into_inner();
    let breaks: Vec<usize> = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
    Some(node("", 0, &DeValue::Table(table), &breaks))
}

fn node(key: &str, offset: usize, value: &DeValue, breaks: &[usize]) -> Node {
    let value = match value {
        DeValue::Table(table) => {
            let mut children = Vec::new();
            for (key, value) in table {
                children.push(node(key.get_ref(), key.span().start, value.get_ref(), breaks));
            }
            Value::Children(children)
        }
        DeValue::Array(items) => {
            let child =
                |item: &toml::Spanned<_>| node("", item.span().start, item.get_ref(), breaks);
            Value::Children(items.iter().map(child).collect())
        }
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Boolean(truth) => Value::Text(truth.to_string()),
        DeValue::Integer(number) => Value::Text(number.to_string()),
        DeValue::Float(number) => Value::Text(number.to_string()),
        DeValue::Datetime(time) => Value::Text(time.to_string()),
    };
    Node { key: key.to_owned(), line: breaks.partition_point(|at| *at < offset) + 1, value }
}
