//! Bounded reads, and paths that stay inside a folder.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::Result;

use super::encoding::{Encoding, decode};
use super::error::fail;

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
    require_within(metadata.len(), max_bytes)?;
    decode(fs::read(path)?).map(Some)
}

pub(crate) fn require_within(bytes: u64, max_bytes: u64) -> Result<()> {
    if bytes > max_bytes {
        return Err(fail(
            format!("it is larger than the limit of {} MiB", max_bytes >> 20),
            "move old or pasted material out of it",
        ));
    }
    Ok(())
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

/// The size of the files below `folder`. What vanishes meanwhile, or cannot be seen, counts as nothing.
pub(crate) fn folder_bytes(folder: &Path) -> u64 {
    let mut bytes = 0;
    for child in fs::read_dir(folder).into_iter().flatten().flatten() {
        match child.metadata() {
            Ok(metadata) if metadata.is_dir() => bytes += folder_bytes(&child.path()),
            Ok(metadata) => bytes += metadata.len(),
            Err(_) => {}
        }
    }
    bytes
}
