//! Tracking files and repositories of a given size.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::Result;

use super::Bench;
use crate::process;

/// About 400 bytes an entry, with the markup that real ones have.
pub(super) fn tracking_file(heading: &str, numbers: std::ops::Range<usize>) -> String {
    let field = if heading == "Bugs" {
        "Severity: degraded · Ownership: upstream · Workaround: partial — call `flush()` first"
    } else {
        "Status: aligned · Last verified: 2026-03-28"
    };
    let entry = |number: usize| {
        format!(
            "- **`handler{number}()` drops the header of kind{}** (2026-03-28) — When a request is retried, the second\n  attempt goes out without it (see `lib/retry.js`), and \
             the server answers with an error that\n  names *another* cause: users are signed out. It shows only under load, in about one of fifty\n  runs, and never in the tests.\n  {field}\n\n",
            number % 97
        )
    };
    format!("## {heading}\n\n{}", numbers.map(entry).collect::<String>())
}

/// One commit for `git fast-import`.
pub(super) fn commit(
    branch: &str,
    from: Option<&str>,
    days_ago: u64,
    files: impl Iterator<Item = (String, String)>,
) -> String {
    let time = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs()
        - days_ago * 86_400;
    let from = from.map(|parent| format!("from refs/heads/{parent}\n")).unwrap_or_default();
    let files: String = files
        .map(|(path, text)| format!("M 644 inline {path}\ndata {}\n{text}\n", text.len()))
        .collect();
    format!(
        "commit refs/heads/{branch}\ncommitter bench <bench> {time} +0000\ndata 4\nwork\n{from}{files}\n"
    )
}

/// A source file whose first and last lines can change without a conflict.
pub(super) fn source(number: usize, first: &str, last: &str) -> (String, String) {
    let middle: String = (0..20).map(|line| format!("let value{line} = {number};\n")).collect();
    (format!("src/part{}/file{number}.js", number % 100), format!("{first}\n{middle}{last}\n"))
}

impl Bench {
    pub(super) fn git(&self, folder: &Path, line: &str) -> Result<String> {
        process::read(self.command("git", folder).args(line.split(' ')))
    }

    /// With `main` checked out.
    pub(super) fn repository(&self, name: &str, commits: &str) -> Result<PathBuf> {
        let (folder, stream) = (self.path().join(name), self.path().join("stream"));
        self.git(self.path(), &format!("init --initial-branch=main {name}"))?;
        fs::write(&stream, commits)?;
        process::show(
            self.command("git", &folder)
                .args(["fast-import", "--quiet"])
                .stdin(fs::File::open(stream)?),
        )?;
        self.git(&folder, "reset --hard")?;
        Ok(folder)
    }
}
