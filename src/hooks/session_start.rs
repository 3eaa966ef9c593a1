//! The nudge in a dormant repository, and the reminder of a trend review.

use anyhow::Result;

use super::{Input, Reply};
use crate::ledger::{Ledger, Record};
use crate::project::{Project, today};
use crate::review::{is_review_sprint, reviews_due};
use crate::spec::{Flag, MAX_NUDGE_CHARS, NAME, Tracker};
use crate::text::{count, join, quote};
use crate::tracking::digest::{DATA_NOTICE, review_reminder};

pub(super) fn handle(input: &Input) -> Result<Option<Reply>> {
    let project = Project::discover(&input.folder())?;
    let files = project.tracking_files();
    if files.is_empty() {
        return Ok(None);
    }
    let (sprint, dormant) = (project.sprint(), project.is_dormant(today()?));
    if !dormant && !is_review_sprint(sprint) {
        return Ok(None);
    }
    let account = project.load(&files);
    let open: Vec<Record> = account.open().filter(|_| dormant).collect();
    let mut news = Vec::new();
    news.extend(open_entries(&account.ledgers).filter(|_| dormant));
    news.extend(review_reminder(&reviews_due(&account.ledgers, sprint), sprint));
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
