//! Finds the lock files and manifests that are the project's own, wherever they are.

use std::collections::{BTreeSet, VecDeque};
use std::fs;

use anyhow::Result;

use super::Project;
use crate::base::log;
use crate::git::{CommitId, RepoPath};
use crate::spec::{
    Ecosystem, FOREIGN_FOLDERS, MAX_WALKED_FOLDERS, TEST_FOLDERS, UNREAD_LOCK_FILES, VersionSource,
    version_sources,
};

/// Paths from the project's root, those in the root first.
#[derive(Default)]
pub(crate) struct LockFiles {
    pub(crate) readable: Vec<(String, VersionSource)>,
    /// In a format that upkin does not read.
    pub(crate) unknown: Vec<String>,
    pub(crate) manifests: Vec<(String, Ecosystem)>,
    /// The search ended before it had seen every folder.
    pub(super) is_partial: bool,
}

impl Project {
    /// Among the files that git has or would add, and any in the root. It starts one process.
    pub(crate) fn lock_files(&self) -> LockFiles {
        let (mut paths, is_partial) = self.files();
        paths.extend_from_slice(self.names());
        LockFiles { is_partial, ..self.sort_out(&paths) }
    }

    /// Those that git has or would add, and whether a search without git left some out.
    pub(crate) fn files(&self) -> (Vec<String>, bool) {
        let listed =
            self.repository().map(|repository| repository.unignored_files(&self.repo_folder()));
        match listed {
            Some(Ok(files)) => (self.own_paths(&files), false),
            Some(Err(error)) => {
                log::setback("files are looked for without git", &error);
                self.walk()
            }
            None => self.walk(),
        }
    }

    pub(super) fn lock_files_at(&self, commit: &CommitId) -> Result<LockFiles> {
        let files = self.require_repository()?.files_in(commit)?;
        Ok(self.sort_out(&self.own_paths(&files)))
    }

    fn own_paths(&self, files: &[RepoPath]) -> Vec<String> {
        let root = self.repo_folder();
        files.iter().filter_map(|file| Some(file.inside(&root)?.to_string())).collect()
    }

    /// The shallowest files, and whether the limit left some out. Links to folders are not followed.
    fn walk(&self) -> (Vec<String>, bool) {
        let mut files = Vec::new();
        let mut folders = VecDeque::from([String::new()]);
        for _ in 0..MAX_WALKED_FOLDERS {
            let Some(folder) = folders.pop_front() else { break };
            for child in fs::read_dir(self.root.join(&folder)).into_iter().flatten().flatten() {
                let Ok(name) = child.file_name().into_string() else { continue };
                if !child.file_type().is_ok_and(|kind| kind.is_dir()) {
                    files.push(format!("{folder}{name}"));
                } else if !name.starts_with('.')
                    && name != "target"
                    && !FOREIGN_FOLDERS.contains(&name.as_str())
                {
                    folders.push_back(format!("{folder}{name}/"));
                }
            }
        }
        (files, !folders.is_empty())
    }

    fn sort_out(&self, paths: &[String]) -> LockFiles {
        let sources = version_sources();
        let vendors: Vec<String> =
            self.vendors().entries.iter().map(|vendor| format!("{}/", vendor.prefix)).collect();
        let mut own = BTreeSet::new();
        for path in paths {
            let (_, name) = split(path);
            let is_telling = sources.iter().any(|source| source.matches(path))
                || UNREAD_LOCK_FILES.iter().any(|(unread, ..)| *unread == name)
                || Ecosystem::all().any(|ecosystem| ecosystem.manifest == name);
            if is_telling
                && !is_foreign(path)
                && !vendors.iter().any(|vendor| path.starts_with(vendor))
            {
                own.insert((path.contains('/'), path.clone()));
            }
        }
        let mut files = LockFiles::default();
        for (is_deep, path) in &own {
            let (folder, name) = split(path);
            let has_beside = |other: &str| own.contains(&(*is_deep, format!("{folder}{other}")));
            // npm ignores the one where it has the other.
            if name == "package-lock.json" && has_beside("npm-shrinkwrap.json") {
                continue;
            }
            if let Some(source) = sources.iter().find(|source| source.matches(path)) {
                files.readable.push((path.clone(), *source));
            }
            if let Some(ecosystem) = Ecosystem::all().find(|ecosystem| ecosystem.manifest == name) {
                files.manifests.push((path.clone(), ecosystem));
            }
            if UNREAD_LOCK_FILES
                .iter()
                .any(|(unread, successor, _)| *unread == name && !successor.is_some_and(has_beside))
            {
                files.unknown.push(path.clone());
            }
        }
        files
    }
}

/// The folder, with its last slash, and the name.
pub(super) fn split(path: &str) -> (&str, &str) {
    path.split_at(path.rfind('/').map_or(0, |slash| slash + 1))
}

fn is_foreign(path: &str) -> bool {
    let folders: Vec<&str> = split(path).0.split_terminator('/').collect();
    let Some((_, above)) = folders.split_last() else { return false };
    folders.iter().any(|folder| FOREIGN_FOLDERS.contains(folder))
        || above.iter().any(|folder| TEST_FOLDERS.contains(folder))
}
