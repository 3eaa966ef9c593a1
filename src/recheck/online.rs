//! The state of linked issues and pull requests, from one call of the user's `gh`.

use std::collections::{BTreeMap, BTreeSet};
use std::process::{Command, Stdio};
use std::time::Duration;

use serde::Serialize;
use serde_json::Value;
use wait_timeout::ChildExt;

use crate::base::text::{join, shorten};
use crate::evidence::references;
use crate::ledger::Record;
use crate::spec::{Field, ONLINE_TIMEOUT_SECONDS};

/// Keeps the query within what Windows allows for a command line.
const MAX_LINKS: usize = 200;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Link {
    repository: String,
    number: u32,
}

impl std::fmt::Display for Link {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}#{}", self.repository, self.number)
    }
}

/// Only `Fixed` and `Merged` say that something was fixed.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum State {
    Fixed,
    NotPlanned,
    Duplicate,
    Merged,
    ClosedUnmerged,
    /// Closed before GitHub recorded reasons, or for one that it has added since.
    Closed,
    Open,
    NotFound,
}

impl State {
    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::Fixed => "closed as completed",
            Self::NotPlanned => "closed as not planned",
            Self::Duplicate => "closed as a duplicate",
            Self::Merged => "merged",
            Self::ClosedUnmerged => "closed without being merged",
            Self::Closed => "closed, with no reason given",
            Self::Open => "open",
            Self::NotFound => "not found: deleted, moved or private",
        }
    }
}

#[derive(Default)]
pub(crate) struct Answers {
    states: BTreeMap<Link, State>,
    /// What could not be found out, and why.
    pub(crate) notes: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct LinkState {
    pub(crate) link: String,
    pub(crate) state: State,
}

impl Answers {
    pub(super) fn about(&self, record: Record) -> Vec<LinkState> {
        let mut known = Vec::new();
        for link in links(record) {
            if let Some(&state) = self.states.get(&link) {
                known.push(LinkState { link: link.to_string(), state });
            }
        }
        known
    }
}

/// Those that name a repository on GitHub.
fn links(record: Record) -> Vec<Link> {
    let text = record.value(Field::Link).unwrap_or_default().to_lowercase();
    let on_github = |link: &Link| {
        let mut urls =
            text.split("://").skip(1).filter(|url| url.contains(&format!("/{}/", link.repository)));
        urls.all(|url| url.trim_start_matches("www.").starts_with("github.com/"))
            && i32::try_from(link.number).is_ok()
    };
    references(&text)
        .into_iter()
        .filter_map(|found| Some(Link { repository: found.repository?, number: found.number }))
        .filter(on_github)
        .collect()
}

pub(crate) fn ask<'a>(records: impl Iterator<Item = Record<'a>>) -> Answers {
    let mut answers = Answers::default();
    let mut all = BTreeSet::new();
    for record in records.filter(|record| record.is_filed()) {
        let links = links(record);
        if links.is_empty() {
            answers
                .notes
                .push(format!("{} links to no issue in a named GitHub repository", record.id));
        }
        all.extend(links);
    }
    if all.is_empty() {
        return answers;
    }
    if all.len() > MAX_LINKS {
        answers
            .notes
            .push(format!("only the first {MAX_LINKS} of {} links were asked about", all.len()));
    }
    let links: Vec<Link> = all.into_iter().take(MAX_LINKS).collect();
    match gh(&query(&links)) {
        Ok(reply) => read(&reply, links, &mut answers),
        Err(why) => answers.notes.push(format!("GitHub was not asked: {why}")),
    }
    answers
}

/// The two kinds' `state` fields have different types, so one needs an alias.
fn query(links: &[Link]) -> String {
    let question = |(index, Link { repository, number }): (usize, &Link)| {
        let (owner, name) = repository.split_once('/').unwrap_or_default();
        format!(
            "l{index}: repository(owner: {}, name: {}) {{ issueOrPullRequest(number: {number}) {{ ...State }} }}",
            Value::from(owner),
            Value::from(name)
        )
    };
    format!(
        "query {{ {} }} fragment State on IssueOrPullRequest {{ ... on Issue {{ state stateReason }} ... on PullRequest {{ pullState: state }} }}",
        join(links.iter().enumerate().map(question), " ")
    )
}

/// `gh` exits 1 if any part of the query failed, and still prints the rest, so its output counts for more than its exit code.
fn gh(query: &str) -> Result<Value, String> {
    let run = || {
        let [stdout, stderr] = [tempfile::NamedTempFile::new()?, tempfile::NamedTempFile::new()?];
        let mut command = Command::new("gh");
        command
            .args([
                "api",
                "graphql",
                "--hostname",
                "github.com",
                "--raw-field",
                &format!("query={query}"),
            ])
            .env("GH_PROMPT_DISABLED", "1");
        command.env_remove("GH_FORCE_TTY").env_remove("CLICOLOR_FORCE");
        let mut child = command
            .stdin(Stdio::null())
            .stdout(stdout.reopen()?)
            .stderr(stderr.reopen()?)
            .spawn()?;
        let Some(status) = child.wait_timeout(Duration::from_secs(ONLINE_TIMEOUT_SECONDS))? else {
            child.kill().and_then(|()| child.wait())?;
            return Err(std::io::Error::other(format!(
                "no answer in {ONLINE_TIMEOUT_SECONDS} seconds"
            )));
        };
        Ok((status.code(), std::fs::read(stdout.path())?, std::fs::read(stderr.path())?))
    };
    match run() {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
            Err("`gh` is not installed".to_owned())
        }
        Err(error) => Err(format!("`gh` failed: {error}")),
        Ok((Some(4), ..)) => Err("`gh` is not logged in; run `gh auth login`".to_owned()),
        Ok((_, stdout, stderr)) => serde_json::from_slice::<Value>(&stdout)
            .ok()
            .filter(|reply| reply["data"].is_object() || reply["errors"].is_array())
            .ok_or_else(|| {
                format!("`gh` gave no reply: {}", shorten(&String::from_utf8_lossy(&stderr), 200))
            }),
    }
}

fn read(reply: &Value, links: Vec<Link>, answers: &mut Answers) {
    let (missing, others): (Vec<&Value>, Vec<&Value>) = reply["errors"]
        .as_array()
        .into_iter()
        .flatten()
        .partition(|error| error["type"] == "NOT_FOUND");
    let said: BTreeSet<String> = others
        .iter()
        .map(|error| {
            format!("GitHub said: {}", shorten(error["message"].as_str().unwrap_or_default(), 200))
        })
        .collect();
    answers.notes.extend(said);
    for (index, link) in links.into_iter().enumerate() {
        let alias = format!("l{index}");
        let node = &reply["data"][&alias]["issueOrPullRequest"];
        let state = match (
            node["pullState"].as_str(),
            node["state"].as_str(),
            node["stateReason"].as_str(),
        ) {
            (Some("MERGED"), ..) => State::Merged,
            (Some("CLOSED"), ..) => State::ClosedUnmerged,
            (Some("OPEN"), ..) | (_, Some("OPEN"), _) => State::Open,
            (_, Some("CLOSED"), Some("COMPLETED")) => State::Fixed,
            (_, Some("CLOSED"), Some("NOT_PLANNED")) => State::NotPlanned,
            (_, Some("CLOSED"), Some("DUPLICATE")) => State::Duplicate,
            (_, Some("CLOSED"), _) => State::Closed,
            _ if missing.iter().any(|error| error["path"][0] == alias) => State::NotFound,
            _ => continue,
        };
        answers.states.insert(link, state);
    }
}
