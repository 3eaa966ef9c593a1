//! What was logged and resolved since the last retrospective, from git history.

use std::collections::{BTreeSet, HashSet};

use anyhow::Result;
use chrono::{DateTime, Local, NaiveDate};

use crate::ledger::{FileName, Ledger, Record, title_key};
use crate::markdown::date;
use crate::project::history::text_of;
use crate::project::{Account, Project};
use crate::spec::{EXTENSION, MAX_TRACKING_FILE_BYTES, Tracker};

/// Where the sprint began, and the versions that its files went through.
pub(crate) struct History {
    pub(crate) since: Option<NaiveDate>,
    /// How the start was found, and what may be missing.
    pub(crate) notes: Vec<String>,
    at_start: Vec<Ledger>,
    /// The latest first.
    later: Vec<Ledger>,
}

struct Start {
    date: NaiveDate,
    /// The commit that added the retrospective.
    commit: Option<String>,
    source: String,
}

type Identity<'a> = (&'a str, String);

fn identity<'a>(record: &Record<'a>) -> Identity<'a> {
    (record.file(), title_key(&record.title))
}

impl History {
    /// A retrospective of today is the one being written, unless something has happened since its commit.
    pub(crate) fn of(
        project: &Project,
        account: &Account,
        since: Option<NaiveDate>,
        today: NaiveDate,
    ) -> Result<Self> {
        if let Some(date) = since {
            return Self::from(
                project,
                Some(Start { date, commit: None, source: format!("Since {date}.") }),
            );
        }
        let mut skipped = Vec::new();
        let mut history = None;
        for (name, start) in project
            .retros()
            .into_iter()
            .filter_map(|(_, name)| Some((name, start_of(project, name)?)))
        {
            let (is_past, is_committed) = (start.date < today, start.commit.is_some());
            let candidate = Self::from(project, Some(start))?;
            if is_past
                || is_committed
                    && !(candidate.logged(account).is_empty()
                        && candidate.resolved(account).is_empty())
            {
                history = Some(candidate);
                break;
            }
            skipped.push(format!("{name} is from today, so it is taken to be this sprint's own."));
        }
        let mut history = history.map_or_else(|| Self::from(project, None), Ok)?;
        history.notes.append(&mut skipped);
        Ok(history)
    }

    fn from(project: &Project, start: Option<Start>) -> Result<Self> {
        let first = start
            .as_ref()
            .map_or("There is no earlier retrospective, so this covers all of history.", |start| {
                &start.source
            });
        let since = start.as_ref().map(|start| start.date);
        let mut history =
            Self { since, notes: vec![first.to_owned()], at_start: Vec::new(), later: Vec::new() };
        if !project.has_commits() {
            history.notes.push(
                "There is no git history, so entries that were deleted cannot be listed."
                    .to_owned(),
            );
            return Ok(history);
        }
        if project.is_shallow() {
            history.notes.push("The clone is shallow, so older resolutions may be missing; `git fetch --unshallow` gets them.".to_owned());
        }
        let base = start.and_then(|Start { date, commit, .. }| {
            let before = format!("--before={date}T00:00:00");
            commit.or_else(|| {
                project
                    .git()
                    .args(["rev-list", "-1", "--first-parent", &before, "HEAD", "--"])
                    .text()
                    .ok()
            })
        });
        let base = base.filter(|commit| !commit.is_empty());
        let range = base.as_ref().map_or_else(|| "HEAD".to_owned(), |base| format!("{base}..HEAD"));
        let current = project.tracking_files();
        let globs = Tracker::all().map(|tracker| format!(":(glob){}*{EXTENSION}", tracker.prefix));
        let pathspecs = globs.chain(current.iter().map(|file| format!(":(literal){}", file.path)));
        let log = project.git().args([
            "log",
            "-z",
            "--format=/%H",
            "--name-only",
            "--relative",
            "--no-renames",
            "--no-show-signature",
            &range,
            "--",
        ]);
        let (mut commit, mut versions) = (String::new(), Vec::new());
        for record in log.args(pathspecs).records()? {
            match record.trim_start().strip_prefix('/') {
                Some(id) => commit = id.to_owned(),
                None => versions.extend(
                    FileName::parse(record.trim_start()).map(|file| (commit.clone(), file)),
                ),
            }
        }
        let files: BTreeSet<FileName> =
            versions.iter().map(|(_, file)| file.clone()).chain(current).collect();
        history.at_start = read(
            project,
            base.iter()
                .flat_map(|base| files.iter().map(|file| (base.clone(), file.clone())))
                .collect(),
        )?;
        history.later = read(project, versions)?;
        Ok(history)
    }

