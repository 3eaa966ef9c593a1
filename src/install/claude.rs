//! The `claude plugin` commands. They inherit the environment, and with it `CLAUDE_CONFIG_DIR`.

use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

use crate::error::fail;
use crate::spec::NAME;

pub(crate) struct Claude;

impl Claude {
    pub(crate) fn find() -> Option<Self> {
        let missing = Command::new("claude").arg("--version").stdin(Stdio::null()).output();
        (!missing.is_err_and(|error| error.kind() == ErrorKind::NotFound)).then_some(Self)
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
        self.plugin(&["marketplace", "add", &folder.to_string_lossy()])?;
        // The host caches a plugin by version, so an installed one has to go first. None may be there.
        self.plugin(&["uninstall", "--keep-data", &Self::plugin_id()]).ok();
        self.plugin(&["install", &Self::plugin_id()]).map(drop)
    }

    fn plugin(&self, args: &[&str]) -> Result<String> {
        let output = Command::new("claude")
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
