//! How active the repository is.

use std::collections::{BinaryHeap, HashSet};

use chrono::{Days, NaiveDate, NaiveTime};

use super::{Project, repository_top};
use crate::spec::{TEMPO_WINDOW_DAYS, Tempo};

impl Project {
    /// `None` outside a repository. One without commits is dormant.
    pub(crate) fn tempo(&self, today: NaiveDate) -> Option<Tempo> {
        self.recent_commits(today, Tempo::Active.min_commits).map(Tempo::of)
    }

    /// Cheaper than [`Project::tempo`], since the walk ends sooner.
    pub(crate) fn is_dormant(&self, today: NaiveDate) -> bool {
        self.recent_commits(today, Tempo::Moderate.min_commits).map(Tempo::of)
            == Some(Tempo::Dormant)
    }

    fn recent_commits(&self, today: NaiveDate, enough: usize) -> Option<usize> {
        let top = repository_top(&self.root)?;
        let first_day = today.checked_sub_days(Days::new(TEMPO_WINDOW_DAYS.into()))?;
        let since = first_day.and_time(NaiveTime::MIN).and_utc().timestamp();
        // libgit2 opens neither reftable nor SHA-256 repositories.
        walk(top, since, enough).ok().or_else(|| self.ask_git(since, enough))
    }

    fn ask_git(&self, since: i64, enough: usize) -> Option<usize> {
        let limits = [format!("--max-age={since}"), format!("--max-count={enough}")];
        let count = self
            .git()
            .args(["rev-list", "--count", "--ignore-missing"])
            .args(limits)
            .args(["HEAD", "--"]);
        count.text().ok()?.parse().ok()
    }
}

/// Newest first, as git walks, but by hand: libgit2's sorted walk reads the whole history up front.
fn walk(top: &std::path::Path, since: i64, enough: usize) -> Result<usize, git2::Error> {
    let repository = git2::Repository::open(top)?;
    let head = match repository.head() {
        Err(error) if error.code() == git2::ErrorCode::UnbornBranch => return Ok(0),
        head => head?.peel_to_commit()?,
    };
    let mut queue = BinaryHeap::from([(head.time().seconds(), head.id())]);
    let mut seen = HashSet::new();
    let mut count = 0;
    while let Some((_, id)) = queue.pop().filter(|(time, _)| *time >= since) {
        count += 1;
        if count == enough {
            break;
        }
        // A shallow clone lacks its oldest commits' parents, which `parents` leaves out.
        let commit = repository.find_commit(id)?;
        let parents = commit.parents().filter(|parent| seen.insert(parent.id()));
        queue.extend(parents.map(|parent| (parent.time().seconds(), parent.id())));
    }
    Ok(count)
}
