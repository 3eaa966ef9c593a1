//! Git overwrites an ignored file without a word, so upkin looks first.

use std::collections::HashSet;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::base::error::stop;
use crate::git::{Blob, RepoPath, Repository};

/// Stops if writing these files would displace one that is not among the `known`.
pub(super) fn require_room<'a>(
    repository: &Repository,
    files: impl IntoIterator<Item = (&'a RepoPath, &'a Blob)>,
    known: impl IntoIterator<Item = &'a RepoPath>,
) -> Result<()> {
    let top = repository.top();
    // Where case does not count, a file whose name only changes case is not in its own way.
    let ignores_case = repository.is_set("core.ignoreCase")?;
    let key = |file: &Path| {
        if ignores_case { file.to_string_lossy().to_lowercase().into() } else { file.to_owned() }
    };
    let known: HashSet<PathBuf> = known.into_iter().map(|path| key(&path.under(top))).collect();

    for (path, blob) in files {
        for file in displaced(top, &path.under(top), blob)? {
            if !known.contains(&key(&file)) {
                let name = file.strip_prefix(top).unwrap_or(&file).display();
                return Err(stop(
                    format!("the untracked file {name} is in the merge's way"),
                    "move it, and run the command again",
                ));
            }
        }
    }
    Ok(())
}

/// A file at `target` or in the place of one of its folders, or else the files below it.
fn displaced(top: &Path, target: &Path, blob: &Blob) -> Result<Vec<PathBuf>> {
    let places = target.ancestors().take_while(|place| *place != top);
    if let Some(file) = places.filter(|place| is_file(place)).last() {
        return Ok(vec![file.to_owned()]);
    }
    if blob.is_submodule() {
        return Ok(Vec::new());
    }
    files_under(target).with_context(|| format!("cannot look into {}", target.display()))
}

/// To git, a link to a folder is a file too.
fn is_file(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|found| !found.is_dir())
}

fn files_under(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let children = match fs::read_dir(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        children => children?,
    };
    let mut files = Vec::new();
    for child in children {
        let child = child?.path();
        if is_file(&child) {
            files.push(child);
        } else {
            files.extend(files_under(&child)?);
        }
    }
    Ok(files)
}
