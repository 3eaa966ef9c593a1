//! JSON, with what JSON5 adds: comments, bare keys, single quotes and trailing commas.

use std::iter::Peekable;
use std::str::Chars;

use super::node::{Node, Value};
use crate::spec::MAX_NESTING;

/// `None` if it is not well formed.
pub(crate) fn read_json(text: &str) -> Option<Node> {
    Reader { rest: text.chars().peekable(), line: 1 }.node(0)
}

struct Reader<'a> {
    rest: Peekable<Chars<'a>>,
    line: usize,
}

impl Reader<'_> {
    fn take(&mut self) -> Option<char> {
        let next = self.rest.next()?;
        if next == '\n' {
            self.line += 1;
        }
        Some(next)
    }

    /// The next character that is no space and no comment, which stays unread.
    fn upcoming(&mut self) -> Option<char> {
        loop {
            match *self.rest.peek()? {
                '/' => self.skip_comment()?,
                next if next.is_whitespace() => _ = self.take(),
                next => return Some(next),
            }
        }
    }

    fn skip_comment(&mut self) -> Option<()> {
        self.take();
        match self.take()? {
            '/' => while self.take()? != '\n' {},
            '*' => while self.take()? != '*' || self.rest.next_if_eq(&'/').is_none() {},
            _ => return None,
        }
        Some(())
    }

    fn node(&mut self, depth: usize) -> Option<Node> {
        let first = self.upcoming()?;
        let line = self.line;
        let value = match first {
            _ if depth > MAX_NESTING => return None,
            '{' => self.children('}', depth)?,
            '[' => self.children(']', depth)?,
            _ => Value::Text(self.text()?),
        };
        Some(Node { key: String::new(), line, value })
    }

    fn children(&mut self, closer: char, depth: usize) -> Option<Value> {
        self.take();
        let mut children = Vec::new();
        while self.upcoming()? != closer {
            let child = if closer == '}' { self.member(depth + 1) } else { self.node(depth + 1) };
            children.push(child?);
            if self.upcoming()? != closer {
                self.expect(',')?;
            }
        }
        self.take();
        Some(Value::Children(children))
    }

    fn member(&mut self, depth: usize) -> Option<Node> {
        let line = self.line;
        let key = self.text()?;
        self.expect(':')?;
        Some(Node { key, line, value: self.node(depth)?.value })
    }

    fn expect(&mut self, wanted: char) -> Option<()> {
        self.upcoming()?;
        self.rest.next_if_eq(&wanted).map(drop)
    }

    fn text(&mut self) -> Option<String> {
        let mut text = String::new();
        let Some(quote) = self.rest.next_if(|c| "\"'".contains(*c)) else {
            while let Some(c) = self.rest.next_if(|c| c.is_alphanumeric() || "_$+-.".contains(*c)) {
                text.push(c);
            }
            return (!text.is_empty()).then_some(text);
        };
        loop {
            match self.take()? {
                '\\' => text.push(self.escaped()?),
                c if c == quote => return Some(text),
                c => text.push(c),
            }
        }
    }

    fn escaped(&mut self) -> Option<char> {
        match self.take()? {
            'n' | 'r' | 't' => Some(' '),
            'u' => {
                let digits: String = self.rest.by_ref().take(4).collect();
                let code = u32::from_str_radix(&digits, 16).ok()?;
                Some(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
            }
            other => Some(other),
        }
    }
}
