//! Installs or upgrades the plugin.

use anyhow::Result;
use serde::Serialize;

use super::bundle::{self, File, PluginText};
use super::claude::Claude;
use super::folder::Folder;
use crate::base::change::{Change, Preview};

pub(crate) struct Installation {
    folder: Folder,
    files: Vec<File>,
    register: bool,
}

#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Installed {
    Planned {
        files: Vec<String>,
        commands: Vec<String>,
    },
    Done {
        folder: String,
        registered: bool,
        /// What is left for the user to run.
        commands: Vec<String>,
    },
}

impl Installation {
    pub(crate) fn plan(folder: Folder, plugin: PluginText, register: bool) -> Result<Self> {
        let files = bundle::gather(plugin)?;
        folder.require_room(&files)?;
        Ok(Self { folder, files, register })
    }
}

impl Change for Installation {
    type Outcome = Installed;

    fn preview(self) -> Result<Preview<Installed>> {
        let folder = &self.folder.path;
        let files = self.files.iter().map(|file| folder.join(&file.path).display().to_string());
        let outcome =
            Installed::Planned { files: files.collect(), commands: Claude::registration(folder) };
        Ok(Preview { outcome, diff: None })
    }

    fn commit(self) -> Result<Installed> {
        self.folder.place(&self.files)?;
        let path = &self.folder.path;
        let folder = path.display().to_string();
        if self.register
            && let Some(claude) = Claude::find()
        {
            claude.register(path)?;
            return Ok(Installed::Done { folder, registered: true, commands: Vec::new() });
        }
        Ok(Installed::Done { folder, registered: false, commands: Claude::registration(path) })
    }
}
