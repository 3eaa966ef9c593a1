//! Reads from a bare clone. Each operation is one process, however much it asks for.

use std::collections::HashMap;

use anyhow::{Context, Result};

use super::bare::BareClone;
use super::command::fields;
use super::id::{BlobId, CommitId};
use super::objects::{Header, contents_of};

#[derive(Default, Hash)]
pub(crate) struct Tips {
    /// The default branch.
    pub(crate) head: Option<CommitId>,
    /// Each with the object that it leads to, which is nearly always a commit.
    pub(crate) tags: Vec<(String, CommitId)>,
}

/// A plain file: no link and no submodule.
#[derive(Clone)]
pub(crate) struct TreeFile {
    pub(crate) path: String,
    pub(crate) blob: BlobId,
}

impl BareClone {
    pub(crate) fn tips(&self) -> Result<Tips> {
        let listed = self.git("show-ref").args(["--head", "--dereference"]).answer()?;
        let mut tips = Tips::default();
        for line in listed.unwrap_or_default().lines() {
            let (id, name) = line.split_once(' ').context("git's reply is cut short")?;
            let id = CommitId::parse(id)?;
            if name == "HEAD" || name == "refs/default/HEAD" {
                tips.head = Some(id);
            } else if let Some(tag) = name.strip_prefix("refs/tags/") {
                // An annotated tag's own line is followed by that of its target.
                if tag.ends_with("^{}") {
                    tips.tags.pop();
                }
                tips.tags.push((tag.trim_end_matches("^{}").to_owned(), id));
            }
        }
        Ok(tips)
    }

    /// Every commit with its parents, oldest first, and none before a parent.
    pub(crate) fn ancestry(&self) -> Result<Vec<(CommitId, Vec<CommitId>)>> {
        let git = self.git("rev-list").args(["--all", "--parents", "--date-order", "--reverse"]);
        let mut commits = Vec::new();
        for line in git.text()?.lines() {
            let mut ids = line.split(' ').map(CommitId::parse);
            let id = ids.next().context("git's reply is cut short")??;
            commits.push((id, ids.collect::<Result<_>>()?));
        }
        Ok(commits)
    }

    pub(crate) fn messages<'a>(
        &self,
        commits: impl IntoIterator<Item = &'a CommitId>,
    ) -> Result<Vec<String>> {
        let mut messages = Vec::new();
        for object in contents_of(&self.batch("--batch", commits)?, "commit")? {
            let object = object.context("a commit is missing")?;
            let text = String::from_utf8_lossy(&object);
            let (_headers, message) = text.split_once("\n\n").unwrap_or_default();
            messages.push(message.to_owned());
        }
        Ok(messages)
    }

    /// The size of each that the clone has.
    pub(crate) fn sizes<'a>(
        &self,
        blobs: impl IntoIterator<Item = &'a BlobId>,
    ) -> Result<HashMap<BlobId, u64>> {
        let reply = self.batch("--batch-check", blobs)?;
        let mut sizes = HashMap::new();
        for header in reply.split(|&byte| byte == b'\n').filter_map(Header::read) {
            sizes.insert(BlobId::parse(header.id)?, header.size as u64);
        }
        Ok(sizes)
    }

    /// Each one's content, or `None` where the clone lacks it.
    pub(crate) fn blobs<'a>(
        &self,
        blobs: impl IntoIterator<Item = &'a BlobId>,
    ) -> Result<Vec<Option<Vec<u8>>>> {
        contents_of(&self.batch("--batch", blobs)?, "blob")
    }

    /// At any depth.
    pub(crate) fn files(&self, commit: &CommitId) -> Result<Vec<TreeFile>> {
        let reply = self.git("ls-tree").args(["-r", "-z"]).arg(commit).bytes()?;
        let mut files = Vec::new();
        for line in fields(&reply) {
            let line = String::from_utf8_lossy(line);
            let (about, path) = line.split_once('\t').context("git's reply is cut short")?;
            if let Some((mode, id)) = about.split_once(" blob ")
                && is_plain_file(mode)
            {
                files.push(TreeFile { path: path.to_owned(), blob: BlobId::parse(id)? });
            }
        }
        Ok(files)
    }

    /// The files right in each folder, by name. A folder that is not there has none.
    pub(crate) fn files_in(&self, places: &[(&CommitId, &str)]) -> Result<Vec<Vec<TreeFile>>> {
        let names = places.iter().map(|(commit, folder)| format!("{commit}:{folder}"));
        let trees = contents_of(&self.batch("--batch", names)?, "tree")?;
        let mut listings = Vec::new();
        for ((commit, _), tree) in places.iter().zip(trees) {
            let files = read_tree(&tree.unwrap_or_default(), commit.as_str().len() / 2);
            listings.push(files.context("a tree is damaged")?);
        }
        Ok(listings)
    }

    fn batch(&self, mode: &str, names: impl IntoIterator<Item = impl ToString>) -> Result<Vec<u8>> {
        let mut request = String::new();
        for name in names {
            // A name with a line break cannot be asked for; the empty one is always missing.
            let name = name.to_string();
            if !name.contains('\n') {
                request.push_str(&name);
            }
            request.push('\n');
        }
        if request.is_empty() {
            return Ok(Vec::new());
        }
        self.git("cat-file").args([mode, "--buffer"]).input(request).bytes()
    }
}

pub(super) fn is_plain_file(mode: &str) -> bool {
    mode.starts_with("100")
}

/// Each entry of a tree object is `MODE NAME`, a zero byte, and the id in binary.
fn read_tree(mut rest: &[u8], id_bytes: usize) -> Option<Vec<TreeFile>> {
    let mut files = Vec::new();
    while let Some(end) = memchr::memchr(0, rest) {
        let entry = String::from_utf8_lossy(&rest[..end]);
        let (mode, name) = entry.split_once(' ')?;
        let (id, after) = rest[end + 1..].split_at_checked(id_bytes)?;
        if is_plain_file(mode) {
            let id: String = id.iter().map(|byte| format!("{byte:02x}")).collect();
            files.push(TreeFile { path: name.to_owned(), blob: BlobId::try_from(id).ok()? });
        }
        rest = after;
    }
    Some(files)
}
