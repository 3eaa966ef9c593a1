//! The `claude plugin` commands. They inherit the environment, and with it `CLAUDE_CONFIG_DIR`.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

use serde_json::Value;

use crate::base::error::fail;
use crate::spec::NAME;

/// The name under which it can be started.
pub(crate) struct Claude(&'static str);

pub(crate) fn same_folder(one: &Path, other: &Path) -> bool {
    one == other
        || one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

impl Claude {
    pub(crate) fn find() -> Option<Self> {
        let exists = |name: &&str| {
            let tried = Command::new(name).arg("--version").stdin(Stdio::null()).output();
            !tried.is_err_and(|error| error.kind() == ErrorKind::NotFound)
        };
        // On Windows, npm installs only a script, which is not found without its extension.
        ["claude", "claude.cmd"].into_iter().find(exists).map(Self)
    }

    pub(crate) fn plugin_id() -> String {
        format!("{NAME}@{NAME}")
    }

    /// What the user has to run where `claude` is not on PATH.
    pub(crate) fn registration(folder: &Path) -> [String; 2] {
        [
            format!(
                "claude plugin marketplace add {}",
                shell_words::quote(&folder.to_string_lossy())
            ),
            format!("claude plugin install {}", Self::plugin_id()),
        ]
    }

    pub(crate) fn register(&self, folder: &Path) -> Result<()> {
        if self.marketplace()?.is_some_and(|other| !same_folder(&other, folder)) {
            self.unregister()?;
        }
        self.plugin(&["marketplace", "add", &folder.to_string_lossy()])?;
        // The host caches a plugin by version, so an installed one has to go first. None may be there.
        self.plugin(&["uninstall", "--keep-data", &Self::plugin_id()]).ok();
        self.plugin(&["install", &Self::plugin_id()]).map(drop)
    }

    /// Without `claude` to ask, its own list of marketplaces is looked at.
    pub(crate) fn may_know(folder: &Path) -> bool {
        let config = std::env::var_os("CLAUDE_CONFIG_DIR")
            .map(PathBuf::from)
            .or_else(|| Some(std::env::home_dir()?.join(".claude")));
        let known = config
            .and_then(|config| std::fs::read(config.join("plugins/known_marketplaces.json")).ok());
        let known: Value =
            known.and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default();
        known[NAME]["installLocation"].as_str().is_some_and(|own| same_folder(own.as_ref(), folder))
    }

    /// Where the marketplace of upkin's name is, if there is one.
    pub(crate) fn marketplace(&self) -> Result<Option<PathBuf>> {
        let listed = self.listing(&["marketplace", "list", "--json"])?;
        Ok(listed
            .iter()
            .find(|marketplace| marketplace["name"] == NAME)
            .and_then(|own| own["installLocation"].as_str())
            .map(PathBuf::from))
    }

    pub(crate) fn plugins(&self) -> Result<Vec<Value>> {
        self.listing(&["list", "--json"])
    }

    pub(crate) fn unregister(&self) -> Result<()> {
        if self.plugins()?.iter().any(|plugin| plugin["id"] == Self::plugin_id()) {
            self.plugin(&["uninstall", &Self::plugin_id()])?;
        }
        self.plugin(&["marketplace", "remove", NAME]).map(drop)
    }

    fn listing(&self, args: &[&str]) -> Result<Vec<Value>> {
        serde_json::from_str(&self.plugin(args)?).context("claude's list is not what was expected")
    }

    fn plugin(&self, args: &[&str]) -> Result<String> {
        let output = Command::new(self.0)
            .arg("plugin")
            .args(args)
            .stdin(Stdio::null())
            .output()
            .context("cannot run claude")?;
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        if output.status.success() {
            return Ok(stdout);
        }
        let message =
            format!("`claude plugin {}` failed: {}", args.join(" "), (stdout + &stderr).trim());
        Err(fail(message, "mend what it names, or update Claude Code, and run the command again"))
    }
}
