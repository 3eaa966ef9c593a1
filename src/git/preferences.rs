//! upkin's own section of git's configuration, which no file of a repository can write to.

use std::path::Path;

use anyhow::Result;

use super::command::{Git, fields};
use super::repository::Repository;
use crate::spec::NAME;

pub(crate) struct Preferences(Vec<(String, String)>);

impl Preferences {
    pub(crate) fn read(repository: Option<&Repository>) -> Result<Self> {
        let git = match repository {
            Some(repository) => repository.git("config"),
            // Git would take a downloaded folder that looks like a bare repository for one.
            None => Git::new(Path::new("."), "config").env("GIT_DIR", "/dev/null"),
        };
        let listed = git.args(["-z", "--get-regexp", &format!(r"^{NAME}\.")]).answer()?;
        let mut settings = Vec::new();
        for setting in fields(listed.unwrap_or_default().as_bytes()) {
            if let Some((name, value)) = String::from_utf8_lossy(setting).split_once('\n') {
                settings.push((name.to_owned(), value.trim().to_owned()));
            }
        }
        Ok(Self(settings))
    }

    /// The last is the one that counts where only one can.
    pub(crate) fn values(&self, setting: &str) -> impl Iterator<Item = &str> {
        let named = self.0.iter().filter(move |(name, _)| name.eq_ignore_ascii_case(setting));
        named.map(|(_, value)| value.as_str())
    }
}
