//! Edits as splices. Each returns the edited file only after parsing it again and finding every
//! other entry as it was.

use anyhow::Result;

use super::compose::{Draft, Escaping, single_line};
use super::entry::{Entry, Form};
use super::mistyped::MISTYPED_HINT;
use super::style::{Style, marker};
use super::{Chapter, Ledger, Record, Role};
use crate::base::error::{fail, stop};
use crate::base::text::quote;
use crate::markdown::Span;
use crate::markdown::outline::line_end;
use crate::spec::{Mark, Section};

#[derive(Clone, Debug)]
pub(super) struct Splice {
    pub(super) span: Span,
    pub(super) text: String,
}

impl Splice {
    pub(super) fn new(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub(super) fn insert(at: usize, text: impl Into<String>) -> Self {
        Self::new(at..at, text)
    }
}

impl Ledger {
    /// The edited file, and the index of the new entry in it.
    pub(crate) fn log(&self, draft: &Draft) -> Result<(Self, usize)> {
        self.require_sound()?;
        let key = title_key(&draft.title);
        if let Some(twin) = self.open().find(|record| title_key(&record.title) == key) {
            return Err(stop(
                format!("{}:{} already has {}", twin.file(), twin.line, quote(&twin.title, 80)),
                format!("change it with `upkin update {}`, or choose another title", twin.id),
            ));
        }
        let attempt = |escaping| {
            let splice = self.insertion(draft, escaping);
            let index = self.entries.partition_point(|entry| entry.span.start < splice.span.start);
            let edited = self.splice([splice]);
            let new = edited.records().nth(index)?;
            let intact =
                draft.reads_back_from(new) && self.same_but_for(&edited, None, Some(index));
            intact.then_some((edited, index))
        };
        Escaping::ALL.into_iter().find_map(attempt).ok_or_else(|| self.unsafe_edit())
    }

    fn insertion(&self, draft: &Draft, escaping: Escaping) -> Splice {
        let mut style = Style::of(self);
        let Some(chapter) = self.chapter(Role::Section(draft.section)) else {
            return self.new_section(draft.section, &draft.render(&style, escaping), &style);
        };
        let last = self.entries[chapter.entries.clone()].last();
        if let Some(bullet) = last.and_then(|last| marker(&self.text[last.span.clone()], "-*+")) {
            style.bullet = bullet;
        }
        let entry = draft.render(&style, escaping);
        let (span, gap) = match (last, chapter.placeholders.first()) {
            (Some(last), _) => {
                (last.span.end..last.span.end, if style.tight { "\n" } else { "\n\n" })
            }
            (None, Some(placeholder)) => (placeholder.clone(), ""),
            (None, None) => (chapter.end..chapter.end, "\n\n"),
        };
        Splice::new(span, style.lines(&format!("{gap}{entry}")))
    }

    /// Goes after the last section, and so before any reviews and notes.
    fn new_section(&self, section: Section, entry: &str, style: &Style) -> Splice {
        let last = self
            .chapters
            .iter()
            .rfind(|chapter| matches!(chapter.role, Role::Section(_) | Role::Open));
        self.append(
            last.or(self.chapters.last()),
            &format!("## {}\n\n{entry}", section.heading),
            style,
        )
    }

    pub(super) fn append(&self, chapter: Option<&Chapter>, block: &str, style: &Style) -> Splice {
        match chapter {
            Some(chapter) => Splice::insert(chapter.end, style.lines(&format!("\n\n{block}"))),
            None => Splice::insert(0, style.lines(&format!("{block}\n"))),
        }
    }

    /// `earlier` is an earlier version of the file, asked whether it had the section and how it spelled its placeholders.
    pub(crate) fn remove(&self, entry: &Entry, earlier: Option<&Self>) -> Result<Self> {
        self.require_sound()?;
        if let Some(&start) = self.mistyped_entries(entry.span.clone()).first() {
            let message = format!(
                "{}:{} looks like another entry, and would be removed with {}",
                self.name.path,
                self.outline.line(start),
                quote(&entry.title, 80)
            );
            return Err(stop(message, MISTYPED_HINT));
        }
        let chapter = &self.chapters[entry.chapter];
        let has_placeholders =
            |ledger: &&Self| ledger.chapters.iter().any(|chapter| !chapter.placeholders.is_empty());
        let emptied = chapter.entries.len() == 1 && chapter.placeholders.is_empty();
        let placeholder = Style::of(
            [Some(self), earlier].into_iter().flatten().find(has_placeholders).unwrap_or(self),
        )
        .placeholder();
        // A section that came with the entry goes with it.
        let is_new = earlier.is_some_and(|earlier| earlier.chapter(chapter.role).is_none())
            && self.text[chapter.heading_span.end..entry.span.start].trim().is_empty()
            && chapter.end == entry.span.end;
        let splice = if emptied && is_new {
            Splice::new(self.with_gap_before(chapter.heading_span.start..chapter.end), "")
        } else if emptied {
            Splice::new(entry.span.clone(), placeholder)
        } else {
            Splice::new(self.with_gap(entry), "")
        };
        let edited = self.splice([splice]);
        let intact = self.same_but_for(&edited, Some(self.index_of(entry)), None);
        intact.then_some(edited).ok_or_else(|| self.unsafe_edit())
    }

