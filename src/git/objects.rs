//! Reads from the object store. Each operation is one process, however many objects it asks for.

use anyhow::{Context, Result};

use super::id::{BlobId, CommitId, TreeId, Treeish};
use super::path::RepoPath;
use super::repository::Repository;

/// An object that was found.
pub(super) struct Header<'a> {
    pub(super) id: &'a str,
    kind: &'a str,
    pub(super) size: usize,
}

impl Repository {
    /// Each one's content, or `None` where the store lacks it.
    pub(crate) fn blobs<'a>(
        &self,
        ids: impl IntoIterator<Item = &'a BlobId>,
    ) -> Result<Vec<Option<Vec<u8>>>> {
        self.contents(ids.into_iter().map(|id| id.as_str().into()))
    }

    /// Each file's content, or `None` where that tree has no such file.
    pub(crate) fn files_at<'a, T: Treeish + 'a>(
        &self,
        places: impl IntoIterator<Item = (&'a T, &'a RepoPath)>,
    ) -> Result<Vec<Option<Vec<u8>>>> {
        self.contents(places.into_iter().map(|(tree, path)| place(tree, path)))
    }

    pub(crate) fn file_at(&self, tree: &impl Treeish, path: &RepoPath) -> Result<Option<Vec<u8>>> {
        Ok(self.files_at([(tree, path)])?.pop().flatten())
    }

    /// Each folder's tree, or `None` where there is no such folder.
    pub(crate) fn folders_at<'a, T: Treeish + 'a>(
        &self,
        places: impl IntoIterator<Item = (&'a T, &'a RepoPath)>,
    ) -> Result<Vec<Option<TreeId>>> {
        self.trees(places.into_iter().map(|(tree, path)| place(tree, path)))
    }

    pub(crate) fn folder_at(&self, tree: &impl Treeish, path: &RepoPath) -> Result<Option<TreeId>> {
        Ok(self.folders_at([(tree, path)])?.pop().flatten())
    }

    /// Each commit's tree, or `None` where the store lacks the commit.
    pub(crate) fn trees_of<'a>(
        &self,
        commits: impl IntoIterator<Item = &'a CommitId>,
    ) -> Result<Vec<Option<TreeId>>> {
        self.trees(commits.into_iter().map(|commit| format!("{commit}^{{tree}}").into_bytes()))
    }

    fn trees(&self, names: impl Iterator<Item = Vec<u8>>) -> Result<Vec<Option<TreeId>>> {
        let reply = self.batch("--batch-check", names)?;
        let mut trees = Vec::new();
        for line in reply.split_inclusive(|&byte| byte == b'\n') {
            trees.push(match Header::read(line) {
                Some(Header { id, kind: "tree", .. }) => Some(TreeId::parse(id)?),
                _ => None,
            });
        }
        Ok(trees)
    }

    pub(super) fn contents(
        &self,
        names: impl Iterator<Item = Vec<u8>>,
    ) -> Result<Vec<Option<Vec<u8>>>> {
        contents_of(&self.batch("--batch", names)?, "blob")
    }

    fn batch(&self, mode: &str, names: impl Iterator<Item = Vec<u8>>) -> Result<Vec<u8>> {
        let mut request = Vec::new();
        for name in names {
            // A name with a line break cannot be asked for; the empty one is always missing.
            if !name.contains(&b'\n') {
                request.extend(name);
            }
            request.push(b'\n');
        }
        if request.is_empty() {
            return Ok(request);
        }
        self.git("cat-file").args([mode, "--buffer"]).input(request).bytes()
    }
}

/// Each object in a reply of `cat-file --batch`, or `None` where it is missing or of another kind.
pub(super) fn contents_of(reply: &[u8], kind: &str) -> Result<Vec<Option<Vec<u8>>>> {
    let mut rest = reply;
    let mut contents = Vec::new();
    while let Some(end) = memchr::memchr(b'\n', rest) {
        let header = Header::read(&rest[..end]);
        rest = &rest[end + 1..];
        let Some(header) = header else {
            contents.push(None);
            continue;
        };
        let (content, after) =
            rest.split_at_checked(header.size).context("git's reply is cut short")?;
        contents.push((header.kind == kind).then(|| content.to_vec()));
        rest = after.strip_prefix(b"\n").unwrap_or(after);
    }
    Ok(contents)
}

impl<'a> Header<'a> {
    /// `None` for the line that says that an object is missing.
    pub(super) fn read(line: &'a [u8]) -> Option<Self> {
        let words: Vec<&str> = str::from_utf8(line).ok()?.trim_end().split(' ').collect();
        let [id, kind, size] = words[..] else { return None };
        Some(Self { id, kind, size: size.parse().ok()? })
    }
}

fn place(tree: &impl Treeish, path: &RepoPath) -> Vec<u8> {
    [format!("{tree}:").as_bytes(), path.as_bytes()].concat()
}
