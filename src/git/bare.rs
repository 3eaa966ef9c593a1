//! A bare clone of a stranger's repository, which has only the files that were asked for.
//!
//! Its configuration does not say that it is partial; each fetch is told so. To every other call a
//! missing file is just missing, so no version of git fetches one on its own.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::bounded::{Bounds, Transfer};
use super::command::Git;
use super::id::BlobId;
use super::settings;

const REFSPECS: [&str; 3] = [
    "+refs/heads/*:refs/heads/*",
    "+refs/tags/*:refs/tags/*",
    // The default branch may change. As a pattern, it may also be absent.
    "+HEAD*:refs/default/HEAD*",
];

pub(crate) struct BareClone {
    folder: PathBuf,
}

impl BareClone {
    /// `folder` must be absolute.
    pub(crate) fn at(folder: PathBuf) -> Self {
        Self { folder }
    }

    /// Clones the branches and tags. The folder's parent must exist.
    pub(crate) fn create(&self, url: &str, bounds: Bounds) -> Result<Transfer> {
        ensure!(url.starts_with("https://"), "{url} is no https URL");
        let parent = self.folder.parent().unwrap_or(&self.folder);
        let git = unattended(isolated(parent, "clone"));
        let git = git.args(["--quiet", "--bare", "--filter=blob:none", "--template=", "--", url]);
        let transfer = git.arg(&self.folder).bounded(&self.folder, bounds)?;
        if matches!(transfer, Transfer::Done) {
            self.git("config").args(["--remove-section", "remote.origin"]).run()?;
            self.git("config").args(["remote.origin.url", url]).run()?;
        }
        Ok(transfer)
    }

    /// Brings the branches and tags up to date. Only one process at a time may fetch.
    pub(crate) fn update(&self, bounds: Bounds) -> Result<Transfer> {
        self.sweep();
        self.fetch().args(["--prune", "origin"]).args(REFSPECS).bounded(&self.folder, bounds)
    }

    /// In one request, which fails as a whole if the server lacks one of them.
    pub(crate) fn fetch_blobs<'a>(
        &self,
        ids: impl IntoIterator<Item = &'a BlobId>,
        bounds: Bounds,
    ) -> Result<Transfer> {
        let request: String = ids.into_iter().map(|id| format!("{id}\n")).collect();
        let git = self.fetch().with_settings(&["fetch.negotiationAlgorithm=noop"]);
        git.args(["--no-prune", "--stdin", "origin"]).input(request).bounded(&self.folder, bounds)
    }

    /// Whether git can read it, and finds every branch and tag.
    pub(crate) fn is_sound(&self) -> bool {
        self.git("rev-list").args(["--all", "--no-walk", "--quiet"]).run().is_ok()
    }

    /// Their names, which change whenever files arrive.
    pub(crate) fn packs(&self) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for child in fs::read_dir(self.objects().join("pack"))? {
            names.push(child?.file_name().to_string_lossy().into_owned());
        }
        names.retain(|name| name.ends_with(".pack"));
        names.sort();
        Ok(names)
    }

    /// Removes what a fetch that was cut off has left.
    fn sweep(&self) {
        for child in fs::read_dir(self.objects().join("pack")).into_iter().flatten().flatten() {
            if child.file_name().to_string_lossy().starts_with("tmp_") {
                fs::remove_file(child.path()).ok();
            }
        }
    }

    pub(super) fn objects(&self) -> PathBuf {
        self.folder.join("objects")
    }

    /// A call that cannot use the network.
    pub(super) fn git(&self, verb: &'static str) -> Git {
        self.inside(verb).envs(settings::OFFLINE_VARIABLES)
    }

    fn fetch(&self) -> Git {
        let git = unattended(self.inside("fetch")).with_settings(settings::PARTIAL);
        git.args(["--quiet", "--no-tags", "--no-write-fetch-head", "--no-recurse-submodules"])
    }

    fn inside(&self, verb: &'static str) -> Git {
        // The root is there even if the clone has just been deleted.
        let root = self.folder.ancestors().last().unwrap_or(&self.folder);
        isolated(root, verb).env("GIT_DIR", &self.folder)
    }
}

fn isolated(folder: &Path, verb: &'static str) -> Git {
    Git::new(folder, verb).without_variables(settings::STORE_VARIABLES)
}

fn unattended(git: Git) -> Git {
    git.with_settings(settings::UNATTENDED).envs(settings::UNATTENDED_VARIABLES)
}
