//! Tells a tracking file from a document that is only named like one, such as `UPSTREAM-SYNC.md`.
//!
//! A read-me may have a heading "Bugs", and a changelog dated bold bullets, so no one sign decides.

use super::entry::{Entry, Form};
use super::heading::role;
use super::mistyped::looks_like_entry;
use super::model::{Chapter, Ledger, Role};
use super::name::FileName;
use super::parse::is_placeholder;
use crate::base::text::{closest, strip_prefix_ignore_case};
use crate::markdown::outline::{Block, Kind, covering, has_more_lines_than, overly_nested};
use crate::spec::{Field, MAX_TRACKING_FILE_LINES, Tracker};

/// A read-me may well have both "Bugs" and "Feature Requests", but hardly a third.
const TELLING_SECTIONS: usize = 3;

/// As [`Ledger::is_tracking_file`], but most files are known by their first lines, without a parse.
pub(crate) fn is_tracking_text(name: &FileName, text: String) -> bool {
    opens_like_tracking_file(name.tracker, &text)
        || has_more_lines_than(&text, MAX_TRACKING_FILE_LINES)
        || overly_nested(&text).is_some()
        || Ledger::parse(name.clone(), text).is_tracking_file()
}

/// Whether a section starts with an entry or a placeholder, before any code or HTML.
fn opens_like_tracking_file(tracker: Tracker, text: &str) -> bool {
    let mut starts_section = false;
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        if line.trim_start().starts_with(['`', '~', '<']) {
            return false;
        }
        if starts_section && (is_placeholder(line) || looks_like_entry(line)) {
            return true;
        }
        let heading = line.strip_prefix("## ");
        starts_section =
            heading.is_some_and(|heading| matches!(role(tracker, heading), Role::Section(_)));
    }
    false
}

impl Ledger {
    /// A file that was emptied, or that an edit broke, still is one.
    pub(crate) fn is_tracking_file(&self) -> bool {
        self.named_entries().any(is_telling)
            || opens_like_tracking_file(self.name.tracker, &self.text)
            || self.chapters.iter().any(|chapter| self.is_telling_chapter(chapter))
            || self.has_telling_headings()
    }

    /// Not those under "Done" or "Fixed", which a plan or a changelog has too.
    fn named_entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| self.chapters[entry.chapter].named != Role::Prose)
    }

    /// Whether it holds nothing but what [`Ledger::template`] writes.
    pub(crate) fn is_skeleton(&self) -> bool {
        let mut covered = 0;
        for block in &self.outline.blocks {
            // A link's definition is text, but no block.
            let between = &self.text[covered..block.span.start];
            if !between.trim().is_empty() || !self.is_from_template(block) {
                return false;
            }
            covered = block.span.end;
        }
        self.text[covered..].trim().is_empty()
    }

    fn is_from_template(&self, block: &Block) -> bool {
        let Kind::Heading(_) = block.kind else {
            return is_placeholder(&self.text[block.span.clone()]);
        };
        if block.is_underlined(&self.text) {
            return false;
        }
        let heading = block.heading(&self.text);
        let mut sections = self.name.tracker.sections();
        self.is_own_title(heading) || sections.any(|section| section.heading == heading)
    }

    /// A section with a placeholder, or a heading, perhaps misspelt, over entries that are not read.
    fn is_telling_chapter(&self, chapter: &Chapter) -> bool {
        if chapter.named != Role::Prose && !chapter.placeholders.is_empty() {
            return true;
        }
        let headings = self.name.tracker.sections().map(|section| section.heading);
        closest(&chapter.heading, headings).is_some() && self.holds_entry_line(chapter)
    }

    fn has_telling_headings(&self) -> bool {
        // `# UPSTREAM-SYNC` is how a document repeats its name. Packages are not named in capitals.
        let may_be_package = !self.name.stem.chars().any(char::is_uppercase)
            || self.name.stem.chars().any(char::is_lowercase);
        let mut has_title = false;
        let mut has_other_heading = false;
        let mut sections = 0;
        for chapter in &self.chapters {
            match chapter.named {
                Role::Section(_) => sections += 1,
                Role::Prose if chapter.heading.is_empty() => {}
                Role::Prose if may_be_package && self.is_own_title(&chapter.heading) => {
                    has_title = true;
                }
                Role::Prose => has_other_heading = true,
                Role::Open | Role::Resolved | Role::Reviews => {}
            }
        }
        let has_entries = self.named_entries().next().is_some()
            || self.chapters.iter().any(|chapter| self.holds_entry_line(chapter));
        let has_parts = sections > 0 || has_entries || !self.reviews.is_empty();
        if has_other_heading {
            sections >= TELLING_SECTIONS || has_title && (sections > 0 || has_entries)
        } else {
            has_title || has_parts || self.text.trim().is_empty()
        }
    }

    /// A fence that is closed holds an example; one that runs to the end has swallowed the file.
    fn holds_entry_line(&self, chapter: &Chapter) -> bool {
        for block in self.blocks_of(chapter) {
            let source = &self.text[block.span.clone()];
            let is_example = covering(&self.outline.fences, block.span.end.saturating_sub(1))
                .is_some()
                && source.trim_end().ends_with(['`', '~']);
            if !is_example && source.split(['\n', '\r']).any(looks_like_entry) {
                return true;
            }
        }
        false
    }

    /// `UPSTREAM: kite`, `Upstream — kite` or `UPSTREAM-kite`, in the file for `kite`.
    fn is_own_title(&self, heading: &str) -> bool {
        let Some(rest) = strip_prefix_ignore_case(heading, self.name.tracker.name) else {
            return false;
        };
        let subject = rest.trim_start().strip_prefix([':', '-', '–', '—']);
        subject.is_some_and(|subject| self.name.is_for(subject.trim().trim_matches('`')))
    }
}

fn is_telling(entry: &Entry) -> bool {
    let is_dated_bullet = entry.form != Form::Heading && entry.written_date.is_some();
    is_dated_bullet || Field::all().any(|field| entry.term(field).is_some())
}
