//! Asks many questions of upstream at once: of its repositories, and of GitHub.

use anyhow::Result;

use super::address::Address;
use super::cache::Cache;
use super::closers::Closers;
use super::fetch::Fetch;
use super::github::{self, Answer, Answers, State};
use super::outlook::{Ahead, Outlook};
use super::query::{History, Place, Query};
use crate::base::text::shorten;
use crate::evidence::{Change, Confidence, Question, Reference};
use crate::project::Project;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Only what is cached.
    Offline,
    /// The same, and what going online would fetch.
    Preview,
    Online,
}

pub(crate) struct Ask {
    pub(crate) question: Question,
    /// `None` if there is no repository to look in.
    pub(crate) query: Option<Query>,
}

#[derive(Default)]
pub(crate) struct Reply {
    /// `None` if the repository could not be read.
    pub(crate) outlook: Option<Outlook>,
    /// What GitHub says of the question's links.
    pub(crate) links: Vec<Answer>,
}

#[derive(Default)]
pub(crate) struct Inquiry {
    /// One for each question, in order.
    pub(crate) replies: Vec<Reply>,
    /// The repositories that a preview would fetch.
    pub(crate) to_fetch: Vec<String>,
    /// How many packages have no history in the cache.
    pub(crate) uncached: usize,
    /// What could not be found out, and why.
    pub(crate) notes: Vec<String>,
}

impl Inquiry {
    /// Whatever fails is a note, and the rest goes on.
    pub(crate) fn run(project: &Project, mut asks: Vec<Ask>, reach: Reach) -> Self {
        let mut inquiry = Self::default();
        let links: Vec<Reference> =
            asks.iter().flat_map(|ask| ask.question.links.clone()).collect();
        let answers = if reach == Reach::Online { github::ask(&links) } else { Answers::default() };
        for ask in &asks {
            let known = ask.question.links.iter().filter_map(|link| answers.about(link));
            inquiry.replies.push(Reply { outlook: None, links: known.cloned().collect() });
        }
        let looked = Cache::open().and_then(|cache| {
            let mut closers = Closers::load(&cache);
            if let Err(error) = closers.update(&links, &answers) {
                inquiry.note_failure(&error);
            }
            for ask in &mut asks {
                ask.question.closers = closers.of(&ask.question.links);
            }
            inquiry.read_repositories(project, &cache, &mut asks, reach)
        });
        if let Err(error) = looked {
            inquiry.note_failure(&error.context("no repository was read"));
        }
        inquiry.notes.extend(answers.notes);
        inquiry
    }

    fn read_repositories(
        &mut self,
        project: &Project,
        cache: &Cache,
        asks: &mut [Ask],
        reach: Reach,
    ) -> Result<()> {
        let mut queries: Vec<Query> = Vec::new();
        for query in asks.iter().filter_map(|ask| ask.query.as_ref()) {
            if !queries.contains(query) {
                queries.push(query.clone());
            }
        }
        if reach != Reach::Offline && !queries.is_empty() {
            let fetch = Fetch::plan(project, cache, &queries)?;
            self.notes.extend(fetch.refused());
            match reach {
                Reach::Online => self.notes.extend(fetch.run()),
                _ => {
                    self.to_fetch = fetch.addresses().into_iter().map(Address::to_string).collect()
                }
            }
        }

        for (query, history) in queries.iter().zip(cache.histories(&queries)) {
            match history {
                Ok(Some(history)) => self.answer(cache, query, &history, asks),
                Ok(None) => self.uncached += 1,
                Err(error) => self.note_failure(&error),
            }
        }
        Ok(())
    }

    /// Of all that ask about `query`.
    fn answer(&mut self, cache: &Cache, query: &Query, history: &History, asks: &mut [Ask]) {
        for (index, ask) in asks.iter_mut().enumerate() {
            if ask.query.as_ref() != Some(query) {
                continue;
            }
            ask.question.home = Some(query.address.repository().to_owned());
            let extra =
                missing_closers(cache, query, history, &ask.question).unwrap_or_else(|error| {
                    self.note_failure(&error);
                    Vec::new()
                });
            let outlook = Outlook::of(&ask.question, history, &extra, query.ecosystem);
            self.replies[index].take_in(outlook);
        }
    }

    fn note_failure(&mut self, error: &anyhow::Error) {
        let note = shorten(&format!("{error:#}"), 300);
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

impl Reply {
    /// GitHub has the last word on whether an issue is fixed at all.
    fn take_in(&mut self, mut outlook: Outlook) {
        let is_unfixed = |link: &Answer| matches!(link.state, State::Open | State::NotPlanned);
        if !self.links.is_empty() && self.links.iter().all(is_unfixed) {
            if let Some(in_use) = &mut outlook.in_use {
                in_use.confidence = in_use.confidence.min(Confidence::Medium);
            }
            if let Some(Ahead::Fix(_, evidence)) = outlook.ahead {
                outlook.ahead = Some(Ahead::Leads(evidence));
            }
        }
        self.outlook = Some(outlook);
    }
}

/// The closing commits that a history of cited numbers left out. That of a range has every commit,
/// so one that it lacks came before the fault was seen, or is another package's.
fn missing_closers(
    cache: &Cache,
    query: &Query,
    history: &History,
    question: &Question,
) -> Result<Vec<(Place, Change)>> {
    let mut found = Vec::new();
    for closer in &question.closers {
        let is_known = history.changes.iter().any(|change| change.commit.as_ref() == Some(closer));
        if query.after.is_none() && !is_known {
            found.extend(cache.place_of(query, closer)?);
        }
    }
    Ok(found)
}
