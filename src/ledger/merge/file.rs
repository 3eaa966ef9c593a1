//! Decides each piece's fate, and puts the file together from the sides' own text.

use std::collections::HashMap;

use anyhow::{Result, ensure};

use super::entry;
use super::pieces::{Kind, Piece, Pieces, Sign};
use super::three_way::{self, order, pick};
use crate::ledger::model::{Ledger, Role};
use crate::ledger::name::FileName;
use crate::ledger::style::Style;
use crate::markdown::outline::newline;

/// `None` where that version has no such file.
pub(crate) struct Versions {
    pub(crate) base: Option<String>,
    pub(crate) ours: Option<String>,
    pub(crate) theirs: Option<String>,
}

pub(crate) struct Merged {
    pub(crate) ledger: Ledger,
    /// How many pieces stand between markers.
    pub(crate) clashes: usize,
    /// Whether one side deleted the file, and nothing of the other's is left to keep it for.
    pub(crate) is_deleted: bool,
}

impl Versions {
    /// The result has the line ends of `on_disk`, which git may have converted.
    pub(crate) fn merge(&self, name: &FileName, on_disk: &str) -> Result<Merged> {
        let ending = newline(on_disk);
        let parse = |text: &Option<String>| {
            Ledger::parse(name.clone(), with_newline(text.as_deref().unwrap_or_default(), ending))
        };
        let [base, ours, theirs] = [&self.base, &self.ours, &self.theirs].map(parse);
        for side in [&ours, &theirs] {
            ensure!(side.require_sound().is_ok(), "a side has markers or unclosed code of its own");
        }

        let old = Pieces::of(&base, 0);
        let first_new = old.all.len();
        let descendant = |ledger, exists: bool, first_id| {
            if !exists {
                return old.emptied();
            }
            let mut pieces = Pieces::of(ledger, first_id);
            pieces.recognise(&old, Sign::OF_DESCENT, 0);
            pieces
        };
        let our = descendant(&ours, self.ours.is_some(), first_new);
        let mut their = descendant(&theirs, self.theirs.is_some(), first_new + our.all.len());
        their.recognise(&our, Sign::OF_TWINS, first_new);

        let mut merger = Merger {
            sides: [&old, &our, &their].map(Side::of),
            style: Style::of(if self.ours.is_some() { &ours } else { &theirs }),
            text: String::new(),
            entries: 0,
            clashes: 0,
        };
        merger.write_file();
        merger.text += pick(old.ending, our.ending, their.ending).unwrap_or(our.ending);

        let Merger { text, entries, clashes, .. } = merger;
        let ledger = Ledger::parse(name.clone(), text);
        let reads_back = ledger.entries.len() == entries && ledger.require_sound().is_ok();
        ensure!(clashes > 0 || reads_back, "the result would not read back as intended");
        let is_deleted = (self.ours.is_none() || self.theirs.is_none()) && ledger.is_skeleton();
        Ok(Merged { ledger, clashes, is_deleted })
    }
}

fn with_newline(text: &str, wanted: &str) -> String {
    let found = newline(text);
    if found == wanted { text.to_owned() } else { text.replace(found, wanted) }
}

/// One version's pieces, by their ids.
#[derive(Default)]
struct Side<'a> {
    pieces: HashMap<usize, Placed<'a>>,
    headings: Vec<usize>,
    /// What stands under each heading.
    members: HashMap<usize, Vec<usize>>,
}

#[derive(Clone, Copy)]
struct Placed<'a> {
    piece: Piece<'a>,
    /// The id of its heading.
    under: usize,
    /// The id of the piece before it.
    after: Option<usize>,
}

impl<'a> Side<'a> {
    fn of(pieces: &Pieces<'a>) -> Self {
        let mut side = Self::default();
        let mut after = None;
        for &piece in &pieces.all {
            let under = pieces.all[piece.heading].id;
            if piece.id == under {
                side.headings.push(under);
            } else {
                side.members.entry(under).or_default().push(piece.id);
            }
            side.pieces.insert(piece.id, Placed { piece, under, after });
            after = Some(piece.id);
        }
        side
    }

    fn under(&self, heading: usize) -> &[usize] {
        self.members.get(&heading).map_or(&[], Vec::as_slice)
    }
}

/// A piece of the result.
struct Kept<'a> {
    source: Placed<'a>,
    text: String,
    is_clash: bool,
}

impl Kept<'_> {
    fn is_entry(&self) -> bool {
        matches!(self.source.piece.kind, Kind::Entry(_))
    }
}

struct Merger<'a> {
    /// The base, ours and theirs.
    sides: [Side<'a>; 3],
    style: Style,
    text: String,
    entries: usize,
    clashes: usize,
}

impl<'a> Merger<'a> {
    fn versions(&self, id: usize) -> [Option<Placed<'a>>; 3] {
        self.sides.each_ref().map(|side| side.pieces.get(&id).copied())
    }

    fn write_file(&mut self) {
        let [base, ours, theirs] = &self.sides;
        let mut previous = None;
        for heading in order(&base.headings, &ours.headings, &theirs.headings) {
            for kept in self.chapter(heading) {
                self.write(&kept, previous.as_ref());
                previous = Some(kept);
            }
        }
    }

