//! Takes away what an installation put there, and nothing else.

use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use super::claude::{Claude, same_folder};
use super::folder::Folder;
use crate::base::change::{Change, Preview};
use crate::base::error::stop;
use crate::spec::NAME;

pub(crate) struct Removal {
    folder: Folder,
    /// Set if the plugin is to be taken out of Claude Code.
    host: Option<Claude>,
}

#[derive(Serialize)]
pub(crate) struct Removed {
    pub(crate) folder: String,
    pub(crate) files: Vec<String>,
    unregistered: bool,
    pub(crate) dry_run: bool,
}

impl Removal {
    pub(crate) fn plan(folder: Folder, unregister: bool) -> Result<Self> {
        let host = if unregister { host_of(&folder.path)? } else { None };
        Ok(Self { folder, host })
    }

    fn outcome(self, dry_run: bool) -> Removed {
        Removed {
            folder: self.folder.path.display().to_string(),
            files: self.folder.installed,
            unregistered: self.host.is_some(),
            dry_run,
        }
    }
}

/// Claude Code, if it has the plugin from this folder.
fn host_of(folder: &Path) -> Result<Option<Claude>> {
    match Claude::find() {
        Some(claude) => match claude.marketplace()? {
            Some(own) if same_folder(&own, folder) => Ok(Some(claude)),
            _ => Ok(None),
        },
        None if Claude::may_know(folder) => Err(stop(
            "Claude Code has the plugin, and its hooks would be left without their executables",
            format!(
                "put `claude` on PATH; or run `claude plugin marketplace remove {NAME}` where it is, and then this again"
            ),
        )),
        None => Ok(None),
    }
}

impl Change for Removal {
    type Outcome = Removed;

    fn preview(self) -> Result<Preview<Removed>> {
        Ok(Preview { outcome: self.outcome(true), diff: None })
    }

    fn commit(self) -> Result<Removed> {
        // First, so that no hook is left pointing at nothing.
        if let Some(claude) = &self.host {
            claude.unregister()?;
        }
        self.folder.clear()?;
        Ok(self.outcome(false))
    }
}
