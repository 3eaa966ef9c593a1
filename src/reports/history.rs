//! What was logged and resolved since the last retrospective, from git history.

use std::collections::{BTreeSet, HashSet};

use anyhow::Result;
use chrono::NaiveDate;

use super::start::Start;
use crate::base::encoding::decode;
use crate::git::{CommitId, RepoPath, Walk};
use crate::ledger::{FileName, Ledger, Record, title_key};
use crate::markdown::outline::overly_nested;
use crate::project::{Account, Project};
use crate::spec::{EXTENSION, Tracker};

const FROM_THE_BEGINNING: &str =
    "There is no earlier retrospective, so this covers all of history.";
const NO_HISTORY: &str = "There is no git history, so entries that were deleted cannot be listed.";
const SHALLOW: &str = "The clone is shallow, so what was resolved before its first commit cannot be \
    known; `git fetch --unshallow` gets the rest.";

/// Where the sprint began, and the versions that its files went through.
pub(super) struct History {
    pub(super) since: Option<NaiveDate>,
    /// How the start was found, and what may be missing.
    pub(super) notes: Vec<String>,
    at_start: Vec<Ledger>,
    /// The latest first.
    later: Vec<Ledger>,
    /// Whether the sprint began before a shallow clone's first commit.
    start_is_cut_off: bool,
}

/// A file as one commit has it.
type Version = (CommitId, FileName);

impl History {
    pub(super) fn of(
        project: &Project,
        account: &Account,
        since: Option<NaiveDate>,
        today: NaiveDate,
    ) -> Result<Self> {
        let (head, gap) = head_and_gap(project);
        let mut history = match since {
            Some(date) => Self::read(project, head.as_ref(), Some(Start::on(date)))?,
            None => Self::since_last_retro(project, head.as_ref(), account, today)?,
        };
        history.notes.extend(gap);
        Ok(history)
    }

    /// A retrospective of today is the one being written, unless something has happened since its commit.
    fn since_last_retro(
        project: &Project,
        head: Option<&CommitId>,
        account: &Account,
        today: NaiveDate,
    ) -> Result<Self> {
        let mut skipped = Vec::new();
        for (_, name) in project.retros() {
            let Some(start) = Start::at_retro(project, head, name)? else { continue };
            let is_past = start.date < today;
            let is_committed = start.commit.is_some();
            let mut history = Self::read(project, head, Some(start))?;
            if is_past || is_committed && history.has_news(account) {
                history.notes.extend(skipped);
                return Ok(history);
            }
            skipped.push(format!("{name} is from today, so it is taken to be this sprint's own."));
        }
        let mut history = Self::read(project, head, None)?;
        history.notes.extend(skipped);
        Ok(history)
    }

    fn read(project: &Project, head: Option<&CommitId>, start: Option<Start>) -> Result<Self> {
        let source = start.as_ref().map_or(FROM_THE_BEGINNING, |start| &start.source);
        let mut history = Self {
            since: start.as_ref().map(|start| start.date),
            notes: vec![source.to_owned()],
            at_start: Vec::new(),
            later: Vec::new(),
            start_is_cut_off: false,
        };
        let Some(head) = head else { return Ok(history) };
        let repository = project.require_repository()?;
        let base = match start {
            Some(start) => start.last_commit_before(repository, head)?,
            None => None,
        };
        let current = project.candidate_files();
        let later = changed_versions(project, head, base.as_ref(), &current)?;
        match base {
            Some(base) => {
                let changed = later.iter().map(|(_, file)| file.clone());
                let files: BTreeSet<FileName> = changed.chain(current).collect();
                let versions = files.into_iter().map(|file| (base.clone(), file)).collect();
                history.at_start = ledgers(project, versions)?;
            }
            None => history.start_is_cut_off = repository.is_shallow(),
        }
        history.later = ledgers(project, later)?;
        Ok(history)
    }

    fn has_news(&self, account: &Account) -> bool {
        !self.logged(account).is_empty() || !self.resolved(account).is_empty()
    }

    pub(super) fn logged<'a>(&'a self, account: &'a Account) -> Vec<Record<'a>> {
        let old: HashSet<_> = records(&self.at_start).map(title_and_date).collect();
        let versions = self.at_start.iter().chain(&self.later);
        let committed: HashSet<&str> = versions.map(|ledger| ledger.name.path.as_str()).collect();
        let mut logged = Vec::new();
        for record in records(&account.ledgers).chain(records(&self.later)) {
            let git_can_tell = !self.start_is_cut_off && committed.contains(record.file());
            let is_new = match self.since {
                None => true,
                Some(_) if git_can_tell => !old.contains(&title_and_date(record)),
                Some(since) => record.date() >= Some(since),
            };
            if is_new {
                logged.push(record);
            }
        }
        distinct(logged)
    }

