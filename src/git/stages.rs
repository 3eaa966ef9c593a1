//! The versions of a file that a merge, rebase, cherry-pick or stash left in conflict.

use anyhow::{Result, bail};

use super::path::RepoPath;
use super::repository::Repository;

pub(crate) struct Stages {
    pub(crate) base: Option<Vec<u8>>,
    pub(crate) ours: Option<Vec<u8>>,
    pub(crate) theirs: Option<Vec<u8>>,
    /// The file with its markers, where git kept a record of what it wrote.
    pub(crate) written: Option<Vec<u8>>,
}

impl Repository {
    /// A guess that starts no process.
    pub(crate) fn may_be_merging(&self) -> bool {
        ["MERGE_MSG", "AUTO_MERGE"].iter().any(|name| self.git_folder().join(name).exists())
    }

    /// For each path, `None` if it is not in conflict.
    pub(crate) fn stages(&self, paths: &[RepoPath]) -> Result<Vec<Option<Stages>>> {
        const PLACES: [&str; 4] = [":1:", ":2:", ":3:", "AUTO_MERGE:"];
        let mut names = Vec::new();
        for path in paths {
            names.extend(PLACES.map(|place| [place.as_bytes(), path.as_bytes()].concat()));
        }
        let mut contents = self.contents(names.into_iter())?.into_iter();
        let mut all = Vec::new();
        for _ in paths {
            let [base, ours, theirs, written] = PLACES.map(|_| contents.next().flatten());
            let is_unmerged = ours.is_some() || theirs.is_some();
            all.push(is_unmerged.then_some(Stages { base, ours, theirs, written }));
        }
        Ok(all)
    }

    /// Git's merge by lines, with its markers.
    pub(crate) fn merge_lines(&self, stages: &Stages) -> Result<Vec<u8>> {
        let folder = tempfile::tempdir()?;
        let mut git = self.git("merge-file").arg("--stdout");
        let files = [("ours", &stages.ours), ("base", &stages.base), ("theirs", &stages.theirs)];
        for (name, content) in files {
            let path = folder.path().join(name);
            std::fs::write(&path, content.as_deref().unwrap_or_default())?;
            git = git.arg(path);
        }
        // The exit code counts the conflicts.
        let output = git.accepting(&Vec::from_iter(0..128))?;
        if output.stdout.is_empty() && !output.status.success() {
            bail!("git merge-file failed: {}", String::from_utf8_lossy(&output.stderr).trim());
        }
        Ok(output.stdout)
    }
}
