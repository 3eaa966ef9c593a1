//! The state of the work tree.

use anyhow::Result;

use super::command::fields;
use super::id::CommitId;
use super::path::RepoPath;
use super::repository::Repository;
use crate::base::error::stop;
use crate::base::text::{at_most, join};

/// What git can be in the middle of, by the file or folder that says so.
const OPERATIONS_BY_FILE: &[(&str, &str)] =
    &[("MERGE_HEAD", "merge"), ("rebase-merge", "rebase"), ("rebase-apply", "rebase")];
/// The same by a ref, which in a reftable repository is no file.
const OPERATIONS_BY_REF: &[(&str, &str)] =
    &[("CHERRY_PICK_HEAD", "cherry-pick"), ("REVERT_HEAD", "revert")];

impl Repository {
    /// A tracked file is not ignored, whatever the patterns say.
    pub(crate) fn is_ignored(&self, path: &RepoPath) -> Result<bool> {
        // This command takes no `:(literal)`, but after `./` nothing is magic.
        let mut plain = std::ffi::OsString::from("./");
        plain.push(path.to_os_string());
        Ok(self.git("check-ignore").args(["--quiet", "--"]).arg(plain).answer()?.is_some())
    }

    /// Whether git has the file, and a sparse checkout keeps it off the disk.
    pub(crate) fn is_left_out(&self, path: &RepoPath) -> Result<bool> {
        Ok(self.left_out(std::slice::from_ref(path))?.contains(path))
    }

    /// The files at or below these paths that a sparse checkout keeps off the disk.
    pub(crate) fn left_out(&self, paths: &[RepoPath]) -> Result<Vec<RepoPath>> {
        let listing = self.git("ls-files").args(["-z", "-t"]).paths(paths).bytes()?;
        let skipped = fields(&listing).filter_map(|line| line.strip_prefix(b"S "));
        let absent = |path: &RepoPath| path.under(self.top()).symlink_metadata().is_err();
        Ok(skipped.map(RepoPath::from).filter(absent).collect())
    }

    /// False is certain, and costs no process.
    pub(crate) fn may_be_sparse(&self) -> bool {
        self.git_folder().join("info/sparse-checkout").exists()
    }

    /// The files below `folder` that git has or would add.
    pub(crate) fn unignored_files(&self, folder: &RepoPath) -> Result<Vec<RepoPath>> {
        let git = self.git("ls-files").args(["-z", "--cached", "--others", "--exclude-standard"]);
        git.paths([folder]).path_list()
    }

    /// Tracked files whose content, staged or not, is not HEAD's.
    pub(crate) fn uncommitted_files(&self) -> Result<Vec<RepoPath>> {
        let status = self
            .git("status")
            .args(["--porcelain=v1", "-z", "--no-renames"])
            .args(["--untracked-files=no", "--ignore-submodules=dirty"])
            .bytes()?;
        Ok(fields(&status).filter_map(|line| line.get("XY ".len()..)).map(RepoPath::from).collect())
    }

    /// Stops if git is in the middle of something, or a tracked file that is not exempt has changes.
    pub(crate) fn require_clean(&self, is_exempt: impl Fn(&RepoPath) -> bool) -> Result<()> {
        if let Some(operation) = self.operation_in_progress()? {
            return Err(stop(
                format!("a {operation} is in progress"),
                format!("finish it, or run `git {operation} --abort`"),
            ));
        }
        let mut changed = self.uncommitted_files()?;
        changed.retain(|path| !is_exempt(path));
        if changed.is_empty() {
            return Ok(());
        }
        let names = at_most(10, changed.iter().map(RepoPath::to_string).collect());
        Err(stop(
            format!("there are uncommitted changes in {}", join(names, ", ")),
            "commit or stash them, and run the command again",
        ))
    }

    /// Moves the current branch and the work tree ahead, or fails before it would overwrite anything.
    pub(crate) fn fast_forward(&self, to: &CommitId) -> Result<()> {
        self.git("merge")
            .args(["--ff-only", "--no-squash", "--quiet", "--no-autostash"])
            .args(["--no-overwrite-ignore", "--no-verify-signatures"])
            .arg(to)
            .uninterrupted()
    }

    fn operation_in_progress(&self) -> Result<Option<&'static str>> {
        let has_ref_files = !self.common_folder().join("reftable").exists();
        for (marker, operation) in OPERATIONS_BY_FILE.iter().chain(OPERATIONS_BY_REF) {
            if self.git_folder().join(marker).exists() {
                return Ok(Some(operation));
            }
        }
        for (marker, operation) in OPERATIONS_BY_REF {
            if !has_ref_files && self.resolve(marker)?.is_some() {
                return Ok(Some(operation));
            }
        }
        // Between two picks of a series, only the list of those to come is left.
        Ok(self.git_folder().join("sequencer/todo").exists().then_some("cherry-pick"))
    }
}
