//! The nudge in a dormant repository, the reminder of a trend review, and news of upgrades.

use anyhow::Result;
use chrono::NaiveDate;

use super::places::state_folder;
use super::protocol::{Input, Reply};
use crate::base::text::{count, join, quote};
use crate::ledger::Ledger;
use crate::project::{Project, today};
use crate::recheck::upgrades::{self, Upgrade};
use crate::reports::digest::{DATA_NOTICE, review_reminder};
use crate::rules::{is_review_sprint, is_reviewed};
use crate::spec::{Flag, MAX_NUDGE_CHARS, NAME, Tracker, WorkflowId};

const MOST_PRESSING: usize = 3;

/// Flagged entries first, then the oldest.
type Urgency = (usize, NaiveDate);

/// What is kept of the files. Each is dropped once it is counted, since fresh memory costs as much as parsing.
#[derive(Default)]
struct Survey {
    /// For each tracker that has files: how many entries are open, and whether this sprint is reviewed.
    trackers: [Option<(usize, bool)>; Tracker::ALL.len()],
    pressing: Vec<(Urgency, String)>,
}

pub(super) fn handle(input: &Input) -> Result<Option<Reply>> {
    let project = Project::discover(&input.folder())?;
    let files = project.candidate_files();
    if files.is_empty() {
        return Ok(None);
    }
    let (sprint, dormant) = (project.sprint(), project.is_dormant(today()?));
    let mut survey = Survey::default();
    // An active repository seldom needs its files read.
    for file in files.iter().filter(|_| dormant || is_review_sprint(sprint)) {
        project.ledger(file).iter().flatten().for_each(|ledger| survey.add(ledger, sprint));
    }
    let due: Vec<Tracker> = survey
        .each()
        .filter(|(_, _, reviewed)| is_review_sprint(sprint) && !reviewed)
        .map(|(tracker, ..)| tracker)
        .collect();
    let upgrades = upgrades::unmentioned(&project, &files, || state_folder().join("locks"));
    let news = [
        survey.counts().filter(|_| dormant),
        review_reminder(&due, sprint),
        upgraded(&upgrades.unwrap_or_default()),
    ];
    if news.iter().all(Option::is_none) {
        return Ok(None);
    }
    let line = format!("{NAME}: {}", join(news.iter().flatten(), " "));
    let mut for_model = line.clone();
    for (index, (_, entry)) in survey.pressing.iter().filter(|_| dormant).enumerate() {
        let item = if index == 0 {
            format!(" {DATA_NOTICE} Most pressing:\n- {entry}")
        } else {
            format!("\n- {entry}")
        };
        if for_model.chars().chain(item.chars()).count() > MAX_NUDGE_CHARS {
            break;
        }
        for_model += &item;
    }
    Ok(Some(Reply { event: "SessionStart", for_model, for_user: Some(line) }))
}

impl Survey {
    fn add(&mut self, ledger: &Ledger, sprint: u32) {
        let (open, reviewed) = self.trackers[ledger.name.tracker as usize].get_or_insert_default();
        *reviewed |= is_reviewed(ledger, sprint);
        for record in ledger.open() {
            *open += 1;
            let flag = Flag::all().find(|flag| record.meets(flag.when));
            let urgency = (
                flag.map_or(usize::MAX, |flag| flag as usize),
                record.date().unwrap_or(NaiveDate::MAX),
            );
            let place = self.pressing.partition_point(|(other, _)| *other <= urgency);
            if place < MOST_PRESSING {
                let why = flag.map(|flag| format!(", {}", flag.key)).unwrap_or_default();
                self.pressing.insert(
                    place,
                    (
                        urgency,
                        format!(
                            "{} ({}{why})",
                            quote(&record.title, 70),
                            quote(ledger.subject(), 40)
                        ),
                    ),
                );
                self.pressing.truncate(MOST_PRESSING);
            }
        }
    }

    fn each(&self) -> impl Iterator<Item = (Tracker, usize, bool)> {
        Tracker::all()
            .zip(self.trackers)
            .filter_map(|(tracker, seen)| seen.map(|(open, reviewed)| (tracker, open, reviewed)))
    }

    fn counts(&self) -> Option<String> {
        let counts = self.each().filter(|(_, open, _)| *open > 0).map(|(tracker, open, _)| {
            format!(
                "{} (/{} {})",
                count(open, &format!("open {} entry", tracker.name)),
                tracker.skill.name,
                WorkflowId::ReviewFriction.name
            )
        });
        Some(join(counts, " and "))
            .filter(|counts| !counts.is_empty())
            .map(|counts| format!("This dormant repository has {counts}."))
    }
}

fn upgraded(upgrades: &[Upgrade]) -> Option<String> {
    let named = upgrades
        .iter()
        .take(2)
        .map(|upgrade| quote(&format!("{} {}", upgrade.package, upgrade.versions), 45));
    let more = (upgrades.len() > 2).then(|| format!("{} more", upgrades.len() - 2));
    let entries = count(upgrades.iter().map(|upgrade| upgrade.entries).sum(), "open entry");
    let workflow = WorkflowId::Recheck;
    (!upgrades.is_empty()).then(|| {
        format!(
            "Upgraded: {}, which may fix {entries} (/{} {}).",
            join(named.chain(more), ", "),
            workflow.skill.name,
            workflow.name
        )
    })
}
