//! What a merge in progress keeps in the git folder.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::base::error::fail;
use crate::project::plumbing::Repository;

use crate::base::read::read_text;
use crate::base::replace::replace_file;
use crate::spec::{MAX_TRACKING_FILE_BYTES, NAME};

#[derive(Serialize, Deserialize)]
pub(super) struct State {
    pub(super) upstream: String,
    pub(super) principle: String,
    pub(super) applied: Option<Applied>,
}

/// Written before `apply` changes anything, so that `abort` can undo any part of it.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Applied {
    pub(crate) branch: String,
    pub(crate) backup_branch: String,
    pub(crate) working_branch: String,
    pub(super) local_commit: String,
    pub(super) remote_commit: String,
    /// The tree as `apply` left it.
    pub(super) tree: String,
    pub(super) decisions: BTreeMap<String, String>,
}

fn folder(repository: &Repository) -> PathBuf {
    repository.top.git_folder().unwrap_or_default().join(NAME)
}

fn path(repository: &Repository) -> PathBuf {
    folder(repository).join("merge.json")
}

impl State {
    pub(super) fn read(repository: &Repository) -> Result<Option<Self>> {
        let path = path(repository);
        let parsed = read_text(&path, MAX_TRACKING_FILE_BYTES)?
            .map(|(text, _)| serde_json::from_str(&text))
            .transpose();
        parsed.map_err(|error| {
            fail(
                format!("{} is damaged: {error}", path.display()),
                "delete it; the decisions are in the todos",
            )
        })
    }

    pub(super) fn write(&self, repository: &Repository) -> Result<()> {
        replace_file(&path(repository), &serde_json::to_vec_pretty(self)?, None)
    }

    pub(super) fn remove(repository: &Repository) {
        std::fs::remove_file(path(repository)).ok();
        std::fs::remove_dir(folder(repository)).ok();
    }
}
