//! A scratch home, a copy of the plugin under a path with a space, and a repository.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use tempfile::TempDir;

use super::tools;
use crate::codegen::files_under;
use crate::{process, root};

pub(super) struct Sandbox {
    scratch: TempDir,
    pub(super) path: String,
    pub(super) plugin: PathBuf,
    /// The example project, with one commit.
    pub(super) repository: PathBuf,
}

impl Sandbox {
    pub(super) fn new() -> Result<Self> {
        let scratch = tempfile::tempdir()?;
        let sandbox = Self {
            path: format!(
                "{}:/usr/local/bin:/usr/bin:/bin",
                tools::CLAUDE_CODE.bin_folder()?.display()
            ),
            plugin: scratch.path().join("with space/plugin"),
            repository: scratch.path().join("shop"),
            scratch,
        };
        fs::create_dir(sandbox.folder("home"))?;
        fs::write(
            sandbox.folder("home/.gitconfig"),
            "[user]\nname = test\nemail = test@example.invalid\n[init]\ndefaultBranch = main\n",
        )?;
        copy(&root().join("plugin"), &sandbox.plugin)?;
        copy(&root().join("examples/shop"), &sandbox.repository)?;
        sandbox.git(&sandbox.repository, &["init"])?;
        sandbox.commit(&sandbox.repository, "Start")?;
        Ok(sandbox)
    }

    pub(super) fn folder(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    pub(super) fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.repository).env_clear().env("HOME", self.folder("home")).envs([
            ("PATH", self.path.as_str()),
            ("SHELL", "/bin/bash"),
            ("UPKIN_TODAY", "2026-09-01"),
            ("CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC", "1"),
            ("DISABLE_AUTOUPDATER", "1"),
        ]);
        command
    }

    pub(super) fn upkin(&self) -> Command {
        self.command(self.plugin.join("bin/upkin"))
    }

    pub(super) fn git(&self, folder: &Path, args: &[&str]) -> Result<String> {
        process::read(self.command("git").current_dir(folder).args(args))
    }

    pub(super) fn commit(&self, folder: &Path, message: &str) -> Result<()> {
        self.git(folder, &["add", "--all"])?;
        self.git(folder, &["commit", "--message", message]).map(drop)
    }

    pub(super) fn read(&self, path: &str) -> Result<String> {
        Ok(fs::read_to_string(self.repository.join(path))?)
    }
}

pub(super) fn copy(from: &Path, to: &Path) -> Result<()> {
    for path in files_under(from, ".") {
        fs::create_dir_all(to.join(&path).parent().unwrap_or(to))?;
        fs::copy(from.join(&path), to.join(&path))?;
    }
    Ok(())
}
