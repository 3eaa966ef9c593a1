//! Records a decision in the todo of a file, or in those of a group.

use anyhow::Result;
use serde::Serialize;

use super::item::Item;
use super::progress::Progress;
use super::reading::Reading;
use super::site::Fork;
use super::todos::save;
use super::triage::{Standing, Triage};
use crate::base::error::{fail, stop};
use crate::base::text::quote;
use crate::project::Staged;
use crate::spec::Decision;

#[derive(Serialize)]
pub(crate) struct Decided {
    #[serde(flatten)]
    pub(crate) progress: Progress,
    #[serde(skip)]
    pub(crate) decision: Decision,
    #[serde(skip)]
    pub(crate) paths: Vec<String>,
    /// Files of the group whose todos say something else.
    pub(crate) left_alone: Vec<LeftAlone>,
}

#[derive(Serialize)]
pub(crate) struct LeftAlone {
    pub(crate) path: String,
    pub(crate) standing: &'static str,
}

/// The items that the user named.
struct Selection<'a> {
    items: Vec<&'a Item>,
    /// If they were named through a group or a folder.
    group: Option<String>,
}

/// `target` is a file, its todo, a group or a folder.
pub(crate) fn decide(
    fork: &Fork,
    target: &str,
    decision: Decision,
    note: Option<&str>,
) -> Result<Staged<Decided>> {
    let mut writer = fork.top.writer()?;
    let mut triage = Triage::require_unapplied(fork)?;
    if let Some(note) = note {
        fork.forbid_private(note)?;
    }
    let Selection { items, group } = select(&triage, &fork.path_from_top(target)?)?;

    let mut paths = Vec::new();
    let mut left_alone = Vec::new();
    let mut changed = Vec::new();
    for item in items {
        let standing = triage.standing(item);
        let todo = match triage.todos.get(&item.path) {
            Some(todo) if !standing.needs_plan() => todo,
            _ => return Err(changed_since_plan(item)),
        };
        let keeps_its_own = !matches!(standing, Standing::Undecided)
            && group.as_ref().is_some_and(|group| !todo.was_decided_with(group));
        if keeps_its_own {
            if matches!(standing, Standing::Decided(own) if own == decision) {
                paths.push(item.path.clone());
            } else {
                left_alone.push(LeftAlone { path: item.path.clone(), standing: standing.name() });
            }
            continue;
        }
        if !item.allows(decision) {
            let cause = format!("neither side deleted {}", item.path);
            return Err(fail(cause, "choose another decision for it"));
        }

        let mut decided = todo.clone();
        decided.decide(decision, note, group.as_deref());
        if decided.reading() != Reading::Plain(decision) {
            return Err(hidden_decision(&todo.file));
        }
        save(&mut writer, &todo.file, &decided)?;
        paths.push(item.path.clone());
        changed.push((item.path.clone(), decided));
    }
    triage.todos.extend(changed);
    Ok(writer.with(Decided { progress: Progress::of(&triage), decision, paths, left_alone }))
}

fn select<'a>(triage: &'a Triage, target: &str) -> Result<Selection<'a>> {
    let all = &triage.analysis.both_changed;
    let is_named = |item: &&Item| item.path == target || triage.todo_file(item) == Some(target);
    let was_named = |item: &&Item| item.other_paths.iter().any(|path| path == target);
    if let Some(item) = all.iter().find(is_named).or_else(|| all.iter().find(was_named)) {
        return Ok(Selection { items: vec![item], group: None });
    }

    let folder = format!("{}/", target.trim_end_matches('/'));
    let mut items: Vec<&Item> = all.iter().filter(|item| item.group == folder).collect();
    if items.is_empty() {
        items = all.iter().filter(|item| item.path.starts_with(&folder)).collect();
    }
    if items.is_empty() {
        return Err(fail(
            format!("{} is no file or group that both sides changed", quote(target, 100)),
            "`upkin merge status` lists them",
        ));
    }
    Ok(Selection { items, group: Some(folder) })
}

fn changed_since_plan(item: &Item) -> anyhow::Error {
    stop(
        format!("{} has changed since the plan was made, or its todo cannot be read", item.path),
        "run `upkin merge plan` again, and read its todo",
    )
}

fn hidden_decision(file: &str) -> anyhow::Error {
    fail(
        format!("{file} has an unclosed code fence or comment, which hides its Decision"),
        "close it, and decide again",
    )
}
