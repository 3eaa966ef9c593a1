//! HEAD, branches and tags. Refs are always asked of git, since they need not be files.

use anyhow::Result;

use super::id::CommitId;
use super::name::BranchName;
use super::repository::Repository;
use crate::base::error::fail;

impl Repository {
    /// The commit that a revision names, which may be anything that a user typed.
    pub(crate) fn resolve(&self, revision: &str) -> Result<Option<CommitId>> {
        let git = self.git("rev-parse").args(["--quiet", "--verify", "--end-of-options"]);
        let found = git.arg(format!("{revision}^{{commit}}")).answer()?;
        // `^main` is verified too, and printed with its caret.
        Ok(found.and_then(|id| CommitId::try_from(id).ok()))
    }

    /// `None` before the first commit.
    pub(crate) fn head(&self) -> Result<Option<CommitId>> {
        self.resolve("HEAD")
    }

    pub(crate) fn require_head(&self) -> Result<CommitId> {
        self.head()?.ok_or_else(|| fail("the repository has no commits", "make the first commit"))
    }

    /// `None` if HEAD is detached.
    pub(crate) fn current_branch(&self) -> Result<Option<BranchName>> {
        let target = self.git("symbolic-ref").args(["--quiet", "HEAD"]).answer()?;
        Ok(target.as_deref().and_then(BranchName::from_full))
    }

    pub(crate) fn branch_tip(&self, branch: &BranchName) -> Result<Option<CommitId>> {
        self.resolve(&branch.full())
    }

    pub(crate) fn branches(&self) -> Result<Vec<BranchName>> {
        let names = self.git("for-each-ref").args(["--format=%(refname)", "refs/heads"]).text()?;
        Ok(names.lines().filter_map(BranchName::from_full).collect())
    }
}
