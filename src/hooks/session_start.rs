//! The nudge in a dormant repository, the reminder of a trend review, and news of upgrades.

use anyhow::Result;
use chrono::NaiveDate;

use super::places::state_folder;
use super::protocol::{Input, Reply};
use crate::base::text::{count, join, quote};
use crate::ledger::{Ledger, Record};
use crate::project::{Project, today};
use crate::recheck::upgrades::{self, Upgrade};
use crate::reports::digest::{DATA_NOTICE, review_reminder};
use crate::rules::{is_reviewed, review_sprint};
use crate::spec::{Flag, MAX_NUDGE_CHARS, NAME, Tracker, WorkflowId};

const MOST_PRESSING: usize = 3;
const UPGRADES_NAMED: usize = 2;

/// Flagged entries first, then the oldest.
type Urgency = (usize, NaiveDate);

/// What is kept of the files. Each is dropped once it is counted, since fresh memory costs as much as parsing.
#[derive(Default)]
struct Survey {
    /// `None` for a tracker that has no files.
    trackers: [Option<Tally>; Tracker::ALL.len()],
    pressing: Vec<(Urgency, String)>,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    open: usize,
    /// Whether some file has the review that was last called for.
    reviewed: bool,
}

pub(super) fn handle(input: &Input) -> Result<Option<Reply>> {
    let project = Project::discover(&input.folder())?;
    let files = project.candidate_files();
    if files.is_empty() {
        return Ok(None);
    }
    let sprint = project.sprint();
    let dormant = project.is_dormant(today()?);
    let mut survey = Survey::default();
    // An active repository that keeps no sprints needs no file read.
    if dormant || review_sprint(sprint).is_some() {
        for file in &files {
            // `status` and `check` tell of a file that cannot be read; a nudge need not.
            if let Ok(Some((ledger, _))) = project.parse_ledger(file)
                && ledger.is_tracking_file()
            {
                survey.add(&ledger, sprint);
            }
        }
    }
    let mut news = Vec::new();
    if dormant {
        news.extend(survey.counts());
    }
    news.extend(review_reminder(&survey.unreviewed(), sprint));
    let upgrades = upgrades::unmentioned(&project, &files, || state_folder().join("locks"));
    news.extend(upgraded(&upgrades.unwrap_or_default()));
    if news.is_empty() {
        return Ok(None);
    }
    let line = format!("{NAME}: {}", join(news, " "));
    let mut for_model = line.clone();
    if dormant {
        survey.append_pressing(&mut for_model);
    }
    Ok(Some(Reply { event: "SessionStart", for_model, for_user: Some(line) }))
}

impl Survey {
    fn add(&mut self, ledger: &Ledger, sprint: u32) {
        let tally = self.trackers[ledger.name.tracker as usize].get_or_insert_default();
        tally.reviewed |= is_reviewed(ledger, sprint);
        tally.open += ledger.open().count();
        for record in ledger.open() {
            self.rank(record);
        }
    }

    fn rank(&mut self, record: Record) {
        let flag = Flag::all().find(|flag| record.meets(flag.when));
        let urgency = (
            flag.map_or(usize::MAX, |flag| flag as usize),
            record.date().unwrap_or(NaiveDate::MAX),
        );
        let place = self.pressing.partition_point(|(other, _)| *other <= urgency);
        if place < MOST_PRESSING {
            let title = quote(&record.title, 70);
            let subject = quote(record.ledger.subject(), 40);
            let why = flag.map(|flag| format!(", {}", flag.key)).unwrap_or_default();
            self.pressing.insert(place, (urgency, format!("{title} ({subject}{why})")));
            self.pressing.truncate(MOST_PRESSING);
        }
    }

    fn tallies(&self) -> impl Iterator<Item = (Tracker, Tally)> {
        Tracker::all().zip(self.trackers).filter_map(|(tracker, tally)| Some((tracker, tally?)))
    }

    fn unreviewed(&self) -> Vec<Tracker> {
        self.tallies().filter(|(_, tally)| !tally.reviewed).map(|(tracker, _)| tracker).collect()
    }

    fn counts(&self) -> Option<String> {
        let mut counts = Vec::new();
        for (tracker, tally) in self.tallies().filter(|(_, tally)| tally.open > 0) {
            let entries = count(tally.open, &format!("open {} entry", tracker.name));
            let workflow = WorkflowId::ReviewFriction.name;
            counts.push(format!("{entries} (/{} {workflow})", tracker.skill.name));
        }
        if counts.is_empty() {
            return None;
        }
        Some(format!("This dormant repository has {}.", join(counts, " and ")))
    }

    /// As many as the nudge has room for.
    fn append_pressing(&self, nudge: &mut String) {
        let mut lead = format!(" {DATA_NOTICE} Most pressing:");
        for (_, entry) in &self.pressing {
            let item = format!("{lead}\n- {entry}");
            if nudge.chars().count() + item.chars().count() > MAX_NUDGE_CHARS {
                return;
            }
            *nudge += &item;
            lead.clear();
        }
    }
}

fn upgraded(upgrades: &[Upgrade]) -> Option<String> {
    if upgrades.is_empty() {
        return None;
    }
    let mut named = Vec::new();
    for upgrade in upgrades.iter().take(UPGRADES_NAMED) {
        named.push(quote(&format!("{} {}", upgrade.package, upgrade.versions), 45));
    }
    if upgrades.len() > UPGRADES_NAMED {
        named.push(format!("{} more", upgrades.len() - UPGRADES_NAMED));
    }
    let entries = count(upgrades.iter().map(|upgrade| upgrade.entries).sum(), "open entry");
    let workflow = WorkflowId::Recheck;
    Some(format!(
        "Upgraded: {}, which may fix {entries} (/{} {}).",
        join(named, ", "),
        workflow.skill.name,
        workflow.name
    ))
}
