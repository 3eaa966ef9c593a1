//! One triage todo. People edit these, so a change is a splice of one key or one section.

use std::time::Duration;

use anyhow::{Context, Result};
use similar::TextDiff;

use super::Item;
use crate::base::text::{at_most, fold, join, shorten};
use crate::markdown::Span;
use crate::markdown::outline::{Kind, Outline, newline};
use crate::project::Project;
use crate::project::plumbing::{Delta, shown};
use crate::spec::{Decision, EXTENSION, MAX_TRACKING_FILE_BYTES, TODO_FOLDER, TODO_PRIORITY};

const MAX_DIFF_LINES: usize = 120;
const MAX_DIFF_COLUMNS: usize = 300;
const COMMIT_LEAD: &str = "- Commit: ";
const DECISION: &str = "Decision";
const EARLIER_DECISIONS: &str = "Earlier decisions";
const PRINCIPLE: &str = "Guiding principle";
pub(super) const PENDING: &str = "pending";
pub(super) const READY: &str = "ready";
pub(super) const COMPLETE: &str = "complete";

#[derive(Clone)]
pub(super) struct Todo {
    /// From the repository's top.
    pub(super) file: String,
    pub(super) text: String,
}

/// The merge todos that are not complete, and the highest number of any todo.
pub(super) fn read_all(top: &Project) -> Result<(Vec<Todo>, u32)> {
    let listing = std::fs::read_dir(top.resolve(TODO_FOLDER).context(TODO_FOLDER)?)
        .into_iter()
        .flatten()
        .flatten();
    let mut names: Vec<String> =
        listing.filter_map(|child| child.file_name().into_string().ok()).collect();
    names.sort();
    let highest = names
        .iter()
        .filter_map(|name| name.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok())
        .max()
        .unwrap_or(0);
    let mut todos = Vec::new();
    for name in names.iter().filter(|name| name.contains("-merge-") && name.ends_with(EXTENSION)) {
        let file = format!("{TODO_FOLDER}/{name}");
        let text = top
            .read(&file, MAX_TRACKING_FILE_BYTES)
            .with_context(|| format!("cannot read {file}"))?
            .unwrap_or_default();
        todos.extend(Some(Todo { file, text }).filter(|todo| {
            todo.key("fingerprint").is_some() && todo.key("status").as_deref() != Some(COMPLETE)
        }));
    }
    Ok((todos, highest))
}

