//! When a sprint began.

use anyhow::Result;
use chrono::{DateTime, Local, NaiveDate};

use crate::git::{Commit, CommitId, Repository, Walk};
use crate::markdown::date;
use crate::project::Project;
use crate::spec::MAX_TRACKING_FILE_BYTES;

/// How far down in a retrospective its date is looked for.
const HEAD_LINES: usize = 8;

pub(super) struct Start {
    pub(super) date: NaiveDate,
    /// The commit that added the retrospective.
    pub(super) commit: Option<CommitId>,
    /// A sentence on how it was found.
    pub(super) source: String,
}

impl Start {
    pub(super) fn on(date: NaiveDate) -> Self {
        Self { date, commit: None, source: format!("Since {date}.") }
    }

    /// Retrospectives are often git-ignored. Then the date in the file's head stands in, or its time of change.
    pub(super) fn at_retro(
        project: &Project,
        head: Option<&CommitId>,
        name: &str,
    ) -> Result<Option<Self>> {
        if let Some(head) = head
            && let Some(Commit { id, day, .. }) = adding_commit(project, head, name)?
        {
            let source = format!("Since {name} was committed on {day}.");
            return Ok(Some(Self { date: day, commit: Some(id), source }));
        }
        let Some(date) = written_date(project, name).or_else(|| day_of_change(project, name))
        else {
            return Ok(None);
        };
        let source = format!("Since {date}, the date of {name}, for which git has no commit.");
        Ok(Some(Self { date, commit: None, source }))
    }

    /// The last commit that is not of this sprint.
    pub(super) fn last_commit_before(
        self,
        repository: &Repository,
        head: &CommitId,
    ) -> Result<Option<CommitId>> {
        if self.commit.is_some() {
            return Ok(self.commit);
        }
        let walk =
            Walk { before: Some(self.date), first_parent: true, limit: Some(1), ..Walk::default() };
        Ok(repository.log(head, walk)?.pop().map(|commit| commit.id))
    }
}

fn adding_commit(project: &Project, head: &CommitId, name: &str) -> Result<Option<Commit>> {
    let repository = project.require_repository()?;
    let paths = [project.repo_path(name)];
    let walk = Walk { paths: &paths, adding: true, limit: Some(1), ..Walk::default() };
    let Some(commit) = repository.log_with_changes(head, walk)?.pop() else { return Ok(None) };
    // A shallow clone's first commit seems to add every file.
    if repository.is_shallow() {
        let with_parent = repository.log(&commit.id, Walk { limit: Some(2), ..Walk::default() })?;
        if with_parent.len() < 2 {
            return Ok(None);
        }
    }
    Ok(Some(commit))
}

/// `None` also for a file that cannot be read, which still has a time of change.
fn written_date(project: &Project, name: &str) -> Option<NaiveDate> {
    let text = project.read(name, MAX_TRACKING_FILE_BYTES).ok()??;
    text.lines().take(HEAD_LINES).find_map(latest_date)
}

/// A heading may give the sprint's first day and its last.
fn latest_date(line: &str) -> Option<NaiveDate> {
    let mut latest = None;
    let mut at = 0;
    while let Some(found) = date::find(line, at..line.len()) {
        latest = latest.max(found.value());
        at = found.span.end;
    }
    latest
}

fn day_of_change(project: &Project, name: &str) -> Option<NaiveDate> {
    let modified = project.resolve(name).ok()?.metadata().ok()?.modified().ok()?;
    Some(DateTime::<Local>::from(modified).date_naive())
}
