//! What the commits of a bare clone change: which files, from the trees alone, and then how.

use std::collections::HashMap;
use std::fs;

use anyhow::{Context, Result, bail};

use super::bare::BareClone;
use super::bare_read::is_plain_file;
use super::command::fields;
use super::id::{BlobId, CommitId};
use super::path::RepoPath;

/// A side is `None` where there is no plain file.
#[derive(Clone)]
pub(crate) struct FileEdit {
    pub(crate) path: String,
    pub(crate) old: Option<BlobId>,
    pub(crate) new: Option<BlobId>,
}

impl FileEdit {
    pub(crate) fn blobs(&self) -> impl Iterator<Item = &BlobId> {
        self.old.iter().chain(&self.new)
    }
}

impl BareClone {
    /// What each commit changes in `folders` against the given parent, or anywhere if there are no
    /// folders. One that changes nothing there is left out.
    pub(crate) fn edits<'a>(
        &self,
        commits: impl IntoIterator<Item = (&'a CommitId, Option<&'a CommitId>)>,
        folders: &[RepoPath],
    ) -> Result<HashMap<CommitId, Vec<FileEdit>>> {
        let mut request = String::new();
        for (commit, parent) in commits {
            request += &match parent {
                Some(parent) => format!("{commit} {parent}\n"),
                None => format!("{commit}\n"),
            };
        }
        let git = self.git("diff-tree").args(["--stdin", "--root", "-r", "-z", "--no-renames"]);
        let reply = git.paths(folders).input(request).bytes()?;

        let mut commits: Vec<(CommitId, Vec<FileEdit>)> = Vec::new();
        let mut fields = fields(&reply).map(String::from_utf8_lossy);
        while let Some(field) = fields.next() {
            let Some(sides) = field.strip_prefix(':') else {
                commits.push((CommitId::parse(field.trim())?, Vec::new()));
                continue;
            };
            let path = fields.next().context("git's reply is cut short")?;
            let (_, edits) = commits.last_mut().context("git's reply names no commit")?;
            edits.push(read_edit(sides, &path)?);
        }
        Ok(commits.into_iter().collect())
    }

    /// Each edit's hunks, without context. The clone must have their blobs.
    ///
    /// A diff of the commits themselves would fail for any file that was not fetched. So the old
    /// and the new sides become two scratch trees, in which each file is named by its index.
    pub(crate) fn hunks(&self, edits: &[&FileEdit]) -> Result<Vec<String>> {
        let store = tempfile::tempdir()?;
        fs::create_dir(store.path().join("info"))?;
        let lender = self.objects().into_os_string().into_encoded_bytes();
        fs::write(store.path().join("info/alternates"), lender)?;
        let git = |verb| self.git(verb).env("GIT_OBJECT_DIRECTORY", store.path());

        let old = listing(edits.iter().map(|edit| edit.old.as_ref()));
        let new = listing(edits.iter().map(|edit| edit.new.as_ref()));
        let trees = [git("mktree").input(old).text()?, git("mktree").input(new).text()?];
        let plain = ["-p", "-U0", "--no-renames", "--no-prefix", "--no-ext-diff", "--no-textconv"];
        let patch = git("diff-tree").args(plain).args(trees).text()?;

        let mut hunks = vec![String::new(); edits.len()];
        for file in format!("\n{patch}").split("\ndiff --git ").skip(1) {
            let (name, _) = file.split_once(' ').context("git's reply is cut short")?;
            let slot = hunks.get_mut(name.parse::<usize>()?).context("git names another file")?;
            if let Some(start) = file.find("\n@@ ") {
                *slot = format!("{}\n", &file[start + 1..]);
            }
        }
        Ok(hunks)
    }
}

fn read_edit(sides: &str, path: &str) -> Result<FileEdit> {
    let words: Vec<&str> = sides.split(' ').collect();
    let [old_mode, new_mode, old, new, _status] = words[..] else {
        bail!("git's reply is cut short");
    };
    let side = |mode, id| is_plain_file(mode).then(|| BlobId::parse(id)).transpose();
    Ok(FileEdit { path: path.to_owned(), old: side(old_mode, old)?, new: side(new_mode, new)? })
}

fn listing<'a>(blobs: impl Iterator<Item = Option<&'a BlobId>>) -> String {
    let mut listing = String::new();
    for (index, blob) in blobs.enumerate() {
        if let Some(blob) = blob {
            listing += &format!("100644 blob {blob}\t{index}\n");
        }
    }
    listing
}
