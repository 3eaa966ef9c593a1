//! Keeps a pre-approved write in the project that Claude Code runs in.
//!
//! A grant such as `upkin log *` matches any trailing flag, `-C /elsewhere` included. With `-C`
//! before the subcommand no grant matches, so the user has been asked.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::base::error::stop;
use crate::git::Repository;
use crate::project::Project;
use crate::spec::{HOST_PROJECT_VARIABLE, HOST_VARIABLE, NAME};

#[derive(Default)]
pub(super) struct Confinement {
    /// A folder that only a trailing `-C` named.
    unapproved: Option<PathBuf>,
}

impl Confinement {
    /// `directory` is the value of `-C` that won.
    pub(super) fn of(directory: Option<&Path>) -> Self {
        let is_hosted = std::env::var_os(HOST_VARIABLE).is_some_and(|value| !value.is_empty());
        let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
        match directory {
            Some(directory) if is_hosted && Some(directory) != leading(&arguments) => {
                Self { unapproved: Some(directory.to_owned()) }
            }
            _ => Self::default(),
        }
    }

    pub(super) fn allow_write(&self) -> Result<()> {
        let Some(directory) = &self.unapproved else { return Ok(()) };
        let session = std::env::var_os(HOST_PROJECT_VARIABLE).filter(|folder| !folder.is_empty());
        let own = Project::discover(Path::new(&session.unwrap_or_else(|| ".".into())))?;
        let target = Project::discover(directory)?;
        let is_inside = match (own.repository(), target.repository()) {
            (None, None) => target.root.starts_with(&own.root),
            (own, target) => {
                own.map(Repository::common_folder) == target.map(Repository::common_folder)
            }
        };
        if is_inside {
            return Ok(());
        }
        Err(stop(
            format!("{} is another project, which no grant covers", target.root.display()),
            format!(
                "put the folder first, as in `{NAME} -C FOLDER log …`, so that the user is asked"
            ),
        ))
    }
}

/// The value of a `-C` that stands before the subcommand.
fn leading(arguments: &[OsString]) -> Option<&Path> {
    let mut arguments = arguments.iter();
    loop {
        let option = arguments.next()?.to_str()?.strip_prefix('-')?;
        match option.strip_prefix('C') {
            Some("") => return arguments.next().map(Path::new),
            Some(joined) => return Some(Path::new(joined.strip_prefix('=').unwrap_or(joined))),
            None => {}
        }
    }
}
