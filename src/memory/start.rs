//! The first note about a package.

use anyhow::Result;

use super::call::Write;
use super::draft::Generaliser;
use super::section::{bullet, new_section};
use crate::base::error::fail;
use crate::base::text::{quote, strip_prefix_ignore_case};
use crate::project::{Locked, Project};
use crate::spec::{
    Ecosystem, IMPLIED_PREFIX, MIN_DESCRIPTION_WORDS, NAME_JOINER, RELATIONS_HEADING, Section,
    TOOL_PREFIXES, Tracker, note_folder,
};

/// What a new note says besides its first entry.
pub(crate) struct Introduction {
    pub(crate) description: String,
    /// The titles of other notes.
    pub(crate) related: Vec<String>,
}

impl Introduction {
    /// `entry` is a bullet without its marker.
    pub(super) fn write(
        &self,
        project: &Project,
        package: &str,
        section: Section,
        entry: &str,
        memory_project: &str,
    ) -> Result<Write> {
        let description = Generaliser::new(project).prose(&self.description);
        if description.split_whitespace().count() < MIN_DESCRIPTION_WORDS {
            return Err(fail(
                "the description is too thin to start a note",
                "say in a sentence or two what the package is and what it is used for",
            ));
        }
        let (prefix, name) = classify(project, package);
        let title = match prefix {
            Some(prefix) => format!("{prefix}:{name}"),
            None => name,
        };
        let friction =
            new_section(Tracker::Upstream, section.in_note().heading, &bullet('-', entry));
        let content = format!("# {title}\n\n{description}\n\n{friction}\n\n{}", self.relations()?);
        project.secrets().forbid(&content)?;
        Ok(Write::new(memory_project, title, note_folder(prefix), content))
    }

    fn relations(&self) -> Result<String> {
        let mut text = format!("## {RELATIONS_HEADING}\n\n");
        for title in &self.related {
            if title.trim().is_empty() || title.contains(['[', ']', '\n', '\r']) {
                let message = format!("{} is not a note's title", quote(title, 80));
                return Err(fail(message, "give --related one title, without brackets"));
            }
            text += &format!("- relates_to [[{}]]\n", title.trim());
        }
        Ok(text)
    }
}

/// The prefix of the package's kind, if that is known, and its name without it.
fn classify(project: &Project, package: &str) -> (Option<&'static str>, String) {
    let registries = Ecosystem::all().flat_map(|ecosystem| ecosystem.prefixes);
    for prefix in TOOL_PREFIXES.iter().chain(registries) {
        if let Some(rest) = strip_prefix_ignore_case(package, prefix)
            && let Some(name) = rest.strip_prefix(':').or(rest.strip_prefix(NAME_JOINER))
        {
            return (Some(prefix), name.to_owned());
        }
    }
    let prefix = match ecosystem_of(project, package) {
        Some(ecosystem) => ecosystem.prefixes.first().copied(),
        None if package.starts_with('@') => IMPLIED_PREFIX.strip_suffix(':'),
        None => None,
    };
    (prefix, package.to_owned())
}

/// By the lock files, or else by the project's only manifest.
fn ecosystem_of(project: &Project, package: &str) -> Option<Ecosystem> {
    if let [only] = &Locked::read(project).candidates(package)[..] {
        return Some(only.ecosystem);
    }
    let mut present =
        Ecosystem::all().filter(|ecosystem| project.root.join(ecosystem.manifest).is_file());
    let first = present.next()?;
    present.next().is_none().then_some(first)
}
