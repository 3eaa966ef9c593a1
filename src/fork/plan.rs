//! The triage: todos held against the two sides as they are now.

use std::collections::HashMap;

use anyhow::Result;

use super::state::{Applied, State};
use super::todo::{self, Todo};
use super::{Analysis, Item, Upstream};
use crate::base::error::{fail, stop};
use crate::base::text::{join, quote, shorten};
use crate::markdown::inline::unwrap;
use crate::project::Writer;
use crate::project::plumbing::Repository;
use crate::spec::Decision;

pub(crate) struct Triage {
    pub(crate) analysis: Analysis,
    pub(crate) principle: String,
    pub(crate) applied: Option<Applied>,
    /// By the path that each is about.
    pub(super) todos: HashMap<String, Todo>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    Decided(Decision),
    Undecided,
    /// Something is written under Decision, but it is not one that this file can take.
    Unclear,
    /// One side changed the file after its todo was written.
    Stale,
    /// It became a conflict after the plan was made.
    Unplanned,
}

impl Standing {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Decided(decision) => decision.key,
            Self::Undecided => "undecided",
            Self::Unclear => "unclear",
            Self::Stale => "stale",
            Self::Unplanned => "unplanned",
        }
    }
}

/// The todos are enough to go on from, in another clone too.
fn state_of(repository: &Repository, todos: &[Todo]) -> Result<Option<State>> {
    let from_todo = |todo: &Todo| {
        Some(State { upstream: todo.key("upstream")?, principle: todo.principle(), applied: None })
    };
    Ok(State::read(repository)?.or_else(|| todos.iter().find_map(from_todo)))
}

fn by_path(todos: Vec<Todo>) -> HashMap<String, Todo> {
    todos.into_iter().filter_map(|todo| Some((todo.key("path")?, todo))).collect()
}

impl Triage {
    /// `None` if no merge is planned.
    pub(crate) fn read(repository: &Repository) -> Result<Option<Self>> {
        let (todos, _) = todo::read_all(&repository.top)?;
        let Some(State { upstream: name, principle, applied }) = state_of(repository, &todos)?
        else {
            return Ok(None);
        };
        let (ours, commit) = match &applied {
            Some(applied) => (applied.local_commit.clone(), Some(applied.remote_commit.clone())),
            None => (repository.head()?, repository.resolve(&format!("{name}^{{commit}}"))),
        };
        let commit = commit.ok_or_else(|| {
            fail(
                format!("the planned upstream, {}, is gone", quote(&name, 80)),
                "fetch it, or run `upkin merge abort`",
            )
        })?;
        Ok(Some(Self {
            analysis: Analysis::of(repository, &ours, &Upstream { name, commit })?,
            principle,
            applied,
            todos: by_path(todos),
        }))
    }

    pub(super) fn require(repository: &Repository) -> Result<Self> {
        Self::read(repository)?
            .ok_or_else(|| stop("no merge is planned", "run `upkin merge plan --principle TEXT`"))
    }

    pub(crate) fn standing(&self, item: &Item) -> Standing {
        let Some(todo) = self.todos.get(&item.path) else { return Standing::Unplanned };
        match todo.decision() {
            _ if todo.key("fingerprint") != Some(item.fingerprint()) => Standing::Stale,
            Some(decision) if item.allows(decision) => Standing::Decided(decision),
            _ if todo.written_decision().is_empty() => Standing::Undecided,
            _ => Standing::Unclear,
        }
    }

    pub(crate) fn todo_file(&self, item: &Item) -> Option<&str> {
        self.todos.get(&item.path).map(|todo| todo.file.as_str())
    }

    /// The decision with its note, on one line.
    pub(super) fn written_decision(&self, item: &Item) -> String {
        let written = self.todos.get(&item.path).map(Todo::written_decision).unwrap_or_default();
        shorten(&written.replace('\r', "").replacen("\n\n>", ":", 1), 300)
    }

    pub(super) fn require_unapplied(&self) -> Result<()> {
        self.applied.as_ref().map_or(Ok(()), |_| Err(already_applied()))
    }

    /// Each item's decision, or a stop that names what is open.
    pub(super) fn decisions(&self) -> Result<Vec<(&Item, Decision)>> {
        let (mut decided, mut open) = (Vec::new(), Vec::new());
        for item in &self.analysis.both_changed {
            match self.standing(item) {
                Standing::Decided(decision) => decided.push((item, decision)),
                standing => open.push(format!("\n  {}: {}", standing.name(), item.path)),
            }
        }
        if open.is_empty() {
            return Ok(decided);
        }
        let message = format!(
            "{} of {} decided{}",
            decided.len(),
            decided.len() + open.len(),
            join(open.iter().take(20), "")
        );
        Err(stop(
            message,
            "run `upkin merge decide PATH DECISION`; for what is stale or unplanned, run `upkin merge plan` again first",
        ))
    }
}

fn already_applied() -> anyhow::Error {
    stop(
        "the decisions are applied already",
        "run `upkin merge finish`; to change one, first run `upkin merge abort --keep-plan`",
    )
}