impl Todo {
    pub(super) fn new(number: u32, item: &Item) -> Self {
        let words = item.path.to_lowercase();
        let words: Vec<&str> = words
            .split(|c: char| !c.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        let name: String =
            words[words.len().saturating_sub(5)..].join("-").chars().take(60).collect();
        let recommendation = match (item.regenerate, item.previous) {
            (Some(maker), _) => {
                format!("A derived file: take either side, then regenerate it with {maker}.\n\n")
            }
            (_, Some(previous)) => format!("The last merge decided {previous}.\n\n"),
            _ => String::new(),
        };
        let text = format!(
            "---\nstatus: {PENDING}\npriority: {TODO_PRIORITY}\nissue_id: \"{number:03}\"\ntags: [merge]\n---\n\n# Merge {}\n\n## {PRINCIPLE}\n\n## Local changes\n\n\
             ## Upstream changes\n\n## Intent\n\n<!-- What each side meant to achieve. -->\n\n## Recommendation\n\n{recommendation}\
             <!-- Which decision serves the principle, and why. -->\n\n## {DECISION}\n\n{}\n",
            crate::markdown::inline::escape_title(&shorten(&item.path, 300)),
            prompt(),
        );
        Self {
            file: format!(
                "{TODO_FOLDER}/{number:03}-{PENDING}-{TODO_PRIORITY}-merge-{}{EXTENSION}",
                if name.is_empty() { "file" } else { &name }
            ),
            text,
        }
    }

    /// Writes what the program knows, and leaves what people wrote. `content` gives a blob's bytes.
    pub(super) fn describe(
        &mut self,
        item: &Item,
        upstream: &str,
        content: &dyn Fn(&str) -> Vec<u8>,
    ) {
        let keys = [
            ("path", item.path.as_str()),
            ("group", &item.group),
            ("conflict", item.conflict),
            ("upstream", upstream),
            ("fingerprint", &item.fingerprint()),
        ];
        keys.iter().for_each(|(key, value)| {
            self.set_key(key, &serde_json::Value::from(*value).to_string())
        });
        for (heading, deltas, commits) in [
            ("Local changes", &item.local, &item.local_commits),
            ("Upstream changes", &item.remote, &item.remote_commits),
        ] {
            let commits: String = commits
                .iter()
                .map(|subject| {
                    format!("{COMMIT_LEAD}{}\n", crate::markdown::inline::escape_title(subject))
                })
                .collect();
            let notes = notes_among_changes(self.section_text(heading));
            self.set_section(
                heading,
                format!("{commits}\n{}\n\n{notes}", fenced_diff(deltas, content)).trim(),
            );
        }
    }

    /// The first quoted lines of its section. The rest is notes.
    pub(super) fn principle(&self) -> String {
        let lines = self.section_text(PRINCIPLE).lines().skip_while(|line| !line.starts_with('>'));
        join(lines.map_while(|line| line.strip_prefix('>')).map(str::trim), " ")
    }

    pub(super) fn state_principle(&mut self, principle: &str, earlier: Option<&str>) {
        let is_note =
            |line: &&str| earlier.is_none_or(|earlier| line.strip_prefix("> ") != Some(earlier));
        let notes = join(self.section_text(PRINCIPLE).lines().filter(is_note), "\n");
        self.set_section(PRINCIPLE, format!("> {principle}\n\n{}", notes.trim()).trim_end());
    }

    /// The first line of the Decision section that names exactly one, in any spelling.
    pub(super) fn decision(&self) -> Option<Decision> {
        self.written_decision().lines().filter(|line| !line.contains("[ ]")).find_map(|line| {
            let line = fold(line);
            let leading = Decision::all().find(|decision| {
                line.trim_start_matches("decision").starts_with(&fold(decision.key))
            });
            let mut named = Decision::all().filter(|decision| line.contains(&fold(decision.key)));
            // "Do not keep local" names one too.
            let is_plain =
                !["not", "dont", "never", "maybe"].iter().any(|word| line.contains(word));
            named.next().filter(|_| named.next().is_none() && (leading.is_some() || is_plain))
        })
    }

    /// The Decision section without its comments.
    pub(super) fn written_decision(&self) -> String {
        let text = self.section(DECISION).map_or("", |span| &self.text[span]);
        let pieces = text.split("<!--").enumerate().map(|(index, piece)| {
            if index == 0 { piece } else { piece.split_once("-->").map_or("", |(_, rest)| rest) }
        });
        join(pieces, "").trim().to_owned()
    }

    /// What stood in the section moves to one of its own, so no note is lost.
    pub(super) fn decide(&mut self, decision: Option<Decision>, note: Option<&str>) {
        let old = self.written_decision();
        let note = note
            .map(|note| {
                format!("\n\n> {}", crate::markdown::inline::unwrap(note).replace("<!--", "<! --"))
            })
            .unwrap_or_default();
        let new = decision.map_or_else(prompt, |decision| format!("{}{note}", decision.key));
        if !old.is_empty() && old != new {
            let earlier = self.section_text(EARLIER_DECISIONS).to_owned();
            self.set_section(EARLIER_DECISIONS, format!("{earlier}\n\n{old}").trim());
        }
        self.set_section(DECISION, &new);
        self.set_status(if decision.is_some() { READY } else { PENDING });
    }

    /// The status stands in the file's name too.
    pub(super) fn set_status(&mut self, status: &str) {
        self.set_key("status", status);
        if let Some(old) = [PENDING, READY]
            .iter()
            .find(|old| self.file.contains(&format!("-{old}-{TODO_PRIORITY}-merge-")))
        {
            self.file = self.file.replacen(&format!("-{old}-"), &format!("-{status}-"), 1);
        }
    }

    fn front_matter(&self) -> Span {
        let end = self.text.starts_with("---").then(|| self.text.find("\n---")).flatten();
        end.map_or(0..0, |end| 0..self.text[..end].trim_end_matches('\r').len())
    }

    fn key_span(&self, key: &str) -> Option<Span> {
        let start = self.text[self.front_matter()].find(&format!("\n{key}:"))? + key.len() + 2;
        Some(start..crate::markdown::outline::line_end(&self.text, start))
    }

    pub(super) fn key(&self, key: &str) -> Option<String> {
        let value = self.text[self.key_span(key)?].trim();
        Some(serde_json::from_str(value).unwrap_or_else(|_| value.trim_matches('\'').to_owned()))
    }

    fn set_key(&mut self, key: &str, value: &str) {
        match self.key_span(key) {
            Some(span) => self.text.replace_range(span, &format!(" {value}")),
            None => self.text.insert_str(
                self.front_matter().end,
                &format!("{}{key}: {value}", newline(&self.text)),
            ),
        }
    }

    /// From the end of the heading to the end of the last block under it.
    fn section(&self, heading: &str) -> Option<Span> {
        let outline = Outline::of(&self.text);
        let mut runs = outline
            .blocks
            .chunk_by(|_, next| next.kind != Kind::Heading(2) || next.is_underlined(&self.text));
        let run = runs.find(|run| {
            run[0].kind == Kind::Heading(2) && fold(run[0].heading(&self.text)) == fold(heading)
        })?;
        Some(run[0].span.end..run.last()?.span.end)
    }

    fn section_text(&self, heading: &str) -> &str {
        self.section(heading).map_or("", |span| self.text[span].trim())
    }

    fn set_section(&mut self, heading: &str, content: &str) {
        let end = self.text.trim_end().len();
        let (span, lead) = self
            .section(heading)
            .map_or((end..end, format!("\n\n## {heading}")), |span| (span, String::new()));
        let text =
            format!("{lead}\n\n{content}").replace("\r\n", "\n").replace('\n', newline(&self.text));
        self.text.replace_range(span, &text);
    }
}

fn prompt() -> String {
    format!(
        "<!-- Write one of: {}. For a merge, say how. -->",
        join(Decision::all().map(|decision| decision.key), ", ")
    )
}

/// What is left of a section of changes without the commits and the diff that were written for it.
fn notes_among_changes(section: &str) -> String {
    let mut lines: Vec<&str> = section.lines().collect();
    let diff = lines.windows(2).enumerate().find_map(|(start, pair)| {
        let fence = pair[0]
            .strip_suffix("diff")
            .filter(|fence| fence.starts_with("```") && pair[1].starts_with("# "))?;
        Some(start..=start + lines[start..].iter().position(|line| *line == fence)?)
    });
    if let Some(diff) = diff {
        lines.drain(diff);
    }
    join(lines.iter().filter(|line| !line.starts_with(COMMIT_LEAD)), "\n").trim().to_owned()
}

/// The fence is longer than any inside, so nothing breaks out.
fn fenced_diff(deltas: &[Delta], content: &dyn Fn(&str) -> Vec<u8>) -> String {
    let mut diff = String::new();
    for delta in deltas.iter().take(5) {
        diff += &format!("# {}: {}\n", shown(&delta.path), super::item::change(delta));
        let text = |blob: &Option<crate::project::plumbing::Blob>| match blob {
            Some(blob) if super::item::is_submodule(blob) => {
                Some(format!("submodule at {}\n", blob.id))
            }
            Some(blob) => crate::project::history::text_of(content(&blob.id)),
            None => Some(String::new()),
        };
        diff += &match (text(&delta.old), text(&delta.new)) {
            (Some(old), Some(new)) => TextDiff::configure()
                .timeout(Duration::from_secs(1))
                .diff_lines(&old, &new)
                .unified_diff()
                .to_string(),
            _ => "# binary\n".to_owned(),
        };
    }
    let visible = |line: &str| {
        line.chars()
            .filter(|&c| c == '\t' || !crate::base::text::is_invisible(c))
            .take(MAX_DIFF_COLUMNS)
            .collect::<String>()
    };
    let diff = at_most(MAX_DIFF_LINES, diff.lines().map(visible).collect()).join("\n");
    let fence = "`".repeat(diff.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("{fence}diff\n{diff}\n{fence}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decision_is_read_as_people_write_it_and_never_guessed() {
        for (written, wanted) in [
            ("keep-local", Some(Decision::KeepLocal)),
            ("**Decision:** Merge both — but not their logo", Some(Decision::MergeBoth)),
            ("- [ ] keep-local\n- [x] accept-remote", Some(Decision::AcceptRemote)),
            ("keep local or accept remote?", None),
            ("Do not accept remote", None),
            ("", None),
        ] {
            let todo = Todo {
                file: String::new(),
                text: format!(
                    "```\n## Decision\nkeep-deleted\n```\n\n## Decision\n\n{}\n{written}\n",
                    prompt()
                ),
            };
            assert_eq!(todo.decision(), wanted, "{written}");
        }
    }
}
