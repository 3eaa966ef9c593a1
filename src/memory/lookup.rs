//! Which note is about a package or a sibling. A search hit need not be the note.

use super::call::Search;
use super::note::Note;
use crate::base::text::{join, mentions, quote, strip_prefix_ignore_case};
use crate::ledger::{FileName, Record};
use crate::package::PackageName;
use crate::project::Project;
use crate::spec::{
    EXTENSION, Ecosystem, NAME_JOINER, SIBLING_NOTE_FOLDERS, SIBLING_NOTE_PREFIX, Tracker,
    VP_NOTE_PREFIX,
};

pub(crate) struct Subject {
    pub(crate) tracker: Tracker,
    pub(crate) name: String,
    /// The registry's `bm-entity`.
    pub(super) registered_note: Option<String>,
}

pub(crate) enum Choice<'a> {
    Note(&'a Note),
    None,
    /// The likeliest first.
    Ambiguous(Vec<&'a Note>),
}

impl Subject {
    pub(crate) fn new(project: &Project, tracker: Tracker, name: &str) -> Self {
        let siblings =
            if tracker == Tracker::Synergy { project.siblings().entries } else { Vec::new() };
        let wanted = PackageName::new(name);
        match siblings
            .into_iter()
            .find(|sibling| wanted.is(&sibling.name) || wanted == sibling.file.package())
        {
            Some(sibling) => {
                Self { tracker, name: sibling.name, registered_note: sibling.memory_note }
            }
            None => Self { tracker, name: name.to_owned(), registered_note: None },
        }
    }

    /// Whether `file` is about this subject.
    pub(crate) fn has_file(&self, project: &Project, file: &FileName) -> bool {
        file.tracker == self.tracker
            && (file.is_for(&self.name)
                || Self::new(project, file.tracker, &file.stem).name == self.name)
    }

    pub(super) fn of(project: &Project, record: Record) -> Self {
        Self::new(project, record.ledger.name.tracker, record.ledger.subject())
    }

    pub(crate) fn search(&self) -> Search {
        Search::in_titles(phrase(&self.name))
    }

    pub(crate) fn legacy_warning(&self) -> Option<String> {
        let note = self.registered_note.as_ref().filter(|note| !is_conventional(note))?;
        Some(format!(
            "bm-entity {} is not of the form {SIBLING_NOTE_PREFIX}<this>-and-<sibling>, so writing there may scatter what the projects share; \
             ask whether to go on, stop, or first move the section and update the registry",
            quote(note, 100)
        ))
    }

    pub(crate) fn stale_warning(&self, notes: &[Note]) -> Option<String> {
        let note = self.registered_note.as_ref()?;
        if notes.iter().any(|note| self.is_registered_as(note)) {
            return None;
        }
        Some(format!(
            "no note was found at bm-entity {}, so the registry may be stale",
            quote(note, 100)
        ))
    }

    /// With `chosen`, the user has picked the note, and its title is not compared.
    pub(crate) fn choose<'a>(&self, notes: &'a [Note], chosen: bool) -> Choice<'a> {
        let certain: Vec<&Note> =
            notes.iter().filter(|note| chosen || self.is_about(note)).collect();
        // Another project's note about the same sibling has its name in the title too.
        let mut likely: Vec<&Note> = notes
            .iter()
            .filter(|note| {
                self.tracker == Tracker::Synergy
                    && mentions(&slug(&note.title), &slug(&self.name)) > 0
            })
            .collect();
        likely.sort_by_key(|note| {
            SIBLING_NOTE_FOLDERS
                .iter()
                .position(|folder| note.path.starts_with(folder))
                .unwrap_or(usize::MAX)
        });
        match (&certain[..], likely.is_empty()) {
            ([only], _) => Choice::Note(only),
            ([], true) => Choice::None,
            ([], false) => Choice::Ambiguous(likely),
            _ => Choice::Ambiguous(certain),
        }
    }

    fn is_about(&self, note: &Note) -> bool {
        match self.tracker {
            Tracker::Synergy => self.is_registered_as(note),
            Tracker::Upstream => names_package(&note.title, &self.name),
        }
    }

    fn is_registered_as(&self, note: &Note) -> bool {
        let Some(entity) = &self.registered_note else { return false };
        let entity = entity.trim_start_matches("memory://");
        // A permalink may start with its project's name.
        let unprefixed = note.permalink.split_once('/').map_or("", |(_, rest)| rest);
        let names =
            [&note.permalink, unprefixed, note.path.trim_end_matches(EXTENSION), &note.title];
        names.iter().any(|name| name.eq_ignore_ascii_case(entity))
    }
}

fn is_conventional(sibling_note: &str) -> bool {
    sibling_note
        .strip_prefix(SIBLING_NOTE_PREFIX)
        .is_some_and(|name| name.contains("-and-") || name.starts_with(VP_NOTE_PREFIX))
}

/// `npm:@a/b`, `npm-a-b` and `@a/b` all name `@a/b`; `npm:@a-b/c` does not name `@a/b-c`.
pub(super) fn names_package(title: &str, package: &str) -> bool {
    let package = PackageName::new(package);
    let prefixes = Ecosystem::all().flat_map(|ecosystem| ecosystem.prefixes);
    let unprefixed = prefixes
        .filter_map(|prefix| strip_prefix_ignore_case(title, prefix)?.strip_prefix([':', '-']));
    unprefixed.chain([title]).any(|name| spells(name, &package))
}

/// A name that has kept its punctuation has to match exactly; one that was made a slug cannot.
fn spells(name: &str, package: &PackageName) -> bool {
    let has_parts = package.normal().contains(NAME_JOINER);
    if name.contains('/') || name.contains(':') && !has_parts {
        package.is(name)
    } else {
        slug(name) == slug(package.normal())
    }
}

fn slug(text: &str) -> String {
    join(
        text.to_lowercase().split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()),
        "-",
    )
}

/// In quotes, or the server returns whatever is nearest.
pub(super) fn phrase(name: &str) -> String {
    format!("\"{}\"", slug(PackageName::new(name).normal()).replace('-', " "))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_title_names_one_package() {
        for (title, package, same) in [
            ("npm:@x/y-z", "@x/y-z", true),
            ("npm-@x-y-z", "x--y-z", true),
            ("npm:@x-y/z", "@x/y-z", false),
            ("npm-run-all", "npm-run-all", true),
            ("npm:pad", "left-pad", false),
            ("crate-serde", "serde", true),
            ("brew-jq", "brew:jq", true),
            ("brew:jq", "brew--jq", true),
            ("brew:jq", "jq", false),
            ("npm:jq", "brew:jq", false),
        ] {
            assert_eq!(super::names_package(title, package), same, "{title} for {package}");
        }
    }
}
