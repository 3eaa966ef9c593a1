//! What became of issues and pull requests, from one call of the user's `gh`.

use std::collections::{BTreeMap, BTreeSet};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, io};

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tempfile::NamedTempFile;
use wait_timeout::ChildExt;

use crate::base::text::shorten;
use crate::evidence::Reference;
use crate::git::CommitId;
use crate::spec::ONLINE_TIMEOUT_SECONDS;

const HOST: &str = "github.com";
/// Keeps the query within what Windows allows for a command line.
const MAX_LINKS: usize = 200;
const MAX_QUOTED: usize = 200;
const NOT_LOGGED_IN: i32 = 4;
/// The two kinds' `state` fields have different types, so one needs an alias.
const FRAGMENTS: &str = "\
    fragment State on IssueOrPullRequest { \
        ... on Issue { state stateReason timelineItems(last: 1, itemTypes: [CLOSED_EVENT]) { \
            nodes { ... on ClosedEvent { closer { ... on Commit { oid } ...Merge } } } } } \
        ... on PullRequest { pullState: state ...Merge } } \
    fragment Merge on PullRequest { mergeCommit { oid } }";

/// Only `Fixed` and `Merged` say that something was fixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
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

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Answer {
    /// `owner/name#number`
    pub(crate) link: String,
    pub(crate) state: State,
    /// The commit that closed the issue, or with which the pull request was merged.
    #[serde(skip)]
    pub(crate) closer: Option<CommitId>,
}

#[derive(Default)]
pub(crate) struct Answers {
    answers: BTreeMap<Link, Answer>,
    /// What could not be found out, and why.
    pub(crate) notes: Vec<String>,
}

impl Answers {
    pub(crate) fn about(&self, reference: &Reference) -> Option<&Answer> {
        self.answers.get(&Link::of(reference)?)
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    owner: String,
    name: String,
    number: i32,
}

impl Link {
    fn of(reference: &Reference) -> Option<Self> {
        let host = reference.host.as_deref().unwrap_or(HOST);
        let (owner, name) = reference.repository.as_deref()?.split_once('/')?;
        if host != HOST || name.contains('/') || reference.is_merge_request {
            return None;
        }
        let number = i32::try_from(reference.number).ok()?;
        Some(Self { owner: owner.to_owned(), name: name.to_owned(), number })
    }
}

/// Whether it is a link to GitHub, or `owner/name#number`. Nothing else is asked about.
pub(crate) fn can_ask(reference: &Reference) -> bool {
    Link::of(reference).is_some()
}

pub(crate) fn ask(references: &[Reference]) -> Answers {
    let mut answers = Answers::default();
    let all: BTreeSet<Link> = references.iter().filter_map(Link::of).collect();
    if all.is_empty() {
        return answers;
    }
    if all.len() > MAX_LINKS {
        let note = format!("only the first {MAX_LINKS} of {} links were asked about", all.len());
        answers.notes.push(note);
    }
    let links: Vec<Link> = all.into_iter().take(MAX_LINKS).collect();
    match gh(&query(&links)) {
        Ok(reply) => reply.record(links, &mut answers),
        Err(why) => answers.notes.push(format!("GitHub was not asked: {why}")),
    }
    answers
}

fn alias(index: usize) -> String {
    format!("l{index}")
}

fn query(links: &[Link]) -> String {
    let mut questions = String::new();
    for (index, link) in links.iter().enumerate() {
        // A JSON string is a GraphQL string.
        questions += &format!(
            "{}: repository(owner: {}, name: {}) {{ issueOrPullRequest(number: {}) {{ ...State }} }} ",
            alias(index),
            Value::from(link.owner.as_str()),
            Value::from(link.name.as_str()),
            link.number
        );
    }
    format!("query {{ {questions}}} {FRAGMENTS}")
}

/// `gh` exits 1 if any part of the query failed, and still prints the rest, so its output counts for more than its exit code.
fn gh(query: &str) -> Result<Reply, String> {
    let output = match run(query) {
        Ok(output) => output,
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            return Err("`gh` is not installed".to_owned());
        }
        Err(error) => return Err(format!("`gh` failed: {error}")),
    };
    if output.status.code() == Some(NOT_LOGGED_IN) {
        return Err("`gh` is not logged in; run `gh auth login`".to_owned());
    }
    match serde_json::from_slice::<Reply>(&output.stdout) {
        Ok(reply) if reply.data.is_some() || !reply.errors.is_empty() => Ok(reply),
        Err(error) if error.is_data() && output.stderr.is_empty() => Err(format!(
            "`gh` gave a reply of an unknown form: {}",
            shorten(&error.to_string(), MAX_QUOTED)
        )),
        _ => {
            let said = String::from_utf8_lossy(&output.stderr);
            Err(format!("`gh` gave no reply: {}", shorten(&said, MAX_QUOTED)))
        }
    }
}

