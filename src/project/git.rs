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

    /// The output of a command run with `-z`.
    pub(crate) fn records(self) -> Result<Vec<String>> {
        Ok(String::from_utf8_lossy(&self.bytes()?)
            .split_terminator('\0')
            .map(str::to_owned)
            .collect())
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
        text_of(self.objects([format!("{revision}:./{path}")]).ok()?.pop()??)
    }

    /// The content of each named object, or `None` where there is none, from one process.
    pub(crate) fn objects(
        &self,
        names: impl IntoIterator<Item = String>,
    ) -> Result<Vec<Option<Vec<u8>>>> {
        let request: String =
            names.into_iter().map(|name| name.replace('\n', "?") + "\n").collect();
        let reply =
            self.git().args(["cat-file", "--batch=%(objectsize)"]).input(request).bytes()?;
        let mut rest = &reply[..];
        let mut objects = Vec::new();
        while let Some(end) = memchr::memchr(b'\n', rest) {
            let size =
                str::from_utf8(&rest[..end]).ok().and_then(|header| header.parse::<usize>().ok());
            rest = &rest[end + 1..];
            objects.push(size.and_then(|size| rest.get(..size)).map(<[u8]>::to_vec));
            rest = size.map_or(rest, |size| rest.get(size + 1..).unwrap_or_default());
        }
        Ok(objects)
    }

    /// Each remote's name and URL, as configured.
    pub(crate) fn remotes(&self) -> Vec<(String, String)> {
        let settings = self
            .git()
            .args(["config", "-z", "--get-regexp", r"^remote\..*\.url$"])
            .records()
            .unwrap_or_default();
        let remote = |setting: &String| {
            let (key, url) = setting.split_once('\n')?;
            Some((key.strip_prefix("remote.")?.strip_suffix(".url")?.to_owned(), url.to_owned()))
        };
        settings.iter().filter_map(remote).collect()
    }

    pub(crate) fn has_commits(&self) -> bool {
        self.git().args(["rev-parse", "--verify", "HEAD"]).text().is_ok()
    }

    pub(crate) fn is_shallow(&self) -> bool {
        self.git()
            .args(["rev-parse", "--is-shallow-repository"])
            .text()
            .is_ok_and(|answer| answer == "true")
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

pub(crate) fn text_of(bytes: Vec<u8>) -> Option<String> {
    decode(bytes).ok().map(|(text, _)| text)
}

/// `host/owner/repo`, the same for a repository's SSH and HTTPS addresses.
pub(crate) fn repository_key(url: &str) -> String {
    let url = url.trim().trim_end_matches('/').to_lowercase();
    let url = url.strip_suffix(".git").unwrap_or(&url);
    let (authority, path) = match url.split_once("://") {
        Some((_, rest)) => rest.split_once('/').unwrap_or((rest, "")),
        None => url.split_once(':').unwrap_or(("", url)),
    };
    let host =
        authority.rsplit('@').next().and_then(|host| host.split(':').next()).unwrap_or_default();
    format!("{}/{}", host.trim_start_matches("www."), path.trim_start_matches('/'))
}
