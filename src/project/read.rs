//! The one way in which a project's files are read.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::Project;
use crate::error::fail;
use crate::ledger::encoding::{Encoding, decode};

impl Project {
    /// `None` if there is no such file.
    pub(crate) fn read(&self, path: &str, max_bytes: u64) -> Result<Option<String>> {
        Ok(self.read_encoded(path, max_bytes)?.map(|(text, _)| text))
    }

    pub(super) fn read_encoded(
        &self,
        path: &str,
        max_bytes: u64,
    ) -> Result<Option<(String, Encoding)>> {
        read_text(&self.resolve(path)?, max_bytes)
    }

    /// Where `path` really is. A link may lead elsewhere in the project, but not out of it.
    pub(crate) fn resolve(&self, path: &str) -> Result<PathBuf> {
        let mut resolved = self.root.clone();
        for part in path.split('/') {
            resolved.push(part);
            if part == ".." || resolved.is_symlink() {
                let inside = |target: &PathBuf| {
                    target.starts_with(&self.root) && !target.starts_with(self.root.join(".git"))
                };
                resolved = resolved.canonicalize().ok().filter(inside).ok_or_else(|| {
                    fail(
                        "it is a link that leads out of the project, or nowhere",
                        "put the file itself in the link's place",
                    )
                })?;
            }
        }
        Ok(resolved)
    }
}

/// Looks before it opens, since opening a pipe would wait for a writer.
pub(crate) fn read_text(path: &Path, max_bytes: u64) -> Result<Option<(String, Encoding)>> {
    let metadata = match fs::metadata(path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Ok(None);
        }
        metadata => metadata?,
    };
    if !metadata.is_file() {
        let kind = if metadata.is_dir() { "a folder" } else { "a pipe or device" };
        return Err(fail(format!("it is {kind}, not a file"), "move it away, or rename it"));
    }
    if metadata.len() > max_bytes {
        return Err(fail(
            format!("it is larger than the limit of {} MiB", max_bytes >> 20),
            "move old or pasted material out of it",
        ));
    }
    decode(fs::read(path)?).map(Some)
}

/// A path from a file, tidied, if it names something inside the project and outside `.git`.
pub(crate) fn inside_path(written: &str) -> Option<String> {
    let parts: Vec<&str> =
        written.split(['/', '\\']).filter(|part| !["", "."].contains(part)).collect();
    let escapes = |part: &&str| {
        *part == ".." || part.eq_ignore_ascii_case(".git") || part.contains(char::is_control)
    };
    let absolute = written.starts_with(['/', '\\']) || written.get(1..2) == Some(":");
    (!absolute && !parts.is_empty() && !parts.iter().any(escapes)).then(|| parts.join("/"))
}