/// Stages a todo for each item. Planning again refreshes stale todos and leaves the others alone.
/// Gives the triage, and a step to take once the todos are written.
pub(crate) fn plan<'a>(
    repository: &'a Repository,
    writer: &mut Writer,
    given: Option<&str>,
    principle: Option<&str>,
) -> Result<(Triage, impl FnOnce() -> Result<()> + use<'a>)> {
    let (todos, mut number) = todo::read_all(&repository.top)?;
    let earlier = state_of(repository, &todos)?;
    if earlier.as_ref().is_some_and(|state| state.applied.is_some()) {
        return Err(already_applied());
    }
    let principle = principle
        .map(unwrap)
        .or(earlier.as_ref().map(|state| state.principle.clone()))
        .filter(|principle| !principle.is_empty());
    let principle = principle.ok_or_else(|| {
        fail("there is no guiding principle", "give --principle with what the fork must keep")
    })?;
    let upstream = Upstream::find(
        repository,
        given.or(earlier.as_ref().map(|state| state.upstream.as_str())),
        false,
    )?;
    let analysis = Analysis::of(repository, &repository.head()?, &upstream)?;

    let deltas =
        analysis.both_changed.iter().flat_map(|item| item.local.iter().chain(&item.remote));
    let ids: Vec<String> = deltas
        .flat_map(|delta| delta.old.iter().chain(&delta.new))
        .map(|blob| blob.id.clone())
        .collect();
    let contents: HashMap<&str, Option<Vec<u8>>> =
        ids.iter().map(String::as_str).zip(repository.top.objects(ids.clone())?).collect();
    let content = |id: &str| contents.get(id).cloned().flatten().unwrap_or_default();
    let mut todos = by_path(todos);
    for item in &analysis.both_changed {
        let todo = todos.entry(item.path.clone()).or_insert_with(|| {
            number = number.saturating_add(1);
            Todo::new(number, item)
        });
        let (file, is_current) =
            (todo.file.clone(), todo.key("fingerprint") == Some(item.fingerprint()));
        let is_restated = earlier.as_ref().is_none_or(|state| {
            (&state.principle, &state.upstream) != (&principle, &upstream.name)
        });
        if !is_current || is_restated {
            todo.describe(item, &upstream.name, &content);
            todo.state_principle(
                &principle,
                earlier.as_ref().map(|state| state.principle.as_str()),
            );
        }
        if !is_current {
            todo.decide(None, None);
        }
        save(writer, &file, todo)?;
    }
    let state = (analysis.behind > 0).then(|| State {
        upstream: upstream.name,
        principle: principle.clone(),
        applied: None,
    });
    Ok((Triage { analysis, principle, applied: None, todos }, move || {
        state.map_or(Ok(()), |state| state.write(repository))
    }))
}

/// Stages a todo, which a change of status renames.
pub(super) fn save(writer: &mut Writer, old_file: &str, todo: &Todo) -> Result<()> {
    writer.stage(&todo.file, Some(&todo.text))?;
    if old_file == todo.file { Ok(()) } else { writer.stage(old_file, None) }
}

/// `target` is a file, its todo, a group or a folder. Gives the paths decided.
pub(crate) fn decide(
    repository: &Repository,
    writer: &mut Writer,
    target: &str,
    decision: Decision,
    note: Option<&str>,
) -> Result<(Triage, Vec<String>)> {
    let mut triage = Triage::require(repository)?;
    triage.require_unapplied()?;
    let matching = |is_meant: &dyn Fn(&Item) -> bool| {
        let items: Vec<&Item> =
            triage.analysis.both_changed.iter().filter(|item| is_meant(item)).collect();
        Some(items).filter(|items| !items.is_empty())
    };
    let folder = format!("{}/", target.trim_end_matches('/'));
    let items = matching(&|item| item.path == target || triage.todo_file(item) == Some(target))
        .or_else(|| matching(&|item| item.other_paths.iter().any(|path| path == target)))
        .or_else(|| matching(&|item| item.group == folder))
        .or_else(|| matching(&|item| item.path.starts_with(&folder)))
        .ok_or_else(|| {
            fail(
                format!("{} is no file or group that both sides changed", quote(target, 100)),
                "`upkin merge status` lists them",
            )
        })?;
    for item in &items {
        if matches!(triage.standing(item), Standing::Stale | Standing::Unplanned) {
            return Err(stop(
                format!("{} has changed since the plan was made", item.path),
                "run `upkin merge plan` again, and read its todo",
            ));
        }
        if !item.allows(decision) {
            return Err(fail(
                format!("neither side deleted {}", item.path),
                "choose another decision for it",
            ));
        }
    }
    let paths: Vec<String> = items.iter().map(|item| item.path.clone()).collect();
    for path in &paths {
        if let Some(todo) = triage.todos.get_mut(path) {
            let file = todo.file.clone();
            todo.decide(Some(decision), note);
            if todo.decision() != Some(decision) {
                return Err(fail(
                    format!(
                        "{file} has an unclosed code fence or comment, which hides its Decision"
                    ),
                    "close it, and decide again",
                ));
            }
            save(writer, &file, todo)?;
        }
    }
    Ok((triage, paths))
}