    /// The heading and what stays under it, or nothing.
    fn chapter(&self, id: usize) -> Vec<Kept<'a>> {
        let [base, ours, theirs] = self.sides.each_ref().map(|side| side.under(id));
        let mut members = Vec::new();
        for member in order(base, ours, theirs) {
            if self.home(member) == Some(id) {
                members.extend(self.settle(member));
            }
        }
        let has_entries = members.iter().any(Kept::is_entry);
        if has_entries {
            members.retain(|kept| !matches!(kept.source.piece.kind, Kind::Placeholder));
        }

        let [_, ours, theirs] = self.versions(id);
        let heading = match (self.settle(id), ours.or(theirs)) {
            (Some(heading), _) => heading,
            // One side removed it, but the other put something under it.
            (None, Some(source)) if !members.is_empty() => {
                Kept { source, text: source.piece.text.to_owned(), is_clash: false }
            }
            (None, _) => return Vec::new(),
        };
        if let Kind::Heading(chapter) = heading.source.piece.kind
            && matches!(chapter.role, Role::Section(_))
            && members.is_empty()
        {
            let piece = Piece { kind: Kind::Placeholder, gap: "", ..heading.source.piece };
            let source = Placed { piece, under: id, after: None };
            members.push(Kept { source, text: self.style.placeholder(), is_clash: false });
        }
        members.insert(0, heading);
        members
    }

    /// The heading under which a piece belongs. If the sides disagree, its clash stands at ours.
    fn home(&self, id: usize) -> Option<usize> {
        let [base, ours, theirs] = self.versions(id).map(|placed| Some(placed?.under));
        pick(base, ours, theirs).flatten().or(ours).or(theirs)
    }

    /// `None` if it goes.
    fn settle(&self, id: usize) -> Option<Kept<'a>> {
        let versions @ [base, ours, theirs] = self.versions(id);
        let source = ours.or(theirs)?;
        let [old, our, their] = versions.map(|placed| Some((placed?.under, placed?.piece.text)));
        let merged = match (pick(old, our, their), source.piece.kind) {
            (Some(picked), _) => Some(picked?.1.to_owned()),
            (None, Kind::Placeholder) => Some(source.piece.text.to_owned()),
            // Only a section's heading is recognised in another spelling, such as with a count.
            (None, Kind::Heading(_)) => Some(source.piece.text.to_owned()),
            (None, _) => merge_changes(base, ours, theirs),
        };
        let is_clash = merged.is_none();
        let text = merged.unwrap_or_else(|| self.between_markers(ours, theirs));
        Some(Kept { source, text, is_clash })
    }

    fn between_markers(&self, ours: Option<Placed>, theirs: Option<Placed>) -> String {
        let newline = self.style.newline;
        let lines = |side: Option<Placed>| match side {
            Some(placed) => format!("{}{newline}", placed.piece.text),
            None => String::new(),
        };
        // Where the sides put it in different sections, nothing else would show that.
        let mut their_label = "theirs".to_owned();
        if let Some((ours, theirs)) = ours.zip(theirs)
            && ours.under != theirs.under
            && let Kind::Entry(record) = theirs.piece.kind
        {
            their_label += &format!(", under {}", record.heading());
        }
        let [ours, theirs] = [ours, theirs].map(lines);
        format!("<<<<<<< ours{newline}{ours}======={newline}{theirs}>>>>>>> {their_label}")
    }

    fn write(&mut self, kept: &Kept, previous: Option<&Kept>) {
        let gap = self.gap(kept, previous);
        self.text += &gap;
        self.text += &kept.text;
        self.entries += usize::from(kept.is_entry());
        self.clashes += usize::from(kept.is_clash);
    }

    /// The gap that a side has between the same two pieces, or else the usual one.
    fn gap(&self, kept: &Kept, previous: Option<&Kept>) -> String {
        let after = previous.map(|previous| previous.source.piece.id);
        let [base, ours, theirs] = self.versions(kept.source.piece.id).map(|placed| {
            placed.filter(|placed| placed.after == after).map(|placed| placed.piece.gap)
        });
        if let Some(gap) = pick(base, ours, theirs).flatten().or(ours).or(theirs) {
            return gap.to_owned();
        }
        let Some(previous) = previous else { return String::new() };
        let own = kept.source.piece.gap;
        let follows_heading = matches!(previous.source.piece.kind, Kind::Heading(_));
        if own.contains('-') && !follows_heading {
            return own.to_owned();
        }
        let is_tight = self.style.tight && previous.is_entry() && kept.is_entry();
        self.style.lines(if is_tight { "\n" } else { "\n\n" })
    }
}

/// `None` is a clash, as is every change to a piece that the other side removed.
fn merge_changes(
    base: Option<Placed>,
    ours: Option<Placed>,
    theirs: Option<Placed>,
) -> Option<String> {
    let (ours, theirs) = ours.zip(theirs)?;
    pick(base.map(|base| base.under), Some(ours.under), Some(theirs.under))?;
    let old = base.map_or("", |base| base.piece.text);
    if let Some(text) = pick(old, ours.piece.text, theirs.piece.text) {
        return Some(text.to_owned());
    }
    match (base.map(|base| base.piece.kind), ours.piece.kind, theirs.piece.kind) {
        (Some(Kind::Entry(base)), Kind::Entry(ours), Kind::Entry(theirs)) => {
            entry::merge(Some(base), ours, theirs)
        }
        (None, Kind::Entry(ours), Kind::Entry(theirs)) => entry::merge(None, ours, theirs),
        _ => three_way::lines(old, ours.piece.text, theirs.piece.text),
    }
}