    /// The entry and the gap, or dividing rule, that came with it.
    fn with_gap(&self, entry: &Entry) -> Span {
        let index = self.index_of(entry);
        let only_divides =
            |between: Span| self.text[between].chars().all(|c| c.is_whitespace() || c == '-');
        let previous = index.checked_sub(1).map(|index| &self.entries[index]);
        match (previous, self.entries.get(index + 1)) {
            (Some(previous), _) if only_divides(previous.span.end..entry.span.start) => {
                previous.span.end..entry.span.end
            }
            (_, Some(next)) if only_divides(entry.span.end..next.span.start) => {
                entry.span.start..next.span.start
            }
            _ => self.with_gap_before(entry.span.clone()),
        }
    }

    pub(super) fn with_gap_before(&self, block: Span) -> Span {
        line_end(&self.text, self.text[..block.start].trim_ascii_end().len()).min(block.start)
            ..block.end
    }

    /// Adds `_(Resolved 2026-04-05 — note)_` or its like where the description starts.
    pub(crate) fn annotate(&self, entry: &Entry, mark: Mark, detail: &str) -> Result<Self> {
        let style = Style::of(self);
        let detail = single_line("the note", detail)?;
        let gap = if entry.form == Form::Heading { "\n\n" } else { " " };
        self.change(
            entry,
            |escaping| {
                let annotation =
                    style.emphasise(&format!("({} {})", mark.word, escaping.apply(&detail)));
                vec![Splice::insert(entry.head_end, style.lines(gap) + &annotation)]
            },
            |changed| {
                changed.marks.len() == entry.marks.len() + 1
                    && entry
                        .fields
                        .iter()
                        .all(|found| changed.value(found.field) == Some(&found.value))
            },
        )
    }

    /// Applies the least escaped splices after which the entry is `as_wanted` and the rest unchanged.
    pub(super) fn change(
        &self,
        entry: &Entry,
        splices: impl Fn(Escaping) -> Vec<Splice>,
        as_wanted: impl Fn(&Entry) -> bool,
    ) -> Result<Self> {
        self.require_sound()?;
        let index = self.index_of(entry);
        let mut attempts = Escaping::ALL.into_iter().map(|escaping| self.splice(splices(escaping)));
        attempts
            .find(|edited| {
                self.same_but_for(edited, Some(index), Some(index))
                    && edited
                        .entries
                        .get(index)
                        .is_some_and(|changed| changed.id == entry.id && as_wanted(changed))
            })
            .ok_or_else(|| self.unsafe_edit())
    }

    pub(super) fn chapter(&self, role: Role) -> Option<&Chapter> {
        self.chapters.iter().find(|chapter| chapter.role == role)
    }

    pub(crate) fn index_of(&self, entry: &Entry) -> usize {
        self.entries.partition_point(|other| other.span.start < entry.span.start)
    }

    /// A splice that overlaps an earlier one is dropped.
    pub(super) fn splice(&self, splices: impl IntoIterator<Item = Splice>) -> Self {
        let mut splices: Vec<Splice> = splices.into_iter().collect();
        splices.sort_by_key(|splice| splice.span.start);
        let mut text = String::with_capacity(self.text.len());
        let mut kept = 0;
        for splice in splices {
            if splice.span.start >= kept {
                text.extend([&self.text[kept..splice.span.start], &splice.text]);
                kept = splice.span.end;
            }
        }
        self.reparse(text + &self.text[kept..])
    }

    /// Whether the two hold the same entries and reviews, leaving out one index of each.
    fn same_but_for(&self, edited: &Self, ours: Option<usize>, theirs: Option<usize>) -> bool {
        fn others(
            ledger: &Ledger,
            skipped: Option<usize>,
        ) -> impl Iterator<Item = (&str, &str, bool)> {
            let kept =
                ledger.records().enumerate().filter(move |(index, _)| Some(*index) != skipped);
            kept.map(|(_, record): (usize, Record)| {
                (record.heading(), record.source(), record.closed)
            })
        }
        others(self, ours).eq(others(edited, theirs))
            && edited.reviews.len() <= self.reviews.len()
            && edited.require_sound().is_ok()
    }

    pub(super) fn unsafe_edit(&self) -> anyhow::Error {
        fail(
            format!(
                "{}: this edit would not read back as intended, so it was not made",
                self.name.path
            ),
            "run `upkin check` and mend what it finds, or make this one edit by hand",
        )
    }
}

/// Titles that differ only in case, spacing or code ticks are the same title.
pub(crate) fn title_key(title: &str) -> String {
    crate::base::text::join(title.replace('`', "").to_lowercase().split_whitespace(), " ")
}