/// Into files, since a full pipe would stop `gh` while it is waited for.
fn run(query: &str) -> io::Result<std::process::Output> {
    let stdout = NamedTempFile::new()?;
    let stderr = NamedTempFile::new()?;
    let mut child = Command::new("gh")
        .args(["api", "graphql", "--hostname", HOST, "--raw-field", &format!("query={query}")])
        .env("GH_PROMPT_DISABLED", "1")
        .env_remove("GH_FORCE_TTY")
        .env_remove("CLICOLOR_FORCE")
        .stdin(Stdio::null())
        .stdout(stdout.reopen()?)
        .stderr(stderr.reopen()?)
        .spawn()?;
    let Some(status) = child.wait_timeout(Duration::from_secs(ONLINE_TIMEOUT_SECONDS))? else {
        child.kill()?;
        child.wait()?;
        return Err(io::Error::other(format!("no answer in {ONLINE_TIMEOUT_SECONDS} seconds")));
    };
    Ok(std::process::Output {
        status,
        stdout: fs::read(stdout.path())?,
        stderr: fs::read(stderr.path())?,
    })
}

#[derive(Deserialize)]
struct Reply {
    /// By alias.
    data: Option<BTreeMap<String, Option<Repository>>>,
    #[serde(default)]
    errors: Vec<Fault>,
}

#[derive(Deserialize)]
struct Fault {
    #[serde(rename = "type")]
    kind: Option<String>,
    /// Names of fields, and positions in lists.
    path: Option<Vec<Value>>,
    #[serde(default)]
    message: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Repository {
    issue_or_pull_request: Option<Thread>,
}

/// States are text, so that one that GitHub adds spoils no other answer.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Thread {
    state: Option<String>,
    state_reason: Option<String>,
    timeline_items: Option<Timeline>,
    pull_state: Option<String>,
    merge_commit: Option<Commit>,
}

#[derive(Deserialize)]
struct Timeline {
    nodes: Option<Vec<Option<ClosedEvent>>>,
}

#[derive(Deserialize)]
struct ClosedEvent {
    closer: Option<Closer>,
}

/// A commit has the first, a merged pull request the second, and a project board neither.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Closer {
    oid: Option<CommitId>,
    merge_commit: Option<Commit>,
}

#[derive(Deserialize)]
struct Commit {
    oid: CommitId,
}

impl Reply {
    fn record(self, links: Vec<Link>, answers: &mut Answers) {
        let mut missing = BTreeSet::new();
        let mut said = BTreeSet::new();
        for fault in &self.errors {
            if fault.kind.as_deref() == Some("NOT_FOUND") {
                missing.extend(fault.alias());
            } else {
                said.insert(format!("GitHub said: {}", shorten(&fault.message, MAX_QUOTED)));
            }
        }
        answers.notes.extend(said);

        let mut data = self.data.unwrap_or_default();
        for (index, link) in links.into_iter().enumerate() {
            let alias = alias(index);
            let thread =
                data.remove(&alias).flatten().and_then(|found| found.issue_or_pull_request);
            let state = match thread.as_ref().and_then(Thread::state) {
                Some(state) => state,
                None if missing.contains(alias.as_str()) => State::NotFound,
                None => continue,
            };
            // A reopened issue still has the event that once closed it.
            let closer = match state {
                State::Fixed | State::Merged | State::Closed => thread.and_then(Thread::closer),
                _ => None,
            };
            let shown = format!("{}/{}#{}", link.owner, link.name, link.number);
            answers.answers.insert(link, Answer { link: shown, state, closer });
        }
    }
}

