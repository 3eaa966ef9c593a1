//! The nudge in a dormant repository, and the reminder of a trend review.

use anyhow::Result;

use super::{Input, Reply, state_folder};
use crate::ledger::{Ledger, Record};
use crate::project::{Project, today};
use crate::recheck::upgrades::{self, Upgrade};
use crate::review::{is_review_sprint, reviews_due};
use crate::spec::{Flag, MAX_NUDGE_CHARS, NAME, Tracker, WorkflowId};
use crate::text::{count, join, quote};
use crate::tracking::digest::{DATA_NOTICE, review_reminder};

pub(super) fn handle(input: &Input) -> Result<Option<Reply>> {
    let project = Project::discover(&input.folder())?;
    let files = project.tracking_files();
    if files.is_empty() {
        return Ok(None);
    }
    let (sprint, dormant) = (project.sprint(), project.is_dormant(today()?));
    // The parse is most of this hook's time, and an active repository seldom needs it.
    let account = project.load(files.iter().filter(|_| dormant || is_review_sprint(sprint)));
    let upgrades = upgrades::unmentioned(&project, &files, || state_folder().join("locks"))
        .unwrap_or_default();
    let open: Vec<Record> = account.open().filter(|_| dormant).collect();
    let mut news = Vec::new();
    news.extend(open_entries(&account.ledgers).filter(|_| dormant));
    news.extend(review_reminder(&reviews_due(&account.ledgers, sprint), sprint));
    news.extend(upgraded(&upgrades));
    if news.is_empty() {
        return Ok(None);
    }
    let line = format!("{NAME}: {}", news.join(" "));
    Ok(Some(Reply {
        event: "SessionStart",
        for_model: with_most_pressing(&line, open),
        for_user: Some(line),
    }))
}

fn open_entries(ledgers: &[Ledger]) -> Option<String> {
    let of_tracker = |tracker: Tracker| {
        let open = ledgers
            .iter()
            .filter(|ledger| ledger.name.tracker == tracker)
            .flat_map(Ledger::open)
            .count();
        (open > 0).then(|| {
            format!(
                "{} (/{} review)",
                count(open, &format!("open {} entry", tracker.name)),
                tracker.skill.name
            )
        })
    };
    let counts = join(Tracker::all().filter_map(of_tracker), " and ");
    (!counts.is_empty()).then(|| format!("This dormant repository has {counts}."))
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

/// Adds as many entries as fit: flagged ones first, then the oldest.
fn with_most_pressing(line: &str, mut open: Vec<Record>) -> String {
    let flag = |record: &Record| Flag::all().find(|flag| record.meets(flag.when));
    open.sort_by_cached_key(|record| {
        (flag(record).is_none(), flag(record), record.date().is_none(), record.date())
    });
    let mut text = line.to_owned();
    for (index, record) in open.iter().take(3).enumerate() {
        let lead =
            if index == 0 { format!(" {DATA_NOTICE} Most pressing:") } else { String::new() };
        let why = flag(record).map(|flag| format!(", {}", flag.key)).unwrap_or_default();
        let item = format!(
            "{lead}\n- {} ({}{why})",
            quote(&record.title, 70),
            quote(record.ledger.subject(), 40)
        );
        if text.chars().chain(item.chars()).count() > MAX_NUDGE_CHARS {
            break;
        }
        text += &item;
    }
    text
}