    /// Those that were annotated as closed, then those that are gone.
    pub(super) fn resolved<'a>(&'a self, account: &'a Account) -> Vec<Record<'a>> {
        let mut resolved = Vec::new();
        let closed_before: HashSet<_> =
            records(&self.at_start).filter(|record| record.closed).map(file_and_title).collect();
        for record in records(&account.ledgers) {
            if record.closed
                && record.last_activity() >= self.since
                && !closed_before.contains(&file_and_title(record))
            {
                resolved.push(record);
            }
        }

        let open_anywhere: HashSet<_> = account.open().map(title_and_date).collect();
        let open_in_place: HashSet<_> = account.open().map(file_and_title).collect();
        for record in records(&self.later).chain(records(&self.at_start)) {
            let may_be_open = open_anywhere.contains(&title_and_date(record))
                || open_in_place.contains(&file_and_title(record))
                || account.unreadable.iter().any(|problem| problem.file == record.file());
            if !record.closed && !may_be_open {
                resolved.push(record);
            }
        }
        distinct(resolved)
    }
}

/// The commit to read from, if there is one, and a note on what history cannot tell.
fn head_and_gap(project: &Project) -> (Option<CommitId>, Option<String>) {
    let Some(repository) = project.repository() else {
        return (None, Some(NO_HISTORY.to_owned()));
    };
    match repository.head() {
        Ok(Some(head)) if repository.is_shallow() => (Some(head), Some(SHALLOW.to_owned())),
        Ok(Some(head)) => (Some(head), None),
        Ok(None) => (None, Some(NO_HISTORY.to_owned())),
        Err(error) => {
            let gap = "Entries that were deleted cannot be listed, since git cannot answer";
            (None, Some(format!("{gap}: {error:#}")))
        }
    }
}

/// Every version that a commit after `base` made, the latest first.
fn changed_versions(
    project: &Project,
    head: &CommitId,
    base: Option<&CommitId>,
    current: &[FileName],
) -> Result<Vec<Version>> {
    let folder = project.repo_folder();
    let paths: Vec<RepoPath> = current.iter().map(|file| folder.join(&file.path)).collect();
    let globs: Vec<(RepoPath, String)> = Tracker::all()
        .map(|tracker| (folder.clone(), format!("{}*{EXTENSION}", tracker.prefix)))
        .collect();
    let walk = Walk { after: base, paths: &paths, globs: &globs, ..Walk::default() };
    let mut versions = Vec::new();
    for commit in project.require_repository()?.log_with_changes(head, walk)? {
        for change in &commit.changes {
            if let Some(path) = change.path.inside(&folder)
                && let Some(file) = FileName::parse(&path.to_string())
            {
                versions.push((commit.id.clone(), file));
            }
        }
    }
    Ok(versions)
}

/// Of those versions that exist and are tracking files.
fn ledgers(project: &Project, versions: Vec<Version>) -> Result<Vec<Ledger>> {
    let paths: Vec<RepoPath> =
        versions.iter().map(|(_, file)| project.repo_path(&file.path)).collect();
    let commits = versions.iter().map(|(commit, _)| commit);
    let contents = project.require_repository()?.files_at(commits.zip(&paths))?;
    let mut ledgers = Vec::new();
    for ((_, file), content) in versions.into_iter().zip(contents) {
        if let Some(bytes) = content
            && let Ok((text, _)) = decode(bytes)
            && overly_nested(&text).is_none()
        {
            ledgers.push(Ledger::parse(file, text));
        }
    }
    ledgers.retain(Ledger::is_tracking_file);
    Ok(ledgers)
}

/// Private entries are left out, since a retrospective may be committed.
fn records(ledgers: &[Ledger]) -> impl Iterator<Item = Record<'_>> {
    ledgers.iter().filter(|ledger| !ledger.name.private).flat_map(Ledger::records)
}

/// Knows an entry again after its file was renamed.
fn title_and_date(record: Record) -> (String, Option<NaiveDate>) {
    (title_key(&record.title), record.date())
}

/// Knows an entry again after its date was mended.
fn file_and_title(record: Record<'_>) -> (&str, String) {
    (record.file(), title_key(&record.title))
}

fn distinct(mut records: Vec<Record>) -> Vec<Record> {
    let mut seen = HashSet::new();
    records.retain(|record| seen.insert(file_and_title(*record)));
    records
}
