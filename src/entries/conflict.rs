//! Tracking files that git left in conflict, and their merge by entries.

use anyhow::{Result, ensure};
use serde::Serialize;

use crate::base::encoding::decode;
use crate::base::read::require_within;
use crate::git::{Repository, Stages};
use crate::ledger::{Ledger, Level, Marked, Merged, Problem, Versions};
use crate::markdown::outline::overly_nested;
use crate::project::{Account, Project, Writer};
use crate::spec::MAX_TRACKING_FILE_BYTES;

/// A file that git's index has in conflict.
#[derive(Serialize)]
pub(crate) struct Conflict {
    pub(crate) file: String,
    pub(crate) state: State,
    /// What was done, and what is left to do.
    pub(crate) advice: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum State {
    Merged,
    Deleted,
    /// Merged, but for what stands between markers.
    Clashes,
    /// Left alone, since someone has worked on it.
    Edited,
    Unmergeable,
}

struct Unmerged {
    /// Among the account's ledgers.
    index: usize,
    merged: Result<Merged>,
    is_as_git_left_it: bool,
}

/// Merges each file in conflict, in `account` too. The index stays as it is.
pub(super) fn settle(
    writer: &mut Writer,
    account: &mut Account,
) -> Result<(Vec<Conflict>, Vec<Problem>)> {
    let mut conflicts = Vec::new();
    let mut losses = Vec::new();
    // From the last, so that a deletion shifts no index that is still needed.
    for Unmerged { index, merged, is_as_git_left_it } in
        unmerged(&writer.project, account)?.into_iter().rev()
    {
        let ledger = &mut account.ledgers[index];
        let file = ledger.name.path.clone();
        let add = format!("`git add {}`", shell_words::quote(&file));
        let (state, advice) = match merged {
            Err(error) => (
                State::Unmergeable,
                format!("not merged, since {error:#}; settle it by hand, then run {add}"),
            ),
            Ok(merged) if !is_as_git_left_it && merged.ledger.text != ledger.text => {
                losses.extend(ledger.lost_fields(Some(&merged.ledger)));
                (State::Edited, edited_advice(ledger, &add))
            }
            Ok(merged) if merged.is_deleted => {
                writer.stage(&file, None)?;
                account.ledgers.remove(index);
                (State::Deleted, format!("deleted, since no entry is left; run {add}"))
            }
            Ok(merged) => {
                writer.put(&merged.ledger)?;
                *ledger = merged.ledger;
                if merged.clashes == 0 {
                    (State::Merged, format!("merged by entries; run {add}"))
                } else {
                    let advice = format!(
                        "merged by entries, but for what both sides changed; \
                         leave one version between each pair of markers, delete them, then run {add}"
                    );
                    (State::Clashes, advice)
                }
            }
        };
        conflicts.insert(0, Conflict { file, state, advice });
    }
    Ok((conflicts, losses))
}

fn edited_advice(ledger: &Ledger, add: &str) -> String {
    let left = "edited since git left it, so it is not merged again";
    if !ledger.has_conflict() {
        return format!("{left}; if it is as you want it, run {add}");
    }
    format!(
        "{left}; finish by hand and run {add}, or drop those edits with \
         `git checkout --merge -- {}` and run `upkin check --fix`",
        shell_words::quote(&ledger.name.path)
    )
}

/// What only git's index tells: a conflict that left no markers, and fields lost by hand.
pub(crate) fn hidden_problems(project: &Project, account: &Account) -> Vec<Problem> {
    // These only add to what the files show, so git's failure stops no reading.
    let files = unmerged(project, account).unwrap_or_default();
    let mut problems = Vec::new();
    for file in files {
        let ledger = &account.ledgers[file.index];
        let Ok(merged) = file.merged else { continue };
        if !file.is_as_git_left_it {
            problems.extend(ledger.lost_fields(Some(&merged.ledger)));
        } else if !ledger.has_conflict() && merged.ledger.text != ledger.text {
            let message = "it is in a merge conflict, and shows only one side";
            let hint = "run `upkin check --fix`, which merges it by entries";
            problems.push(Problem::of_file(Level::Error, &ledger.name.path, message, hint));
        }
    }
    problems
}

/// As [`hidden_problems`], but it reads nothing unless git seems to be merging.
pub(crate) fn merge_warnings(project: &Project) -> Vec<Problem> {
    if !project.repository().is_some_and(Repository::may_be_merging) {
        return Vec::new();
    }
    hidden_problems(project, &project.account())
}

fn unmerged(project: &Project, account: &Account) -> Result<Vec<Unmerged>> {
    let Some(repository) = project.repository() else { return Ok(Vec::new()) };
    if !repository.may_be_merging() && !account.ledgers.iter().any(Ledger::has_conflict) {
        return Ok(Vec::new());
    }
    let paths: Vec<_> =
        account.ledgers.iter().map(|ledger| project.repo_path(&ledger.name.path)).collect();
    let mut files = Vec::new();
    for (index, stages) in repository.stages(&paths)?.into_iter().enumerate() {
        let Some(stages) = stages else { continue };
        let ledger = &account.ledgers[index];
        let merged = versions(&stages).and_then(|all| all.merge(&ledger.name, &ledger.text));
        let is_as_git_left_it = merged.is_ok() && is_untouched(repository, &stages, &ledger.text)?;
        files.push(Unmerged { index, merged, is_as_git_left_it });
    }
    Ok(files)
}

fn versions(stages: &Stages) -> Result<Versions> {
    Ok(Versions {
        base: stages.base.as_deref().map(text_of).transpose()?,
        ours: stages.ours.as_deref().map(text_of).transpose()?,
        theirs: stages.theirs.as_deref().map(text_of).transpose()?,
    })
}

fn text_of(bytes: &[u8]) -> Result<String> {
    require_within(bytes.len() as u64, MAX_TRACKING_FILE_BYTES)?;
    let (text, _) = decode(bytes.to_vec())?;
    ensure!(overly_nested(&text).is_none(), "a side nests too deeply");
    Ok(text)
}

/// Whether the file is what git wrote, whatever the style and labels of its markers.
fn is_untouched(repository: &Repository, stages: &Stages, on_disk: &str) -> Result<bool> {
    let found = Marked::read(on_disk);
    let base = text_of(stages.base.as_deref().unwrap_or_default())?;
    if !found.base.iter().all(|line| base.contains(line)) {
        return Ok(false);
    }
    let is_same = |bytes: &[u8]| -> Result<bool> {
        let (text, _) = decode(bytes.to_vec())?;
        let written = Marked::read(&text);
        Ok(written.ours == found.ours && written.theirs == found.theirs)
    };
    match (&stages.ours, &stages.theirs) {
        (Some(only), None) | (None, Some(only)) => is_same(only),
        // Git takes UTF-16 for binary, and leaves our side.
        (Some(ours), Some(theirs)) if ours.contains(&0) || theirs.contains(&0) => is_same(ours),
        _ => match &stages.written {
            Some(written) if is_same(written)? => Ok(true),
            _ => is_same(&repository.merge_lines(stages)?),
        },
    }
}
