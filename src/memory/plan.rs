//! The exact `edit_note` call for a change.
//!
//! Every call is a `find_replace`, the one operation that can neither create a note nor reach into
//! another section, and carries the checksum that makes it fail if the note has changed.

use anyhow::Result;
use chrono::NaiveDate;
use serde::Serialize;

use super::call::{Edit, Write};
use super::note::{Kind, Note};
use super::section::{Change, Owned, is_pruned};
use crate::base::error::fail;
use crate::markdown::Span;
use crate::markdown::outline::line_end;
use crate::spec::{Ending, Section, Tracker};

#[derive(Serialize)]
#[serde(tag = "outcome", rename_all = "kebab-case")]
pub(crate) enum Plan {
    Edit {
        arguments: Edit,
    },
    Write {
        arguments: Write,
    },
    AlreadyThere,
    NoNote,
    /// With the titles that the note does have.
    NotInNote {
        titles: Vec<String>,
    },
    Ambiguous {
        notes: Vec<NoteName>,
    },
}

#[derive(Serialize)]
pub(crate) struct NoteName {
    title: String,
    permalink: String,
    file_path: String,
}

pub(crate) struct Planner<'a> {
    note: &'a Note,
    owned: Owned<'a>,
    memory_project: &'a str,
}

impl Plan {
    pub(crate) fn ambiguous(notes: &[&Note]) -> Self {
        let describe = |note: &&Note| NoteName {
            title: note.title.clone(),
            permalink: note.permalink.clone(),
            file_path: note.path.clone(),
        };
        Self::Ambiguous { notes: notes.iter().map(describe).collect() }
    }
}

impl Note {
    pub(crate) fn planner<'a>(
        &'a self,
        tracker: Tracker,
        memory_project: &'a str,
    ) -> Result<Planner<'a>> {
        if self.kind != Kind::Read {
            let hint = format!(
                "read {} with read_note as JSON and pass that, or give its file with --file",
                self.permalink
            );
            return Err(fail("this is not the note's exact text", hint));
        }
        Ok(Planner { note: self, owned: Owned::of(self, tracker), memory_project })
    }

    /// Whether the note holds the entry as open, or this is the reply to an edit of it that succeeded.
    pub(crate) fn confirms(&self, tracker: Tracker, titles: &[String]) -> bool {
        self.kind == Kind::Edited || Owned::of(self, tracker).has_open(titles)
    }
}

