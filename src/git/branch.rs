//! Makes, moves and deletes branches. No file changes.

use anyhow::Result;

use super::id::CommitId;
use super::name::BranchName;
use super::repository::Repository;

const REFLOG_MESSAGE: &str = "merge upstream";

impl Repository {
    pub(crate) fn create_branch(&self, branch: &BranchName, at: &CommitId) -> Result<()> {
        self.git("branch").arg("--no-track").arg(branch.as_str()).arg(at).run()
    }

    /// Fails unless the branch is still at `from`.
    pub(crate) fn move_branch(
        &self,
        branch: &BranchName,
        from: &CommitId,
        to: &CommitId,
    ) -> Result<()> {
        let git = self.git("update-ref").args(["-m", REFLOG_MESSAGE]);
        git.arg(branch.full()).args([to, from]).run()
    }

    /// Fails unless the branch is still at `at`.
    pub(crate) fn delete_branch(&self, branch: &BranchName, at: &CommitId) -> Result<()> {
        self.git("update-ref").arg("-d").arg(branch.full()).arg(at).run()
    }

    /// Points HEAD at a branch whose files the work tree has already. No checkout hook runs.
    pub(crate) fn adopt_branch(&self, branch: &BranchName) -> Result<()> {
        self.git("symbolic-ref").args(["-m", REFLOG_MESSAGE, "HEAD"]).arg(branch.full()).run()
    }

    /// The work tree in which the branch is checked out.
    pub(crate) fn work_tree_of(&self, branch: &BranchName) -> Result<Option<String>> {
        let git = self.git("for-each-ref").arg("--format=%(worktreepath)");
        let folder = git.arg(branch.full()).text()?;
        Ok(if folder.is_empty() { None } else { Some(folder) })
    }

    /// Of several tags, the latest annotated one.
    pub(crate) fn tag_at(&self, commit: &CommitId) -> Result<Option<String>> {
        let tags = self
            .git("for-each-ref")
            .args(["--format=%(refname:lstrip=2)", "--sort=-taggerdate", "--points-at"])
            .arg(commit)
            .arg("refs/tags")
            .text()?;
        Ok(tags.lines().next().map(str::to_owned))
    }
}
