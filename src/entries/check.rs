//! The problems of a whole project, and those that one edit brought in.

use std::collections::HashMap;

use crate::ledger::{Ledger, Level, Problem};
use crate::project::{Account, Project};

pub(crate) fn problems(project: &Project, account: &Account) -> Vec<Problem> {
    let mut problems = account.unreadable.clone();
    problems.extend(account.ledgers.iter().flat_map(Ledger::lint));
    problems.extend(project.vendors().problems);
    problems.extend(project.siblings().problems);
    problems.extend(account.guessed.iter().map(|path| {
        let message = "it is not UTF-8, so it was read as Windows-1252".to_owned();
        Problem::new(
            Level::Warning,
            path,
            (1, ""),
            message,
            "if its letters look wrong, save it as UTF-8".to_owned(),
        )
    }));
    problems.extend(project.misnamed_files().into_iter().map(|(path, meant)| {
        Problem::new(
            Level::Error,
            path,
            (1, ""),
            "its name's case hides its entries".to_owned(),
            format!("rename it to {meant}"),
        )
    }));
    let mut first_spellings = HashMap::new();
    for ledger in &account.ledgers {
        let path = &ledger.name.path;
        let first = *first_spellings.entry(path.to_lowercase()).or_insert(path);
        if first != path {
            let message = format!("its name differs from {first} only in case");
            let hint = "merge the two; on macOS and Windows one overwrites the other".to_owned();
            problems.push(Problem::new(Level::Warning, path, (1, ""), message, hint));
        }
    }
    problems
}

/// Those of `after` that `before` did not have. Line numbers shift, so they are not compared.
pub(crate) fn introduced(before: &[Problem], mut after: Vec<Problem>) -> Vec<Problem> {
    let mut unmatched: Vec<&Problem> = before.iter().collect();
    // An old problem is recognised by its line's text, and failing that, on a line that was reworded.
    for compare_text in [true, false] {
        let key = |problem: &Problem| {
            (problem.message.clone(), compare_text.then(|| problem.text.clone()))
        };
        let mut old: HashMap<_, Vec<&Problem>> = HashMap::new();
        unmatched.iter().for_each(|problem| old.entry(key(problem)).or_default().push(problem));
        after.retain(|problem| old.get_mut(&key(problem)).and_then(Vec::pop).is_none());
        unmatched = old.into_values().flatten().collect();
    }
    after
}