    /// Private entries are left out, since a retrospective may be committed.
    pub(crate) fn logged<'a>(&'a self, account: &'a Account) -> Vec<Record<'a>> {
        // By title alone, so that renaming a file logs nothing.
        let old: HashSet<(String, Option<NaiveDate>)> = records(&self.at_start)
            .map(|record| (title_key(&record.title), record.date()))
            .collect();
        let committed: HashSet<&str> = self
            .at_start
            .iter()
            .chain(&self.later)
            .map(|ledger| ledger.name.path.as_str())
            .collect();
        let is_new = |record: &Record| match self.since {
            None => true,
            // Of a file that git never had, only the dates can tell.
            Some(since) if !committed.contains(record.file()) => record.date() >= Some(since),
            Some(_) => !old.contains(&(title_key(&record.title), record.date())),
        };
        distinct(records(&account.ledgers).chain(records(&self.later)).filter(is_new))
    }

    pub(crate) fn resolved<'a>(&'a self, account: &'a Account) -> Vec<Record<'a>> {
        let key = |record: &Record| (title_key(&record.title), record.date());
        let still_open: HashSet<_> = account.open().map(|record| key(&record)).collect();
        let open_titles: HashSet<Identity> =
            account.open().map(|record| identity(&record)).collect();
        let unreadable = |record: &Record| {
            account.unreadable.iter().any(|problem| problem.file == record.file())
        };
        let once_open =
            records(&self.later).chain(records(&self.at_start)).filter(|record| !record.closed);
        let gone = once_open.filter(|record| {
            !still_open.contains(&key(record))
                && !open_titles.contains(&identity(record))
                && !unreadable(record)
        });
        let closed_before: HashSet<Identity> = records(&self.at_start)
            .filter(|record| record.closed)
            .map(|record| identity(&record))
            .collect();
        let annotated = records(&account.ledgers).filter(|record| {
            record.closed
                && record.last_activity() >= self.since
                && !closed_before.contains(&identity(record))
        });
        distinct(annotated.chain(gone))
    }
}

fn records(ledgers: &[Ledger]) -> impl Iterator<Item = Record<'_>> {
    ledgers.iter().filter(|ledger| !ledger.name.private).flat_map(Ledger::records)
}

fn distinct<'a>(records: impl Iterator<Item = Record<'a>>) -> Vec<Record<'a>> {
    let mut seen = HashSet::new();
    records.filter(|record| seen.insert(identity(record))).collect()
}

fn read(project: &Project, versions: Vec<(String, FileName)>) -> Result<Vec<Ledger>> {
    let contents = project
        .objects(versions.iter().map(|(commit, file)| format!("{commit}:./{}", file.path)))?;
    let parse = |((_, file), content): ((String, FileName), Option<Vec<u8>>)| {
        Some(Ledger::parse(file, text_of(content?)?)).filter(Ledger::is_tracking_file)
    };
    Ok(versions.into_iter().zip(contents).filter_map(parse).collect())
}

/// Retrospectives are often git-ignored. Then the date in the file's head stands in, or its time of change.
fn start_of(project: &Project, name: &str) -> Option<Start> {
    let added = project
        .git()
        .args([
            "log",
            "-1",
            "--diff-filter=A",
            "--no-show-signature",
            "--format=%H %cs",
            "--",
            name,
        ])
        .text();
    if let Some((commit, date)) = added.ok().as_deref().and_then(|line| line.split_once(' ')) {
        return Some(Start {
            date: date.parse().ok()?,
            commit: Some(commit.to_owned()),
            source: format!("Since {name} was committed on {date}."),
        });
    }
    let text = project.read(name, MAX_TRACKING_FILE_BYTES).ok().flatten().unwrap_or_default();
    let last_on_line = |line: &str| {
        let dates = std::iter::successors(date::find(line, 0..line.len()), |found| {
            date::find(line, found.span.end..line.len())
        });
        dates.filter_map(|found| found.value()).max()
    };
    let changed = || {
        Some(
            DateTime::<Local>::from(project.root.join(name).metadata().ok()?.modified().ok()?)
                .date_naive(),
        )
    };
    let date = text.lines().take(8).find_map(last_on_line).or_else(changed)?;
    Some(Start {
        date,
        commit: None,
        source: format!("Since {date}, the date of {name}, which is not in git."),
    })
}
