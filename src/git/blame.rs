//! The commit behind each line of a file.

use anyhow::Result;
use chrono::{DateTime, NaiveDate};

use super::id::CommitId;
use super::path::RepoPath;
use super::repository::Repository;

impl Repository {
    /// For each line in the work tree, the commit that wrote it and that commit's day; `None` for
    /// a line that is not committed. The file must be in HEAD or the index.
    pub(crate) fn blame(&self, path: &RepoPath) -> Result<Vec<Option<(CommitId, NaiveDate)>>> {
        let git = self.git("blame").args(["-w", "--line-porcelain", "--no-ignore-revs-file"]);
        let output = git.args(["--no-textconv", "--"]).arg(path.to_os_string()).text()?;

        let mut lines = Vec::new();
        let mut commit = None;
        let mut local_time: i64 = 0;
        for line in output.split('\n') {
            // The file's own line ends each record.
            if line.starts_with('\t') {
                let day = DateTime::from_timestamp(local_time, 0).map(|time| time.date_naive());
                lines.push(commit.take().filter(is_real).zip(day));
                continue;
            }
            match line.split_once(' ') {
                Some(("committer-time", seconds)) => local_time = seconds.parse().unwrap_or(0),
                Some(("committer-tz", zone)) => {
                    local_time = local_time.saturating_add(offset(zone))
                }
                Some((id, _)) if commit.is_none() => commit = Some(CommitId::parse(id)?),
                _ => {}
            }
        }
        Ok(lines)
    }
}

fn is_real(commit: &CommitId) -> bool {
    commit.as_str().bytes().any(|digit| digit != b'0')
}

/// `+0530` in seconds.
fn offset(zone: &str) -> i64 {
    let zone = i64::from(zone.parse::<i16>().unwrap_or(0));
    zone / 100 * 3600 + zone % 100 * 60
}
