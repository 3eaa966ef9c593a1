//! `recheck`.

use anyhow::Result;
use clap::Args;
use serde::Serialize;
use serde_json::json;

use super::args::Preview;
use super::context::Context;
use super::entries::row;
use super::output::{Exit, GOOD, WARN, warn_unreadable};
use super::vendor::write_evidence;
use crate::base::error::fail;
use crate::base::text::{count, quote};
use crate::evidence::{Confidence, Quote};
use crate::ledger::Record;
use crate::project::Locked;
use crate::recheck::online::{self, State};
use crate::recheck::{self, Moved};
use crate::spec::{Field, Tracker};

#[derive(Args)]
pub(super) struct Recheck {
    /// Also ask `gh` for the state of linked issues and pull requests
    #[arg(long)]
    online: bool,
    /// Record that this entry holds in the version locked now, which silences it until the next upgrade
    #[arg(long, value_name = "ENTRY", conflicts_with = "online")]
    still_broken: Option<String>,
    #[command(flatten)]
    preview: Preview,
}

#[derive(Serialize)]
struct Suspect<'a> {
    #[serde(flatten)]
    record: Record<'a>,
    #[serde(flatten)]
    moved: Option<Moved<'a>>,
    gone: bool,
    confidence: Option<Confidence>,
    evidence: Vec<Quote>,
    links: Vec<LinkState>,
}

#[derive(Serialize)]
struct LinkState {
    link: String,
    state: State,
}

impl Recheck {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        if let Some(entry) = &self.still_broken {
            return confirm(context, entry, self.preview);
        }
        let project = context.project()?;
        let (account, locked) =
            (project.account_of(Some(Tracker::Upstream)), Locked::read(&project));
        warn_unreadable(&account);
        let mut moved = recheck::moved(&project, &account, &locked).into_iter().peekable();
        let answers =
            if self.online { online::ask(account.open()) } else { online::Answers::default() };
        let mut suspects = Vec::new();
        for record in account.open() {
            let moved = moved.next_if(|moved| std::ptr::eq(moved.record.entry, record.entry));
            let asked = if self.online { online::links(record) } else { Vec::new() };
            let links: Vec<LinkState> = asked
                .iter()
                .filter_map(|link| {
                    Some(LinkState { link: link.to_string(), state: *answers.states.get(link)? })
                })
                .collect();
            if moved.is_some() || links.iter().any(|link| link.state != State::Open) {
                let (confidence, evidence) = moved
                    .as_ref()
                    .and_then(|moved| recheck::evidence(&project, moved))
                    .map(|ranked| (ranked.confidence, ranked.evidence))
                    .unzip();
                let gone = moved.as_ref().is_some_and(|moved| moved.to.is_empty());
                suspects.push(Suspect {
                    record,
                    moved,
                    gone,
                    confidence,
                    evidence: evidence.unwrap_or_default(),
                    links,
                });
            }
        }
        let mut notes = [locked.unreadable, answers.notes].concat();
        notes.extend(
            (locked.files == 0 && account.open().next().is_some())
                .then(|| "there is no lock file to compare versions with".to_owned()),
        );
        context.out.print(&json!({ "entries": suspects, "notes": notes }), |page| {
            page.heading(format!("{} worth another look", count(suspects.len(), "entry")));
            for suspect in &suspects {
                page.line(format!("  {}", row(suspect.record)));
                if let Some(moved) = &suspect.moved {
                    let changelog = suspect.confidence.map(|confidence| {
                        format!("; by the changelog, the chance of a fix is {}", confidence.name())
                    });
                    page.line(format!("    {}{}", moved.change(), changelog.unwrap_or_default()));
                }
                write_evidence(page, &suspect.evidence);
                suspect.links.iter().for_each(|LinkState { link, state }| {
                    page.line(format!("    {link}: {}", state.meaning()))
                });
            }
            notes.iter().for_each(|note| page.styled(WARN, format!("note: {note}")));
        })
    }
}

fn confirm(context: &Context, entry: &str, preview: Preview) -> Result<Exit> {
    let mut writer = context.project()?.writer()?;
    let (account, locked) =
        (writer.project.account_of(Some(Tracker::Upstream)), Locked::read(&writer.project));
    let record = account.find(entry)?;
    let is_gone = || {
        recheck::moved(&writer.project, &account, &locked)
            .iter()
            .any(|moved| moved.record.id == record.id)
    };
    let versions = locked
        .of(&record.ledger.name)
        .map(|(_, versions)| versions.clone())
        .or_else(|| is_gone().then(Default::default))
        .ok_or_else(|| {
            let hint = locked
                .unreadable
                .first()
                .map_or("only a locked dependency has a version to confirm", String::as_str);
            fail(format!("no lock file has {}", quote(record.ledger.subject(), 60)), hint)
        })?;
    writer.put(&record.ledger.set(&record, Field::LockedVersion, &versions.to_string())?)?;
    context.out.commit(writer, preview, json!({ "entry": record, "versions": versions }), |page| {
        page.styled(GOOD, format!("Confirmed at {versions}: {}", row(record)));
    })
}
