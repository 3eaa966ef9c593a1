//! The one builder for `git` subprocesses. No shell is ever involved.

use std::ffi::OsStr;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;

use super::plumbing::shown;
use crate::base::error::fail;

static OFFLINE: AtomicBool = AtomicBool::new(false);

/// From now on no git of this process fetches, as a partial clone does for an object that it lacks.
pub(crate) fn stay_offline() {
    OFFLINE.store(true, Ordering::Relaxed);
    crate::git::stay_offline();
}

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
        if OFFLINE.load(Ordering::Relaxed) {
            command.env("GIT_NO_LAZY_FETCH", "1").env("GIT_ALLOW_PROTOCOL", "");
        }
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        Self { command, input: None }
    }

    pub(crate) fn args(mut self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.command.args(args);
        self
    }

    /// Ends the options. Each path is literal, whatever characters it holds.
    pub(crate) fn paths<'a>(self, paths: impl IntoIterator<Item = &'a str>) -> Self {
        self.args(["--"]).args(paths.into_iter().map(|path| format!(":(literal){path}")))
    }

    pub(crate) fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.command.env(name, value);
        self
    }

    pub(crate) fn showing_progress(mut self) -> Self {
        self.command.stderr(Stdio::inherit());
        self
    }

    /// For a step that rewrites the work tree: it runs to its end even if this process is interrupted.
    pub(crate) fn uninterrupted(mut self) -> Result<()> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut self.command, 0);
        // A pipe would break with this process.
        let log = tempfile::NamedTempFile::new()?;
        self.command.stdout(log.as_file().try_clone()?).stderr(log.as_file().try_clone()?);
        if self.output()?.status.success() {
            Ok(())
        } else {
            Err(self.failure(&std::fs::read(log.path())?))
        }
    }

    pub(crate) fn input(mut self, bytes: impl Into<Vec<u8>>) -> Self {
        self.input = Some(bytes.into());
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
        Err(self.failure(if output.stderr.is_empty() { &output.stdout } else { &output.stderr }))
    }

    fn failure(&self, said: &[u8]) -> anyhow::Error {
        let verb = self
            .command
            .get_args()
            .find(|arg| {
                !arg.to_string_lossy().contains(['.', '='])
                    && !arg.to_string_lossy().starts_with('-')
            })
            .unwrap_or_default();
        fail(
            format!("git {} failed: {}", verb.display(), String::from_utf8_lossy(said).trim()),
            "mend what git names and run the command again",
        )
    }

    /// The output of a command run with `-z`.
    pub(crate) fn records(self) -> Result<Vec<String>> {
        let bytes = self.bytes()?;
        let records = bytes.split_inclusive(|&byte| byte == 0);
        Ok(records.map(|record| shown(record.strip_suffix(b"\0").unwrap_or(record))).collect())
    }

    /// Without the final line ending.
    pub(crate) fn text(self) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.bytes()?).trim_end_matches(['\n', '\r']).to_owned())
    }
}
