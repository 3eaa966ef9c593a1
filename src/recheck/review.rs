//! Everything that speaks for another look at an entry.

use serde::Serialize;

use super::changelog::evidence;
use super::movement::Moved;
use super::standing::{Standing, Standings};
use crate::evidence::{Confidence, Quote, Reference, references};
use crate::ledger::Record;
use crate::project::{Account, Project};
use crate::spec::Field;
use crate::upstream::github::{self, Answer, Answers, State};

#[derive(Serialize)]
pub(crate) struct Review<'a> {
    pub(crate) entries: Vec<Suspect<'a>>,
    /// What could not be found out, and why.
    pub(crate) notes: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Suspect<'a> {
    #[serde(flatten)]
    pub(crate) record: Record<'a>,
    #[serde(flatten)]
    pub(crate) moved: Option<Moved<'a>>,
    gone: bool,
    pub(crate) confidence: Option<Confidence>,
    pub(crate) evidence: Vec<Quote>,
    pub(crate) links: Vec<Answer>,
}

impl<'a> Review<'a> {
    pub(crate) fn of(project: &Project, account: &'a Account, online: bool) -> Self {
        let Standings { entries: standings, mut notes } = Standings::of(project, account);
        let answers = if online { ask(account) } else { Answers::default() };
        notes.splice(..0, answers.notes.iter().cloned());

        let mut entries = Vec::new();
        for standing in standings {
            let record = standing.record;
            let links: Vec<Answer> =
                links(record).iter().filter_map(|link| answers.about(link)).cloned().collect();
            if standing.moved.is_some() || links.iter().any(|link| link.state != State::Open) {
                entries.push(Suspect::new(project, standing, links));
            }
        }
        Self { entries, notes }
    }
}

impl<'a> Suspect<'a> {
    fn new(project: &Project, standing: Standing<'a>, links: Vec<Answer>) -> Self {
        let ranked = standing.moved.as_ref().and_then(|_| evidence(project, &standing));
        let Standing { record, moved, .. } = standing;
        Self {
            record,
            gone: moved.as_ref().is_some_and(|moved| moved.to.is_empty()),
            moved,
            confidence: ranked.as_ref().map(|ranked| ranked.confidence),
            evidence: ranked.map(|ranked| ranked.evidence).unwrap_or_default(),
            links,
        }
    }
}

fn links(record: Record) -> Vec<Reference> {
    references(record.value(Field::Link).unwrap_or_default())
}

fn ask(account: &Account) -> Answers {
    let mut all = Vec::new();
    let mut notes = Vec::new();
    for record in account.open().filter(|record| record.is_filed()) {
        let links = links(record);
        if !links.iter().any(github::can_ask) {
            notes.push(format!("{} links to no issue in a named GitHub repository", record.id));
        }
        all.extend(links);
    }
    let mut answers = github::ask(&all);
    answers.notes.splice(..0, notes);
    answers
}
