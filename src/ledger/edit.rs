//! Edits as splices. Each returns the edited file only after parsing it again and finding every
//! other entry as it was.

use anyhow::Result;

use super::compose::{Draft, Escaping, single_line};
use super::entry::{Entry, Form};
use super::model::{Chapter, Ledger, Role};
use super::style::{Style, marker};
use crate::base::error::{fail, stop};
use crate::base::text::quote;
use crate::markdown::outline::{covering, line_end};
use crate::markdown::{Span, Splice};
use crate::spec::{Mark, Section};

impl Ledger {
    /// The edited file, and the index of the new entry in it.
    pub(crate) fn log(&self, draft: &Draft) -> Result<(Self, usize)> {
        self.require_sound()?;
        self.require_new_title(&draft.title, None)?;
        for escaping in Escaping::ALL {
            let splice = self.insertion(draft.section, |style| draft.render(style, escaping));
            let index = self.entries.partition_point(|entry| entry.span.start < splice.span.start);
            let edited = self.splice([splice]);
            let reads_back =
                edited.records().nth(index).is_some_and(|new| draft.reads_back_from(new));
            if reads_back && self.same_but_for(&edited, None, Some(index)) {
                return Ok((edited, index));
            }
        }
        Err(self.unsafe_edit())
    }

    /// Refuses the title of an open entry other than `own`.
    pub(super) fn require_new_title(&self, title: &str, own: Option<&Entry>) -> Result<()> {
        let key = title_key(title);
        let mut others = self.open().filter(|record| own.is_none_or(|own| own.span != record.span));
        let Some(twin) = others.find(|record| title_key(&record.title) == key) else {
            return Ok(());
        };
        Err(stop(
            format!("{}:{} already has {}", twin.file(), twin.line, quote(&twin.title, 80)),
            format!("change it with `upkin update {}`, or choose another title", twin.id),
        ))
    }

    /// Where a new entry goes, as `render` writes it in the style of its neighbours.
    pub(super) fn insertion(&self, section: Section, render: impl Fn(&Style) -> String) -> Splice {
        let mut style = Style::of(self);
        let Some(chapter) = self.chapter(Role::Section(section)) else {
            return self.new_section(section, &render(&style), &style);
        };
        let is_current = |at: usize| covering(&self.finished, at).is_none();
        let entries = &self.entries[chapter.entries.clone()];
        let last = entries.iter().rfind(|entry| is_current(entry.span.start));
        if let Some(bullet) = last.and_then(|last| marker(&self.text[last.span.clone()], "-*+")) {
            style.bullet = bullet;
        }
        let entry = render(&style);
        if let Some(last) = last {
            let gap = if style.tight { "\n" } else { "\n\n" };
            Splice::insert(last.span.end, style.lines(&format!("{gap}{entry}")))
        } else if let Some(placeholder) =
            chapter.placeholders.iter().find(|it| is_current(it.start))
        {
            Splice::new(placeholder.clone(), style.lines(&entry))
        } else if let Some(part) = covering(&self.finished, chapter.end - 1) {
            Splice::insert(part.start, style.lines(&format!("{entry}\n\n")))
        } else {
            self.append(Some(chapter), &entry, &style)
        }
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

    pub(super) fn with_gap_before(&self, block: Span) -> Span {
        let text_end = self.text[..block.start].trim_ascii_end().len();
        let gap_start = line_end(&self.text, text_end).min(block.start);
        gap_start..block.end
    }

    /// Adds `_(Resolved 2026-04-05 — note)_` or its like where the description starts.
    pub(crate) fn annotate(&self, entry: &Entry, mark: Mark, detail: &str) -> Result<Self> {
        let style = Style::of(self);
        let detail = single_line("the note", detail)?;
        let gap = if entry.form == Form::Heading { "\n\n" } else { " " };
        let splices = |escaping: Escaping| {
            let annotation = format!("({} {})", mark.word, escaping.apply(&detail));
            vec![Splice::insert(entry.head_end, style.lines(gap) + &style.emphasise(&annotation))]
        };
        let as_wanted = |changed: &Entry| {
            changed.marks.len() == entry.marks.len() + 1 && changed.keeps_fields_of(entry, None)
        };
        self.change(entry, splices, as_wanted)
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
        for escaping in Escaping::ALL {
            let edited = self.splice(splices(escaping));
            if let Some(changed) = edited.entries.get(index)
                && changed.id == entry.id
                && as_wanted(changed)
                && self.same_but_for(&edited, Some(index), Some(index))
            {
                return Ok(edited);
            }
        }
        Err(self.unsafe_edit())
    }

    pub(super) fn chapter(&self, role: Role) -> Option<&Chapter> {
        self.chapters.iter().find(|chapter| chapter.role == role)
    }

    pub(crate) fn index_of(&self, entry: &Entry) -> usize {
        self.entries.partition_point(|other| other.span.start < entry.span.start)
    }

    pub(super) fn splice(&self, splices: impl IntoIterator<Item = Splice>) -> Self {
        self.reparse(Splice::apply(&self.text, splices))
    }

    /// Whether the two hold the same entries and reviews, leaving out one index of each.
    pub(super) fn same_but_for(
        &self,
        edited: &Self,
        ours: Option<usize>,
        theirs: Option<usize>,
    ) -> bool {
        self.entries_without(ours) == edited.entries_without(theirs)
            && edited.reviews.len() <= self.reviews.len()
            && edited.require_sound().is_ok()
    }

    /// Each entry's heading, its text, and whether it is closed.
    pub(super) fn entries_without(&self, skipped: Option<usize>) -> Vec<(&str, &str, bool)> {
        let mut entries = Vec::with_capacity(self.entries.len());
        for (index, record) in self.records().enumerate() {
            if Some(index) != skipped {
                entries.push((record.heading(), record.source(), record.closed));
            }
        }
        entries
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
