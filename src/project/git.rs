//! The one builder for `git` subprocesses. No shell is ever involved.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use anyhow::Result;

use super::Project;
use crate::error::fail;
use crate::ledger::encoding::decode;

pub(crate) struct Git {
    command: Command,
    input: Option<Vec<u8>>,
}

impl Git {
    pub(crate) fn new(folder: &Path) -> Self {
        let mut command = Command::new("git");
        // A report must not even refresh the index.
        command.current_dir(folder).env("GIT_OPTIONAL_LOCKS", "0");
        // Git sets these for its hooks, where they would point every call at one repository.
        for variable in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR"] {
            command.env_remove(variable);
        }
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        Self { command, input: None }
    }

    pub(crate) fn args(mut self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.command.args(args);
        self
    }

    /// Whatever the exit code.
    pub(crate) fn output(&mut self) -> Result<Output> {
        self.command.stdin(if self.input.is_some() { Stdio::piped() } else { Stdio::null() });
        let mut child = (self.command.spawn()).map_err(|error| {
            fail(format!("cannot run git: {error}"), "install git and put it on PATH")
        })?;
        let feed = child.stdin.take().zip(self.input.take());
        std::thread::scope(|scope| {
            if let Some((mut stdin, input)) = feed {
                // If git stops reading, its exit code tells why.
                scope.spawn(move || stdin.write_all(&input).ok());
            }
            Ok(child.wait_with_output()?)
        })
    }

    pub(crate) fn bytes(mut self) -> Result<Vec<u8>> {
        let output = self.output()?;
        if output.status.success() {
            return Ok(output.stdout);
        }
        let verb = self
            .command
            .get_args()
            .find(|arg| !arg.to_string_lossy().starts_with('-'))
            .unwrap_or_default();
        let said = String::from_utf8_lossy(if output.stderr.is_empty() {
            &output.stdout
        } else {
            &output.stderr
        });
        Err(fail(
            format!("git {} failed: {}", verb.display(), said.trim()),
            "mend what git names and run the command again",
        ))
    }

    /// Without the final line ending.
    pub(crate) fn text(self) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.bytes()?).trim_end_matches(['\n', '\r']).to_owned())
    }
}

impl Project {
    pub(crate) fn git_folder(&self) -> Option<PathBuf> {
        let link = super::repository_top(&self.root)?.join(".git");
        if link.is_dir() {
            return Some(link);
        }
        self.git().args(["rev-parse", "--absolute-git-dir"]).text().ok().map(PathBuf::from)
    }

    /// A file's text at a revision, if it is there.
    pub(crate) fn committed(&self, revision: &str, path: &str) -> Option<String> {
        let bytes =
            self.git().args(["cat-file", "blob", &format!("{revision}:./{path}")]).bytes().ok()?;
        decode(bytes).ok().map(|(text, _)| text)
    }

    /// `None` if git cannot tell, as outside a repository.
    pub(crate) fn is_ignored(&self, path: &str) -> Option<bool> {
        let output = self
            .git()
            .args(["check-ignore", "--quiet", "--", &format!("./{path}")])
            .output()
            .ok()?;
        output.status.code().filter(|code| [0, 1].contains(code)).map(|code| code == 0)
    }
}
