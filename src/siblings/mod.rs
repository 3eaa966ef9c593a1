//! Sibling projects: where they are, what they call this one, and how the two records compare.

mod add;
pub(crate) mod context;
pub(crate) mod known;
mod name;
mod reciprocate;
mod reconcile;

use std::path::PathBuf;

use anyhow::Result;

pub(crate) use add::{Registration, add};
pub(crate) use reciprocate::reciprocate;
pub(crate) use reconcile::{Reconciliation, Sides, missing_reciprocal, reciprocity_note};

use crate::base::error::fail;
use crate::base::text::{one_of, quote};
use crate::ledger::FileName;
use crate::package::PackageName;
use crate::project::Project;
use crate::project::registry::Sibling;
use crate::spec::Tracker;

/// A sibling, registered or only tracked, with its checkout if that is on this machine.
pub(crate) struct Kin {
    pub(crate) sibling: Sibling,
    pub(crate) registered: bool,
    /// Where it is, or was looked for.
    pub(crate) path: PathBuf,
    pub(crate) checkout: Option<Project>,
}

impl Kin {
    /// The registry's siblings, then those that only have a file.
    pub(crate) fn all(project: &Project) -> Result<Vec<Self>> {
        Ok(Self::among(project, project.siblings().whole()?))
    }

    /// For side remarks, which a broken registry must not stop.
    pub(crate) fn readable(project: &Project) -> Vec<Self> {
        Self::among(project, project.siblings().entries)
    }

    fn among(project: &Project, registered: Vec<Sibling>) -> Vec<Self> {
        let mut all: Vec<Self> =
            registered.into_iter().map(|sibling| Self::locate(project, sibling, true)).collect();
        let mut files = project.tracking_files();
        files.sort_by_key(|file| file.private);
        for file in files.into_iter().filter(|file| file.tracker == Tracker::Synergy) {
            if !all.iter().any(|kin| kin.owns(&file)) {
                all.push(Self::locate(project, unregistered(&file.stem.clone(), file), false));
            }
        }
        all
    }

    /// A project beside this one counts even if nothing about it is recorded yet.
    pub(crate) fn named(project: &Project, name: &str) -> Result<Self> {
        let mut all = Self::all(project)?;
        let file = FileName::new(Tracker::Synergy, name, false);
        if let Some(index) = all.iter().position(|kin| {
            kin.sibling.name == name || file.as_ref().is_ok_and(|file| kin.owns(file))
        }) {
            return Ok(all.swap_remove(index));
        }
        Some(Self::locate(project, unregistered(name, file?), false))
            .filter(|kin| kin.checkout.is_some())
            .ok_or_else(|| {
                let known = (!all.is_empty())
                    .then(|| one_of(name, all.iter().map(|kin| &kin.sibling.name)) + "; or ");
                let hint = format!(
                    "{}register it with `upkin sibling add NAME --local-path PATH`",
                    known.unwrap_or_default()
                );
                fail(
                    format!(
                        "no sibling is called {}, and no such folder is beside this project",
                        quote(name, 60)
                    ),
                    hint,
                )
            })
    }

    fn locate(project: &Project, sibling: Sibling, registered: bool) -> Self {
        let path = checkout_path(project, &sibling);
        let root = path.canonicalize().ok().filter(|root| root.is_dir() && *root != project.root);
        Self {
            checkout: root.as_deref().map(Project::at),
            path: root.unwrap_or(path),
            sibling,
            registered,
        }
    }

    /// Whether a file of ours is about this sibling.
    pub(crate) fn owns(&self, file: &FileName) -> bool {
        file.tracker == Tracker::Synergy
            && (file.is_for(&self.sibling.name) || file.is_for(&self.sibling.file.stem))
    }

    pub(crate) fn require_checkout(&self) -> Result<&Project> {
        self.checkout.as_ref().ok_or_else(|| {
            let name = &self.sibling.name;
            fail(
                format!(
                    "{name} is not on this machine: there is no project at {}",
                    self.path.display()
                ),
                format!("say where it is with `upkin sibling add {name} --local-path PATH`"),
            )
        })
    }
}

fn unregistered(name: &str, file: FileName) -> Sibling {
    Sibling {
        name: name.to_owned(),
        file,
        remote: None,
        memory_note: None,
        relationship: None,
        local_path: None,
    }
}

fn checkout_path(project: &Project, sibling: &Sibling) -> PathBuf {
    let Some(path) = &sibling.local_path else {
        return project.root.with_file_name(PackageName::new(&sibling.name).stem());
    };
    match path.strip_prefix("~/").zip(std::env::home_dir()) {
        Some((rest, home)) => home.join(rest),
        None => project.root.join(path),
    }
}
