//! The disk and git: the project's root, its files, registries, manifests, tempo and safe writes.

mod account;
pub(crate) mod git;
pub(crate) mod history;
pub(crate) mod manifest;
pub(crate) mod plumbing;
mod privacy;
mod read;
pub(crate) mod registry;
mod registry_edit;
mod scrub;
mod tempo;
mod write;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::Result;
use chrono::NaiveDate;

pub(crate) use account::Account;
pub(crate) use registry_edit::Derivation;
pub(crate) use scrub::Scrubber;
pub(crate) use write::Writer;

use crate::base::error::fail;
use crate::base::text::quote;
use crate::spec::{EXTENSION, RETRO_PREFIX, Registry};
use git::Git;

pub(crate) struct Project {
    pub(crate) root: PathBuf,
    /// The names in the root folder, sorted. Read once, so take a new `Project` after a write.
    names: OnceLock<Vec<String>>,
}

impl Project {
    /// The repository around `start`. If its top has no tracking files, or there is no repository,
    /// the nearest folder that has some is the project.
    pub(crate) fn discover(start: &Path) -> Result<Self> {
        let start = start.canonicalize().ok().filter(|start| start.is_dir()).ok_or_else(|| {
            fail(format!("{} is not a folder", start.display()), "name a folder inside the project")
        })?;
        let mut top = repository_top(&start).map(Self::at);
        if let Some(top) = top.take_if(|top| top.root == start || top.keeps_account()) {
            return Ok(top);
        }
        let below_top = |folder: &&Path| top.as_ref().is_none_or(|top| *folder != top.root);
        let nearest =
            start.ancestors().take_while(below_top).map(Self::at).find(Self::keeps_account);
        Ok(nearest.or(top).unwrap_or_else(|| Self::at(&start)))
    }

    /// `root` must be canonical.
    pub(crate) fn at(root: &Path) -> Self {
        Self { root: root.to_owned(), names: OnceLock::new() }
    }

    fn names(&self) -> &[String] {
        self.names.get_or_init(|| {
            let children = fs::read_dir(&self.root).into_iter().flatten().flatten();
            let mut names: Vec<String> =
                children.filter_map(|child| child.file_name().into_string().ok()).collect();
            names.sort_unstable();
            names
        })
    }

    /// Whether the root folder has this name, without asking the disk again.
    pub(crate) fn has(&self, name: &str) -> bool {
        self.names().binary_search_by(|other| other.as_str().cmp(name)).is_ok()
    }

    fn keeps_account(&self) -> bool {
        self.has_tracking_file()
            || Registry::all().any(|registry| self.root.join(registry.path).exists())
    }

    pub(crate) fn git(&self) -> Git {
        Git::new(&self.root)
    }

    /// `path` as the project names it, if it is inside the project.
    pub(crate) fn relative(&self, path: &Path) -> Option<String> {
        let folder = path.parent()?.canonicalize().ok()?;
        let relative = folder.strip_prefix(&self.root).ok()?.join(path.file_name()?);
        Some(crate::base::text::join(relative.iter().map(|part| part.to_string_lossy()), "/"))
    }

    /// Each retrospective's number and file, the latest first.
    pub(crate) fn retros(&self) -> Vec<(u32, &str)> {
        let mut retros: Vec<_> = self
            .names()
            .iter()
            .filter_map(|name| Some((retro_number(name)?, name.as_str())))
            .collect();
        retros.sort_unstable_by(|one, other| other.cmp(one));
        retros
    }

    pub(crate) fn folder_name(&self) -> String {
        self.root.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The retrospectives' numbers have gaps, so their files are not counted.
    pub(crate) fn sprint(&self) -> u32 {
        self.retros().first().map_or(1, |(number, _)| number.saturating_add(1))
    }
}

fn repository_top(start: &Path) -> Option<&Path> {
    start.ancestors().find(|folder| folder.join(".git").exists())
}

pub(crate) fn retro_number(name: &str) -> Option<u32> {
    name.strip_prefix(RETRO_PREFIX)?.strip_suffix(EXTENSION)?.parse().ok()
}

pub(crate) fn today() -> Result<NaiveDate> {
    let Some(fixed) = std::env::var_os("UPKIN_TODAY").filter(|value| !value.is_empty()) else {
        return Ok(chrono::Local::now().date_naive());
    };
    let fixed = fixed.to_string_lossy();
    fixed.parse().ok().filter(|_| fixed.len() == "YYYY-MM-DD".len()).ok_or_else(|| {
        fail(
            format!("UPKIN_TODAY is {}", quote(&fixed, 30)),
            "set it to a date as YYYY-MM-DD, or unset it",
        )
    })
}
