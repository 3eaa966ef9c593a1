//! The upstream and synergy sections of a retrospective. It may be committed, so nothing in it is private.

use anyhow::Result;
use chrono::NaiveDate;
use serde::Serialize;
use serde_json::Value;

use super::history::History;
use crate::ledger::{FileName, Record};
use crate::project::{Account, Project, Secrets};
use crate::rules::Status;
use crate::spec::{Section, Thresholds, Tracker};

#[derive(Serialize)]
pub(crate) struct Retrospective {
    since: Option<NaiveDate>,
    /// How the sprint's start was found, and what may be missing.
    pub(crate) notes: Vec<String>,
    pub(crate) logged: Vec<Row>,
    pub(crate) resolved: Vec<Row>,
    pub(crate) opportunities: Vec<Row>,
    pub(crate) actionable: Vec<Row>,
    #[serde(skip)]
    pub(crate) trackers: Vec<Tracker>,
}

/// An entry, with private names taken out.
#[derive(Serialize)]
#[serde(transparent)]
pub(crate) struct Row {
    data: Value,
    #[serde(skip)]
    pub(crate) tracker: Tracker,
    #[serde(skip)]
    pub(crate) subject: String,
    #[serde(skip)]
    pub(crate) title: String,
    #[serde(skip)]
    pub(crate) remark: String,
}

/// The account without its private files, of which not even a warning may tell.
pub(crate) fn public_account(project: &Project) -> Account {
    let mut files: Vec<FileName> = project.candidate_files();
    files.retain(|file| !file.private);
    project.load(&files)
}

impl Retrospective {
    pub(crate) fn of(
        project: &Project,
        account: &Account,
        only: Option<Tracker>,
        since: Option<NaiveDate>,
        today: NaiveDate,
    ) -> Result<Self> {
        let history = History::of(project, account, since, today)?;
        let trackers = only.map_or_else(|| Tracker::ALL.to_vec(), |tracker| vec![tracker]);
        let editor = Editor { secrets: project.secrets(), trackers: &trackers };

        let mut logged = Vec::new();
        for record in history.logged(account) {
            logged.extend(editor.row(record, &record, record.heading())?);
        }
        let mut resolved = Vec::new();
        for record in history.resolved(account) {
            resolved.extend(editor.row(record, &record, record.heading())?);
        }
        let mut opportunities = Vec::new();
        for record in account.open().filter(|record| record.section == Some(Section::Opportunity)) {
            opportunities.extend(editor.row(record, &record, &submission(record))?);
        }
        let mut actionable = Vec::new();
        for item in Status::of(&account.ledgers, today, &Thresholds::default()).actionable {
            actionable.extend(editor.row(item.record, &item, item.flag.label)?);
        }
        let notes = history.notes.iter().map(|note| editor.public(note)).collect();
        Ok(Self {
            since: history.since,
            notes,
            logged,
            resolved,
            opportunities,
            actionable,
            trackers,
        })
    }
}

fn submission(record: Record) -> String {
    match record.filed_as() {
        Some(link) => format!("submitted: {link}"),
        None => "not submitted".to_owned(),
    }
}

/// Decides what of an entry goes in.
struct Editor<'a> {
    secrets: Secrets,
    trackers: &'a [Tracker],
}

impl Editor<'_> {
    /// `None` for another tracker's entry, and for a sibling's that has since become private.
    fn row(&self, record: Record, data: &impl Serialize, remark: &str) -> Result<Option<Row>> {
        let tracker = record.ledger.name.tracker;
        let subject = self.public(record.ledger.subject());
        let is_private = tracker == Tracker::Synergy && subject != record.ledger.subject();
        if is_private || !self.trackers.contains(&tracker) {
            return Ok(None);
        }
        let mut data = serde_json::to_value(data)?;
        self.redact(&mut data);
        Ok(Some(Row {
            data,
            tracker,
            subject,
            title: self.public(&record.title),
            remark: self.public(remark),
        }))
    }

    fn redact(&self, data: &mut Value) {
        match data {
            Value::String(text) => *text = self.public(text),
            Value::Object(members) => {
                for member in members.values_mut() {
                    self.redact(member);
                }
            }
            _ => {}
        }
    }

    fn public(&self, text: &str) -> String {
        // Looking costs far less than replacing.
        if self.secrets.forbid(text).is_ok() { text.to_owned() } else { self.secrets.redact(text) }
    }
}