impl Fault {
    fn alias(&self) -> Option<&str> {
        self.path.as_ref()?.first()?.as_str()
    }
}

impl Thread {
    fn state(&self) -> Option<State> {
        let state = match (self.pull_state.as_deref(), self.state.as_deref()) {
            (Some("MERGED"), _) => State::Merged,
            (Some("CLOSED"), _) => State::ClosedUnmerged,
            (Some("OPEN"), _) | (_, Some("OPEN")) => State::Open,
            (_, Some("CLOSED")) => match self.state_reason.as_deref() {
                Some("COMPLETED") => State::Fixed,
                Some("NOT_PLANNED") => State::NotPlanned,
                Some("DUPLICATE") => State::Duplicate,
                _ => State::Closed,
            },
            _ => return None,
        };
        Some(state)
    }

    fn closer(self) -> Option<CommitId> {
        if let Some(merge) = self.merge_commit {
            return Some(merge.oid);
        }
        let closer = self.timeline_items?.nodes?.pop()??.closer?;
        closer.oid.or(closer.merge_commit.map(|merge| merge.oid))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reference(host: Option<&str>, repository: Option<&str>, number: u32) -> Reference {
        Reference {
            host: host.map(str::to_owned),
            repository: repository.map(str::to_owned),
            number,
            is_merge_request: false,
        }
    }

    #[test]
    fn only_what_is_on_github_is_asked_about() {
        assert!(can_ask(&reference(Some("github.com"), Some("a/b"), 1)));
        assert!(can_ask(&reference(None, Some("a/b"), 1)));
        assert!(!can_ask(&reference(Some("forge.example"), Some("a/b"), 1)));
        assert!(!can_ask(&reference(None, None, 1)));
        assert!(!can_ask(&reference(None, Some("a/b"), u32::MAX)));
    }

    #[test]
    fn a_closer_is_named_only_for_what_stays_closed() -> anyhow::Result<()> {
        let id = CommitId::parse(&"a".repeat(40))?;
        let commit = format!(r#"{{"oid": "{id}"}}"#);
        let issue = |state: &str, closer: &str| {
            format!(
                r#"{{"state": "{state}", "stateReason": "COMPLETED", "timelineItems": {{"nodes": [{{"closer": {closer}}}]}}}}"#
            )
        };
        for (thread, expected) in [
            (issue("CLOSED", &commit), Some(&id)),
            (issue("CLOSED", &format!(r#"{{"mergeCommit": {commit}}}"#)), Some(&id)),
            (format!(r#"{{"pullState": "MERGED", "mergeCommit": {commit}}}"#), Some(&id)),
            (issue("CLOSED", r#"{"mergeCommit": null}"#), None),
            (issue("CLOSED", "null"), None),
            (issue("CLOSED", "{}"), None),
            (issue("OPEN", &commit), None),
        ] {
            let reply = format!(r#"{{"data": {{"l0": {{"issueOrPullRequest": {thread}}}}}}}"#);
            let asked = reference(None, Some("a/b"), 1);
            let mut answers = Answers::default();
            let links = Link::of(&asked).into_iter().collect();
            serde_json::from_str::<Reply>(&reply)?.record(links, &mut answers);
            let closer = answers.about(&asked).map(|answer| answer.closer.as_ref());
            assert_eq!(closer, Some(expected), "{thread}");
        }
        Ok(())
    }
}
