//! The version in which an entry was seen. If it does not say, that is the lock file's, back when
//! it was logged.

use std::collections::HashMap;

use anyhow::Result;
use chrono::NaiveDate;

use crate::git::{CommitId, RepoPath, Repository, Walk};
use crate::ledger::Record;
use crate::package::{Dependency, Versions};
use crate::project::{Locked, Project};
use crate::spec::{Field, version_sources};

/// How many later versions of the lock file are searched for a package that came after its entry.
const MAX_LATER_VERSIONS: usize = 20;

type DatedCommit = (CommitId, NaiveDate);

#[derive(Default)]
pub(super) struct Baseline {
    /// What the entry's subject may have meant. Empty if no lock file of that time has it.
    pub(super) candidates: Vec<Dependency>,
    /// The entry may be older than a shallow clone's first commit, whose versions these are.
    pub(super) is_beyond_history: bool,
}

/// Reads history only when asked, and each part of it once.
pub(super) struct Baselines<'a> {
    project: &'a Project,
    /// Today's.
    lock_files: &'a [String],
    /// The commits that changed a lock file, the oldest first.
    timeline: Option<Vec<DatedCommit>>,
    /// For each tracking file, the commit behind each line.
    blames: HashMap<String, Vec<Option<DatedCommit>>>,
    locks: HashMap<CommitId, Locked>,
}

/// The versions that the entry itself names.
pub(super) fn recorded(record: Record) -> Option<Versions> {
    record.value(Field::LockedVersion).map(Versions::from_field)
}

impl<'a> Baselines<'a> {
    pub(super) fn new(project: &'a Project, lock_files: &'a [String]) -> Self {
        Self { project, lock_files, timeline: None, blames: HashMap::new(), locks: HashMap::new() }
    }

    /// `now` is what the subject means today, if it is still locked.
    pub(super) fn of(&mut self, record: Record, now: Option<&Dependency>) -> Result<Baseline> {
        let Some(repository) = self.project.repository() else { return Ok(Baseline::default()) };
        let Some((first, first_day)) = self.timeline(repository)?.first().cloned() else {
            return Ok(Baseline::default());
        };
        let written = self.written(repository, record)?;
        let written_day = written.as_ref().map(|(_, day)| *day);
        let day = record.date().or(written_day).unwrap_or(NaiveDate::MAX);
        // The entry's own commit is exact, even if an upgrade followed on the same day. A later one
        // only reworded it.
        let own = written.filter(|(_, committed)| *committed <= day).map(|(commit, _)| commit);
        // A shallow clone's first commit is blamed for all that came before it.
        let is_beyond_history = repository.is_shallow()
            && day <= first_day
            && own.as_ref().is_none_or(|own| *own == first);

        for commit in candidates(self.timeline(repository)?, own, day, now.is_some()) {
            let locked = self.locked_at(commit)?;
            let mut candidates = locked.candidates(record.ledger.subject());
            // Cargo's aliases are in its manifests, which are not read from history.
            if candidates.is_empty()
                && let Some(now) = now
            {
                candidates.extend(
                    locked
                        .dependency(now.ecosystem, &now.name)
                        .and_then(|then| then.nearest_to(now)),
                );
            }
            if !candidates.is_empty() {
                return Ok(Baseline { candidates, is_beyond_history });
            }
        }
        Ok(Baseline { candidates: Vec::new(), is_beyond_history })
    }

    fn timeline(&mut self, repository: &Repository) -> Result<&[DatedCommit]> {
        if self.timeline.is_none() {
            let mut commits = Vec::new();
            if let Some(head) = repository.head()? {
                let paths = &self.lock_paths();
                commits =
                    repository.log(&head, Walk { first_parent: true, paths, ..Walk::default() })?;
            }
            self.timeline =
                Some(commits.into_iter().rev().map(|commit| (commit.id, commit.day)).collect());
        }
        Ok(self.timeline.as_deref().unwrap_or_default())
    }

    /// The commit behind the entry's first line, if that is committed.
    fn written(&mut self, repository: &Repository, record: Record) -> Result<Option<DatedCommit>> {
        let file = record.file();
        if !self.blames.contains_key(file) {
            self.blames.insert(file.to_owned(), blame(repository, &self.project.repo_path(file))?);
        }
        Ok(self.blames[file].get(record.line - 1).cloned().flatten())
    }

    fn locked_at(&mut self, commit: CommitId) -> Result<&Locked> {
        if !self.locks.contains_key(&commit) {
            self.locks.insert(commit.clone(), Locked::at(self.project, &commit)?);
        }
        Ok(&self.locks[&commit])
    }

    /// Today's, and any that the root may have had. A pattern for all would slow git down.
    fn lock_paths(&self) -> Vec<RepoPath> {
        let in_root = version_sources().into_iter().map(|source| source.file);
        let paths = self.lock_files.iter().map(String::as_str).chain(in_root);
        paths.map(|path| self.project.repo_path(path)).collect()
    }
}

/// The commits in which to look for the package, the likeliest first.
fn candidates(
    timeline: &[DatedCommit],
    own: Option<CommitId>,
    day: NaiveDate,
    is_locked_now: bool,
) -> Vec<CommitId> {
    let (earlier, later) =
        timeline.split_at(timeline.partition_point(|(_, committed)| *committed <= day));
    let then = own.or_else(|| earlier.last().map(|(commit, _)| commit.clone()));
    let reach = match (is_locked_now, earlier) {
        (true, _) => MAX_LATER_VERSIONS,
        (false, []) => 1,
        (false, _) => 0,
    };
    let afterwards = later.iter().take(reach).map(|(commit, _)| commit.clone());
    then.into_iter().chain(afterwards).collect()
}

/// Git refuses to blame a file that was never committed, which is no failure.
fn blame(repository: &Repository, path: &RepoPath) -> Result<Vec<Option<DatedCommit>>> {
    match repository.blame(path) {
        Err(_) if repository.file_at(&repository.require_head()?, path)?.is_none() => {
            Ok(Vec::new())
        }
        lines => lines,
    }
}
