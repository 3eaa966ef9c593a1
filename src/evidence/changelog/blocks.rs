//! A changelog's titles, bullets and paragraphs.
//!
//! This goes by lines, because a markdown parser takes an underline of tildes for a fence, and
//! the indented items of a plain text for code.

use super::links::definition;

pub(super) struct Block {
    pub(super) form: Form,
    pub(super) indent: usize,
    /// Without its marker, and with wrapped lines joined.
    pub(super) text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// A greater depth stands under a lesser one.
    Heading(usize),
    Bullet,
    Paragraph,
}

/// `stands_alone` says which unmarked lines are titles, so that no other line is joined to them.
pub(super) fn blocks(text: &str, stands_alone: impl Fn(&str) -> bool) -> Vec<Block> {
    let lines: Vec<&str> = text.trim_start_matches('\u{feff}').lines().collect();
    let mut reader = Reader::default();
    let mut at = 0;
    while let Some(&raw) = lines.get(at) {
        at += 1;
        let line = raw.trim();
        let indent = raw.len() - raw.trim_start().len();
        let next = lines.get(at).map_or("", |next| next.trim_end());
        if line.is_empty() {
            reader.is_wrapping = false;
        } else if let Some(fence) = fence(line)
            && !is_overline(line, &lines[at..])
        {
            at += count_through(&lines[at..], |line| closes(fence, line));
            reader.is_wrapping = false;
        } else if line.starts_with("<!--") {
            at += count_through(&lines[at - 1..], |line| line.contains("-->")) - 1;
        } else if is_rule(line) || line.starts_with(".. ") || definition(line).is_some() {
            reader.is_wrapping = false;
        } else if let Some((depth, title)) = marked_heading(raw) {
            reader.start(Form::Heading(depth), 0, title);
        } else if let Some(item) = bullet(line) {
            reader.start(Form::Bullet, indent, item);
        } else if underlines(next, line) && (indent == 0 || at >= 2 && is_rule(lines[at - 2])) {
            let depth = reader.depth_of(next);
            reader.start(Form::Heading(depth), 0, line);
            at += 1;
        } else if indent == 0 && !reader.is_in_sentence() && stands_alone(line) {
            reader.start(Form::Paragraph, 0, line);
            reader.is_wrapping = false;
        } else {
            reader.add_text(indent, line);
        }
    }
    reader.blocks
}

#[derive(Default)]
struct Reader {
    blocks: Vec<Block>,
    /// Whether a line of text would continue the last block.
    is_wrapping: bool,
    /// In reStructuredText, the order in which underlines first appear gives their depth.
    underlines: Vec<u8>,
}

impl Reader {
    fn start(&mut self, form: Form, indent: usize, text: &str) {
        self.blocks.push(Block { form, indent, text: text.trim().to_owned() });
        self.is_wrapping = !matches!(form, Form::Heading(_));
    }

    fn add_text(&mut self, indent: usize, line: &str) {
        if let Some(last) = self.blocks.last_mut()
            && (self.is_wrapping || last.form == Form::Bullet && indent > last.indent)
        {
            last.text.push(' ');
            last.text.push_str(line);
            self.is_wrapping = true;
        } else {
            self.start(Form::Paragraph, indent, line);
        }
    }

    fn is_in_sentence(&self) -> bool {
        let is_flush_paragraph = |last: &Block| last.form == Form::Paragraph && last.indent == 0;
        self.is_wrapping && self.blocks.last().is_some_and(is_flush_paragraph)
    }

    fn depth_of(&mut self, underline: &str) -> usize {
        let mark = underline.as_bytes()[0];
        if !self.underlines.contains(&mark) {
            self.underlines.push(mark);
        }
        self.underlines.iter().take_while(|&&known| known != mark).count() + 1
    }
}

/// How many lines there are up to and with the first that `is_last`.
fn count_through(lines: &[&str], is_last: impl Fn(&str) -> bool) -> usize {
    lines.iter().position(|line| is_last(line)).map_or(lines.len(), |last| last + 1)
}

fn fence(line: &str) -> Option<&str> {
    let mark = line.chars().next().filter(|mark| ['`', '~'].contains(mark))?;
    let language = line.trim_start_matches(mark);
    let fence = &line[..line.len() - language.len()];
    (fence.len() >= 3 && !language.contains(mark)).then_some(fence)
}

fn closes(opening: &str, line: &str) -> bool {
    line.trim().starts_with(opening) && is_rule(line.trim())
}

fn is_rule(line: &str) -> bool {
    let line = line.trim_end().as_bytes();
    line.len() >= 3 && b"=-~^+*#\"'`_.".contains(&line[0]) && line.iter().all(|&c| c == line[0])
}

fn underlines(rule: &str, title: &str) -> bool {
    let could_be_fence = rule.starts_with(['`', '~']);
    is_rule(rule) && (!could_be_fence || rule.len() > 4 || rule.len() >= title.len())
}

fn is_overline(line: &str, following: &[&str]) -> bool {
    matches!(following, [title, rule, ..] if rule.trim() == line && line.len() >= title.len())
}

/// `## Title`, or `** Title` as in GNU's NEWS files.
fn marked_heading(raw: &str) -> Option<(usize, &str)> {
    let mark = if raw.starts_with("**") { '*' } else { '#' };
    // One space may be a slip. With more, it is a comment in indented code.
    let line = raw.strip_prefix(' ').unwrap_or(raw);
    let title = line.trim_start_matches(mark);
    let depth = line.len() - title.len();
    let is_set_off = title.starts_with([' ', '\t']) || mark == '#' && depth > 1;
    (depth > 0 && is_set_off).then(|| (depth, title.trim_end().trim_end_matches('#')))
}

fn bullet(line: &str) -> Option<&str> {
    let (marker, item) = line.split_once([' ', '\t'])?;
    let is_numbered = marker
        .strip_suffix('.')
        .is_some_and(|number| number.len() <= 2 && number.parse::<u8>().is_ok());
    (is_numbered || ["-", "*", "+", "•"].contains(&marker)).then_some(item)
}