impl Planner<'_> {
    /// Whether the note has the entry only as one that is over.
    pub(super) fn has_as_over(&self, titles: &[&str]) -> bool {
        self.owned.find(titles).is_some() && !self.owned.has_open(titles)
    }

    /// `entry` is a bullet without its marker. One that came back stands beside its past.
    pub(crate) fn promote(&self, titles: &[&str], section: Section, entry: &str) -> Plan {
        if self.owned.has_open(titles) {
            return Plan::AlreadyThere;
        }
        self.owned.add(section, entry).map_or(Plan::NoNote, |change| self.edit(vec![change]))
    }

    pub(crate) fn annotate(
        &self,
        titles: &[&str],
        ending: Ending,
        link: Option<&str>,
        today: NaiveDate,
    ) -> Plan {
        let link = link.map_or_else(|| ",".to_owned(), |link| format!(": {link}"));
        let annotation =
            ending.annotation.replace("{date}", &today.to_string()).replace("{link}", &link);
        match self.owned.find(titles) {
            Some(record) if record.closed => Plan::AlreadyThere,
            Some(record) => self.edit(vec![self.owned.annotate(record, &annotation)]),
            None => self.not_in_note(),
        }
    }

    pub(crate) fn prune(&self, titles: &[&str]) -> Plan {
        match self.owned.find_to_prune(titles) {
            Some(record) if is_pruned(record) => Plan::AlreadyThere,
            Some(record) => self.edit(self.owned.move_to_resolved(record)),
            None => self.not_in_note(),
        }
    }

    fn not_in_note(&self) -> Plan {
        Plan::NotInNote {
            titles: self.owned.records().map(|record| record.title.clone()).collect(),
        }
    }

    fn edit(&self, mut changes: Vec<Change>) -> Plan {
        let body = &self.note.body;
        changes.sort_by_key(|(span, _)| (span.start, span.end));
        let start = changes.first().map_or(0, |(span, _)| span.start);
        let anchor =
            self.anchor(start..changes.iter().map(|(span, _)| span.end).max().unwrap_or(start));
        let mut content = String::new();
        let mut kept = anchor.start;
        for (span, text) in changes {
            content += &body[kept..span.start.max(kept)];
            content += &text.replace('\n', self.owned.newline_near(span.start));
            kept = kept.max(span.end);
        }
        content += &body[kept..anchor.end];
        Plan::Edit {
            arguments: Edit::replacing(self.note, self.memory_project, &body[anchor], content),
        }
    }

    /// The fewest whole lines around `span` that stand in the note only once.
    fn anchor(&self, span: Span) -> Span {
        let Note { body, front_matter, .. } = self.note;
        let line_start = |at: usize| body[..at].rfind('\n').map_or(0, |newline| newline + 1);
        let mut anchor = line_start(span.start)..line_end(body, span.end);
        // The server trims what it stores, so an anchor stays off the blank edges.
        let first = body.len() - body.trim_start().len();
        let last = body.trim_end().len();
        for upwards in [true, false].into_iter().cycle() {
            let text = &body[anchor.clone()];
            let is_unique = body.find(text) == body.rfind(text) && !front_matter.contains(text);
            if is_unique && !text.trim().is_empty() || anchor.start <= first && anchor.end >= last {
                break;
            }
            if upwards && anchor.start > first {
                anchor.start = line_start(body[..anchor.start].trim_end().len());
            } else if anchor.end < last {
                anchor.end = line_end(body, body.len() - body[anchor.end..].trim_start().len());
            }
        }
        anchor
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const LINES: &[&str] = &[
        "# Title",
        "",
        "",
        "Text.",
        "## Upstream Friction",
        "### Bugs",
        "### Resolved",
        "## Relations",
        "## Other",
        "- **Old** — text",
        "* **Done** — text _(Resolved 2026-01-01)_",
        "  more",
        "_No entries yet._",
        "- uses [[x]]",
        "```\n## Upstream Friction\n```",
    ];

    fn note(body: &str) -> Note {
        Note { body: body.to_owned(), ..Note::default() }
    }

    /// What the server would make of the call.
    fn apply(note: &Note, plan: Plan) -> Option<Note> {
        let Plan::Edit { arguments: Edit { find_text, content, .. } } = plan else { return None };
        assert_eq!(note.body.matches(&find_text).count(), 1, "{find_text:?}");
        Some(self::note(&note.body.replace(&find_text, &content)))
    }

    fn planner(note: &Note) -> Planner<'_> {
        note.planner(Tracker::Upstream, "main").unwrap()
    }

    #[test]
    fn an_entry_is_promoted_annotated_and_pruned() {
        let start = note("## Upstream Friction\n\n### Bugs\n\n- **A** — a\n\n## Relations\n");
        let promoted =
            apply(&start, planner(&start).promote(&["B"], Section::Bug, "**B** — b")).unwrap();
        let today = "2026-03-28".parse().unwrap();
        let annotated = apply(
            &promoted,
            planner(&promoted).annotate(&["a"], Ending::Contributed, Some("URL"), today),
        )
        .unwrap();
        let pruned = apply(&annotated, planner(&annotated).prune(&["A"])).unwrap();
        assert_eq!(
            pruned.body,
            "## Upstream Friction\n\n### Bugs\n\n- **B** — b\n\n### Resolved\n\n- **A** — a _(Contributed upstream: URL merged 2026-03-28)_\n\n## Relations\n"
        );
        assert!(matches!(planner(&pruned).prune(&["A"]), Plan::AlreadyThere));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn in_any_note_the_anchor_is_unique_and_no_line_is_lost(lines in prop::collection::vec(prop::sample::select(LINES), 0..25), crlf: bool) {
            let before = note(&format!("# Note\n{}", lines.join("\n")).replace('\n', if crlf { "\r\n" } else { "\n" }));
            let kept = |note: &Note| {
                let mut lines: Vec<String> = note.body.lines().filter(|line| ["Text.", "- uses [[x]]", "  more"].contains(line) || line.contains("— text")).map(str::to_owned).collect();
                lines.sort();
                lines
            };
            let after = apply(&before, planner(&before).promote(&["New"], Section::Bug, "**New** — new")).unwrap();
            prop_assert!(matches!(planner(&after).promote(&["new"], Section::Bug, ""), Plan::AlreadyThere));
            prop_assert_eq!(kept(&after), kept(&before));
            prop_assert!(!crlf || !after.body.replace("\r\n", "").contains('\n'));
            if let Some(pruned) = apply(&after, planner(&after).prune(&["Done"])) {
                prop_assert_eq!(kept(&pruned), kept(&before));
            }
        }
    }
}
