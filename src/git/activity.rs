//! How many commits are recent. Hooks ask this, so it starts no process where it can.

use std::collections::{BinaryHeap, HashSet};
use std::path::Path;

use anyhow::Result;
use chrono::{NaiveDate, NaiveTime};

use super::repository::Repository;

impl Repository {
    /// Stops counting at `enough`.
    pub(crate) fn commits_since(&self, first_day: NaiveDate, enough: usize) -> Result<usize> {
        let since = first_day.and_time(NaiveTime::MIN).and_utc().timestamp();
        if let Ok(count) = walk(self.top(), since, enough) {
            return Ok(count);
        }
        // libgit2 opens neither reftable nor SHA-256 repositories.
        let count = self
            .git("rev-list")
            .args(["--count", "--ignore-missing"])
            .args([format!("--max-age={since}"), format!("--max-count={enough}")])
            .args(["HEAD", "--"])
            .text()?;
        Ok(count.parse()?)
    }
}

/// Newest first, as git walks, but by hand: libgit2's sorted walk reads the whole history up front.
fn walk(top: &Path, since: i64, enough: usize) -> Result<usize, git2::Error> {
    let repository = git2::Repository::open(top)?;
    let head = match repository.head() {
        Err(error) if error.code() == git2::ErrorCode::UnbornBranch => return Ok(0),
        head => head?.peel_to_commit()?,
    };
    let mut queue = BinaryHeap::from([(head.time().seconds(), head.id())]);
    let mut seen = HashSet::new();
    let mut count = 0;
    while let Some((time, id)) = queue.pop() {
        if time < since {
            break;
        }
        count += 1;
        if count == enough {
            break;
        }
        // A shallow clone lacks its oldest commits' parents, which `parents` leaves out.
        for parent in repository.find_commit(id)?.parents() {
            if seen.insert(parent.id()) {
                queue.push((parent.time().seconds(), parent.id()));
            }
        }
    }
    Ok(count)
}
