//! A file is written aside and renamed into place, so a reader sees the old one or the new.

use std::fs::{self, File, Permissions};
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};

const TEMPORARY_PREFIX: &str = ".upkin-write-";

/// For a file that is not part of a project.
pub(crate) fn replace_file(path: &Path, bytes: &[u8], mode: Option<Permissions>) -> Result<()> {
    let write = || {
        let folder = path.parent().unwrap_or(path);
        fs::create_dir_all(folder)?;
        write_aside(folder, bytes, mode)?.persist(path).map_err(|failure| failure.error)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

pub(crate) fn write_aside(
    folder: &Path,
    bytes: &[u8],
    mode: Option<Permissions>,
) -> std::io::Result<tempfile::TempPath> {
    // Created like any file, so that a new one gets the user's umask.
    let create = |path: &Path| File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder, create)?;
    if let Some(mode) = mode {
        file.as_file().set_permissions(mode)?;
    }
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all()?;
    Ok(file.into_temp_path())
}

/// Removes what a killed writer left. The lock says that no living one is at work.
pub(crate) fn sweep(folder: &Path) {
    for child in fs::read_dir(folder).into_iter().flatten().flatten() {
        if child.file_name().to_string_lossy().starts_with(TEMPORARY_PREFIX) {
            fs::remove_file(child.path()).ok();
        }
    }
}
