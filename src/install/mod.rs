//! Puts the plugin in the user's data folder, as a marketplace of one, and registers it with `claude`.

mod claude;
pub(crate) mod doctor;

use std::env::consts::EXE_SUFFIX;
use std::fs::{self, Permissions};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::json;

pub(crate) use claude::{Claude, same_folder};

use crate::base::error::fail;

use crate::base::replace::replace_file;
use crate::spec::{AUTHOR, DESCRIPTION, Hook, NAME};

/// The generated plugin: each file's path under `plugin/`, and its text.
pub(crate) type PluginText = &'static [(&'static str, &'static str)];

/// Lists what was installed, so that nothing else is ever removed.
const RECEIPT: &str = "installed-files.txt";

pub(crate) struct Package {
    files: Vec<(String, Vec<u8>, Option<Permissions>)>,
}

pub(crate) fn default_folder() -> Result<PathBuf> {
    let data = dirs::data_dir()
        .ok_or_else(|| fail("there is no data folder", "set HOME, or name a folder with --to"))?;
    Ok(data.join(NAME))
}

impl Package {
    /// Takes the executables from beside this one. They come first, so that no hook is ever
    /// declared before it exists.
    pub(crate) fn gather(text: PluginText) -> Result<Self> {
        let own = std::env::current_exe()
            .and_then(|path| path.canonicalize())
            .context("cannot find this executable")?;
        let mut files = Vec::new();
        for name in Hook::all().map(|hook| hook.executable).chain([NAME]) {
            let name = format!("{name}{EXE_SUFFIX}");
            let source = own.with_file_name(&name);
            let (bytes, metadata) =
                fs::read(&source).ok().zip(fs::metadata(&source).ok()).ok_or_else(|| {
                    fail(
                        format!("{} is missing", source.display()),
                        "keep all of upkin's executables in one folder",
                    )
                })?;
            files.push((format!("plugin/bin/{name}"), bytes, Some(metadata.permissions())));
        }
        files.extend(text.iter().map(|(path, text)| {
            (format!("plugin/{path}"), with_exe_suffix(text, EXE_SUFFIX).into(), None)
        }));
        let marketplace = json!({
            "name": NAME,
            "description": DESCRIPTION,
            "owner": { "name": AUTHOR },
            "plugins": [{ "name": NAME, "source": "./plugin", "description": DESCRIPTION }],
        });
        files.push((
            ".claude-plugin/marketplace.json".to_owned(),
            format!("{marketplace:#}\n").into(),
            None,
        ));
        Ok(Self { files })
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|(path, ..)| path.as_str())
    }

    /// Replaces an earlier installation file by file, so a running session never finds one missing.
    pub(crate) fn place(&self, folder: &Path) -> Result<()> {
        let earlier = installed_files(folder);
        if let Some(path) =
            self.paths().find(|path| earlier.is_empty() && folder.join(path).exists())
        {
            let message =
                format!("{} exists and was not installed by upkin", folder.join(path).display());
            return Err(fail(message, "move it away, or name another folder with --to"));
        }
        let obsolete: Vec<&str> = earlier
            .iter()
            .map(String::as_str)
            .filter(|old| self.paths().all(|path| path != *old))
            .collect();
        let record = |paths: Vec<&str>| {
            replace_file(&folder.join(RECEIPT), (paths.join("\n") + "\n").as_bytes(), None)
        };
        record(self.paths().chain(obsolete.iter().copied()).collect())?;
        for (path, bytes, mode) in &self.files {
            replace_file(&folder.join(path), bytes, mode.clone())?;
        }
        obsolete.iter().try_for_each(|path| remove(folder, path))?;
        record(self.paths().collect())
    }
}

/// Windows starts an executable only by its full name.
fn with_exe_suffix(text: &str, suffix: &str) -> String {
    Hook::all().fold(text.to_owned(), |text, hook| {
        text.replace(
            &format!("/bin/{}\"", hook.executable),
            &format!("/bin/{}{suffix}\"", hook.executable),
        )
    })
}

pub(crate) fn installed_files(folder: &Path) -> Vec<String> {
    let receipt = fs::read_to_string(folder.join(RECEIPT)).unwrap_or_default();
    receipt.lines().filter_map(crate::base::read::inside_path).collect()
}

/// Removes the files that the receipt lists. Anything else in the folder stays.
pub(crate) fn remove_all(folder: &Path) -> Result<()> {
    installed_files(folder)
        .iter()
        .map(String::as_str)
        .chain([RECEIPT])
        .try_for_each(|path| remove(folder, path))
}

/// Removes a file, and the folders that this leaves empty.
fn remove(folder: &Path, path: &str) -> Result<()> {
    let file = folder.join(path);
    if file.exists() {
        fs::remove_file(&file).with_context(|| format!("cannot remove {}", file.display()))?;
    }
    for parent in file.ancestors().skip(1).take_while(|parent| parent.starts_with(folder)) {
        fs::remove_dir(parent).ok();
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn hooks_are_named_in_full_on_windows() {
        let hooks = super::with_exe_suffix(include_str!("../../plugin/hooks/hooks.json"), ".exe");
        assert!(hooks.contains("/bin/upkin-post-edit.exe\""));
        assert_eq!(hooks.matches("/bin/").count(), hooks.matches(".exe\"").count());
    }
}
