//! Where a merge takes place: the whole repository, whichever of its folders the project is.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::Result;

use crate::git::Repository;
use crate::project::{Project, Secrets};

pub(crate) struct Fork {
    pub(super) repository: Repository,
    /// The todos are kept here.
    pub(super) top: Project,
    project: Project,
    current_folder: PathBuf,
    secrets: OnceLock<Vec<Secrets>>,
}

impl Fork {
    pub(crate) fn open(project: Project, current_folder: &Path) -> Result<Self> {
        let repository = project.require_repository()?.clone();
        Ok(Self {
            top: Project::at(repository.top()),
            repository,
            project,
            current_folder: current_folder.to_owned(),
            secrets: OnceLock::new(),
        })
    }

    /// A path is read from the current folder, or else from the top, as the reports give it.
    pub(super) fn path_from_top(&self, typed: &str) -> Result<String> {
        let here = std::path::absolute(self.current_folder.join(typed))?;
        let is_from_here = here.exists() || typed.starts_with("./") || typed.starts_with("../");
        match self.top.relative(&here) {
            Some(path) if is_from_here => Ok(path),
            _ => Ok(typed.to_owned()),
        }
    }

    /// For text that upkin copies into a todo or a commit message.
    pub(super) fn redact(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for secrets in self.secrets() {
            text = secrets.redact(&text);
        }
        text
    }

    /// For text that the user gives for one, and can word differently.
    pub(super) fn forbid_private(&self, text: &str) -> Result<()> {
        for secrets in self.secrets() {
            secrets.forbid(text)?;
        }
        Ok(())
    }

    fn secrets(&self) -> &[Secrets] {
        self.secrets.get_or_init(|| {
            let mut secrets = vec![self.top.secrets()];
            if self.project.root != self.top.root {
                secrets.push(self.project.secrets());
            }
            secrets
        })
    }
}
