//! The folder of an installation, and its receipt.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::bundle::File;
use crate::base::error::fail;
use crate::base::read::{inside_path, read_text};
use crate::base::replace::replace_file;
use crate::spec::{MAX_REGISTRY_BYTES, NAME};

/// Lists what was installed, so that nothing else is ever removed.
const RECEIPT: &str = "installed-files.txt";

pub(crate) struct Folder {
    pub(super) path: PathBuf,
    /// As the receipt lists them.
    pub(super) installed: Vec<String>,
}

impl Folder {
    /// `given` counts from `directory`. Without it, the folder is in the user's data folder.
    pub(crate) fn open(directory: &Path, given: Option<PathBuf>) -> Result<Self> {
        let path = match given {
            Some(given) => directory.join(given),
            None => default_folder()?,
        };
        let path = std::path::absolute(path)?;
        let receipt = path.join(RECEIPT);
        let listed = read_text(&receipt, MAX_REGISTRY_BYTES)
            .with_context(|| format!("cannot read {}", receipt.display()))?;
        let (listed, _) = listed.unwrap_or_default();
        Ok(Self { path, installed: listed.lines().filter_map(inside_path).collect() })
    }

    /// Fails if a first installation would overwrite a file.
    pub(super) fn require_room(&self, files: &[File]) -> Result<()> {
        if !self.installed.is_empty() {
            return Ok(());
        }
        match files.iter().map(|file| self.path.join(&file.path)).find(|path| path.exists()) {
            Some(taken) => Err(fail(
                format!("{} exists and was not installed by upkin", taken.display()),
                "move it away, or name another folder with --to",
            )),
            None => Ok(()),
        }
    }

    /// Replaces an earlier installation file by file, so a running session never finds one missing.
    pub(super) fn place(&self, files: &[File]) -> Result<()> {
        let paths: Vec<&str> = files.iter().map(|file| file.path.as_str()).collect();
        let obsolete: Vec<&str> =
            self.installed.iter().map(String::as_str).filter(|old| !paths.contains(old)).collect();
        // If this is cut short, the receipt has to cover whatever is there.
        self.write_receipt(&[&paths[..], &obsolete].concat())?;
        for file in files {
            replace_file(&self.path.join(&file.path), &file.bytes, file.mode.clone())?;
        }
        for path in obsolete {
            self.remove(path)?;
        }
        self.write_receipt(&paths)
    }

    /// Removes the files that the receipt lists. Anything else in the folder stays.
    pub(super) fn clear(&self) -> Result<()> {
        if self.installed.is_empty() {
            return Ok(());
        }
        for path in &self.installed {
            self.remove(path)?;
        }
        self.remove(RECEIPT)
    }

    fn write_receipt(&self, paths: &[&str]) -> Result<()> {
        replace_file(&self.path.join(RECEIPT), (paths.join("\n") + "\n").as_bytes(), None)
    }

    /// Removes a file, and the folders that this leaves empty.
    fn remove(&self, path: &str) -> Result<()> {
        let file = self.path.join(path);
        if file.exists() {
            fs::remove_file(&file).with_context(|| format!("cannot remove {}", file.display()))?;
        }
        for parent in file.ancestors().skip(1).take_while(|parent| parent.starts_with(&self.path)) {
            fs::remove_dir(parent).ok();
        }
        Ok(())
    }
}

fn default_folder() -> Result<PathBuf> {
    match dirs::data_dir() {
        Some(data) => Ok(data.join(NAME)),
        None => Err(fail("there is no data folder", "set HOME, or name a folder with --to")),
    }
}
