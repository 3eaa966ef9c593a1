//! The triage: todos held against the two sides as they are now.

use std::collections::HashMap;

use anyhow::Result;

use super::analysis::Analysis;
use super::item::Item;
use super::message::Ruling;
use super::reading::Reading;
use super::site::Fork;
use super::state::{Applied, State};
use super::todo::Todo;
use super::todos::{TodoFiles, Todos};
use super::upstream::Upstream;
use crate::base::error::stop;
use crate::base::text::{at_most, shorten};
use crate::spec::Decision;

pub(super) struct Triage {
    pub(super) analysis: Analysis,
    pub(super) principle: String,
    pub(super) applied: Option<Applied>,
    /// By the path that each is about.
    pub(super) todos: HashMap<String, Todo>,
    pub(super) todo_files: TodoFiles,
    /// One for each todo that does not count.
    pub(super) warnings: Vec<String>,
}

pub(super) enum Standing {
    Decided(Decision),
    Undecided,
    /// Something is written under Decision, but for this reason it does not count.
    Unclear(String),
    /// One side changed the file after its todo was written.
    Stale,
    /// It became a conflict after the plan was made.
    Unplanned,
}

impl Standing {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Decided(decision) => decision.key,
            Self::Undecided => "undecided",
            Self::Unclear(_) => "unclear",
            Self::Stale => "stale",
            Self::Unplanned => "unplanned",
        }
    }

    pub(super) fn reason(&self) -> Option<String> {
        if let Self::Unclear(reason) = self { Some(reason.clone()) } else { None }
    }

    pub(super) fn needs_plan(&self) -> bool {
        matches!(self, Self::Stale | Self::Unplanned)
    }
}

/// The todos are enough to go on from, in another clone too.
pub(super) fn planned_state(fork: &Fork, todos: &Todos) -> Result<Option<State>> {
    if let Some(state) = State::read(&fork.repository)? {
        return Ok(Some(state));
    }
    for todo in &todos.open {
        if let Some(upstream) = todo.upstream() {
            return Ok(Some(State { upstream, principle: todo.principle(), applied: None }));
        }
    }
    Ok(None)
}

pub(super) fn already_applied() -> anyhow::Error {
    stop(
        "the decisions are applied already",
        "run `upkin merge finish`; to change one, first run `upkin merge abort --keep-plan`",
    )
}

impl Triage {
    pub(super) fn new(analysis: Analysis, state: State, todos: Todos) -> Self {
        let mut warnings = todos.warnings;
        let mut by_path: HashMap<String, Todo> = HashMap::new();
        for todo in todos.open {
            let Some(path) = todo.path(&analysis.both_changed) else { continue };
            let file = todo.file.clone();
            if let Some(twin) = by_path.insert(path, todo) {
                warnings.push(format!("{} does not count: {file} is for the same file", twin.file));
            }
        }
        Self {
            analysis,
            principle: state.principle,
            applied: state.applied,
            todos: by_path,
            todo_files: todos.files,
            warnings,
        }
    }

    /// Of a merge that is planned.
    pub(super) fn resume(fork: &Fork, state: State, todos: Todos) -> Result<Self> {
        let repository = &fork.repository;
        let analysis = match &state.applied {
            Some(applied) => {
                let upstream = Upstream::at(&state.upstream, applied.remote_commit.clone());
                Analysis::of(repository, &applied.local_commit, &upstream)?
            }
            None => {
                let upstream = Upstream::planned(repository, &state.upstream)?;
                Analysis::of(repository, &repository.require_head()?, &upstream)?
            }
        };
        Ok(Self::new(analysis, state, todos))
    }

    pub(super) fn require(fork: &Fork) -> Result<Self> {
        let todos = Todos::read(fork)?;
        match planned_state(fork, &todos)? {
            Some(state) => Self::resume(fork, state, todos),
            None => Err(stop(
                listed("no merge is planned".to_owned(), todos.warnings),
                "run `upkin merge plan --principle TEXT`",
            )),
        }
    }

    pub(super) fn require_unapplied(fork: &Fork) -> Result<Self> {
        let triage = Self::require(fork)?;
        if triage.applied.is_some() {
            return Err(already_applied());
        }
        Ok(triage)
    }

    pub(super) fn standing(&self, item: &Item) -> Standing {
        let Some(todo) = self.todos.get(&item.path) else { return Standing::Unplanned };
        if !todo.is_current(item) {
            return Standing::Stale;
        }
        match todo.reading() {
            Reading::Blank => Standing::Undecided,
            Reading::Plain(decision) if item.allows(decision) => Standing::Decided(decision),
            Reading::Plain(_) => Standing::Unclear("neither side deleted it".to_owned()),
            Reading::Unclear(reason) => Standing::Unclear(reason),
        }
    }

    pub(super) fn todo_file(&self, item: &Item) -> Option<&str> {
        self.todos.get(&item.path).map(|todo| todo.file.as_str())
    }

    /// Each item's decision, or a stop that names what is open.
    pub(super) fn rulings(&self) -> Result<Vec<Ruling<'_>>> {
        let items = &self.analysis.both_changed;
        let mut rulings = Vec::new();
        let mut open = Vec::new();
        for item in items {
            match self.standing(item) {
                Standing::Decided(decision) => {
                    rulings.push(Ruling { item, decision, written: self.written_decision(item) });
                }
                Standing::Unclear(reason) => {
                    open.push(format!("unclear: {} ({reason})", item.path))
                }
                standing => open.push(format!("{}: {}", standing.name(), item.path)),
            }
        }
        if open.is_empty() {
            return Ok(rulings);
        }
        let mut rows = at_most(20, open);
        rows.extend(self.warnings.iter().cloned());
        Err(stop(
            listed(format!("{} of {} decided", rulings.len(), items.len()), rows),
            "run `upkin merge decide PATH DECISION`; for what is stale or unplanned, run \
             `upkin merge plan` again first",
        ))
    }

    /// The decision with its note, on one line.
    fn written_decision(&self, item: &Item) -> String {
        let written = self.todos.get(&item.path).map(Todo::written_decision).unwrap_or_default();
        shorten(&written.replace('\r', "").replacen("\n\n>", ":", 1), 300)
    }
}

fn listed(mut message: String, rows: Vec<String>) -> String {
    for row in rows {
        message += &format!("\n  {row}");
    }
    message
}
