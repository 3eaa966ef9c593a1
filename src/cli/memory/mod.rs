//! `memory`.

mod args;

use std::io::IsTerminal;
use std::time::Duration;

use anyhow::Result;
use serde_json::json;

pub(super) use args::Memory;

use super::args::{Only, Preview, text_or_stdin};
use super::context::Context;
use super::entries::{Entries, row};
use super::output::{DIM, Exit, GOOD, Page, WARN, warn_unreadable};
use crate::base::error::{fail, stop};
use crate::base::text::{quote, shorten};
use crate::ledger::Record;
use crate::memory::{
    Candidate, Choice, Comparison, Generaliser, Given, Note, Plan, Subject, Supplied, SyncReport,
};
use crate::project::{Project, today};
use crate::rules::eligibility;
use crate::spec::{Mark, MemoryTool, Section, Tracker};
use args::{About, Change, Notes};

impl Notes {
    fn read(&self) -> Result<Supplied> {
        if !self.file.is_empty() {
            return Supplied::from_files(&self.project, &self.file);
        }
        let input = if std::io::stdin().is_terminal() {
            String::new()
        } else {
            text_or_stdin("-".to_owned())?
        };
        Supplied::from_input(
            &input,
            Given {
                title: self.note_title.clone(),
                permalink: self.permalink.clone(),
                checksum: self.checksum.clone(),
            },
        )
    }
}

impl Memory {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let project = context.project()?;
        match self {
            Self::Candidates { entry, only } => candidates(context, &project, entry, only),
            Self::Plan(change) => change.run(context, &project),
            Self::Mark { entry, notes, preview } => {
                mark(context, &project, &entry, &notes, preview)
            }
            Self::Compare { about, notes } => compare(context, &project, &about, &notes),
            Self::Search { subject } => {
                let searches = match subject {
                    Some(name) => vec![Subject::new(&project, Tracker::Upstream, &name).search()],
                    None => SyncReport::searches(&project.account_of(Some(Tracker::Upstream))),
                };
                context.out.print(&json!({ "searches": searches }), |page| {
                    searches.iter().for_each(|arguments| {
                        page.line(format!("{} {arguments}", MemoryTool::Search.name))
                    });
                })
            }
            Self::Sync(notes) => sync(context, &project, &notes),
        }
    }
}

fn subject_of(project: &Project, record: Record) -> Subject {
    Subject::new(project, record.ledger.name.tracker, record.ledger.subject())
}

fn candidates(
    context: &Context,
    project: &Project,
    entry: Option<String>,
    only: Only,
) -> Result<Exit> {
    let account = project.account_of(only.tracker);
    warn_unreadable(&account);
    let records: Vec<Record> = match entry {
        Some(entry) => vec![account.find(&entry)?],
        None => account.open().collect(),
    };
    let promoted = records.iter().filter(|record| record.has_mark(Mark::Promoted)).count();
    let generaliser = Generaliser::new(project);
    let list: Entries<Candidate> = Entries {
        entries: records.into_iter().filter_map(|record| generaliser.candidate(record)).collect(),
    };
    context.out.print(&list, |page| {
        for group in list.entries.chunk_by(|one, next| one.record.file() == next.record.file()) {
            page.heading(&group[0].subject);
            group[0].read.iter().for_each(|arguments| {
                page.styled(DIM, format!("{} {arguments}", MemoryTool::Read.name))
            });
            page.styled(DIM, format!("{} {}", MemoryTool::Search.name, group[0].search));
            for candidate in group {
                page.line(format!(
                    "{} ({})\n  {}",
                    candidate.record.id,
                    candidate.record.heading(),
                    candidate.draft
                ));
                candidate
                    .warnings
                    .iter()
                    .for_each(|warning| page.styled(WARN, format!("  warning: {warning}")));
            }
        }
        page.heading(format!("{} to promote, {promoted} promoted already.", list.entries.len()));
    })
}

impl Change {
    fn run(self, context: &Context, project: &Project) -> Result<Exit> {
        let generaliser = Generaliser::new(project);
        match self {
            Self::Promote { entry, text, notes } => {
                let account = project.account();
                let record = account.find(&entry)?;
                if eligibility(record).is_none() && !record.has_mark(Mark::Promoted)
                    || record.ledger.name.private
                {
                    let why = if record.ledger.name.private {
                        "it is private"
                    } else {
                        "the rules leave it out"
                    };
                    return Err(fail(
                        format!("{} is not promotable: {why}", quote(&record.title, 80)),
                        "`upkin memory candidates` lists those that are",
                    ));
                }
                let bullet =
                    generaliser.entry(record, &text.unwrap_or_else(|| generaliser.text(record)));
                project.secrets().forbid(&bullet)?;
                let subject = subject_of(project, record);
                let section =
                    record.section.or(subject.tracker.sections().next()).unwrap_or(Section::Bug);
                plan(context, &subject, &notes, |note| {
                    Ok(note.planner(subject.tracker, &notes.project)?.promote(
                        &[&generaliser.title(&record.title), &record.title],
                        section,
                        &bullet,
                    ))
                })
            }
            Self::Annotate { about, title, ending, link, notes } => plan(
                context,
                &Subject::new(project, about.tracker, &about.subject),
                &notes,
                |note| {
                    let link = link.as_deref().map(crate::memory::as_urls);
                    Ok(note.planner(about.tracker, &notes.project)?.annotate(
                        &[&generaliser.title(&title), &title],
                        ending,
                        link.as_deref(),
                        today()?,
                    ))
                },
            ),
            Self::Prune { about, title, notes } => plan(
                context,
                &Subject::new(project, about.tracker, &about.subject),
                &notes,
                |note| {
                    Ok(note
                        .planner(about.tracker, &notes.project)?
                        .prune(&[&generaliser.title(&title), &title]))
                },
            ),
        }
    }
}

fn plan(
    context: &Context,
    subject: &Subject,
    notes: &Notes,
    on_note: impl FnOnce(&Note) -> Result<Plan>,
) -> Result<Exit> {
    let supplied = notes.read()?;
    let mut warnings: Vec<String> = subject
        .legacy_warning()
        .into_iter()
        .chain(subject.stale_warning(&supplied.notes))
        .collect();
    let plan = match subject.choose(&supplied.notes, notes.chosen) {
        Choice::Note(note) => {
            warnings.extend(note.lacks_checksum().then(|| {
                "without a checksum, another writer's change can go unnoticed".to_owned()
            }));
            on_note(note)?
        }
        Choice::None if supplied.has_more => {
            return Err(stop(
                "none of these hits is the note, and the search has more",
                "pass its next page too",
            ));
        }
        Choice::None => Plan::NoNote,
        Choice::Ambiguous(notes) => Plan::ambiguous(&notes),
    };
    let mut data = json!(plan);
    data["warnings"] = json!(warnings);
    context.out.print(&data, |page| {
        warnings.iter().for_each(|warning| page.styled(WARN, format!("warning: {warning}")));
        write_plan(page, subject, &plan);
    })?;
    Ok(Exit::attention_if(matches!(plan, Plan::NoNote | Plan::Ambiguous { .. })))
}

fn write_plan(page: &mut Page, subject: &Subject, plan: &Plan) {
    match plan {
        Plan::Edit { arguments } => page.line(format!("{} {}", MemoryTool::Edit.name, escape_invisible(&arguments.to_string()))),
        Plan::AlreadyThere => page.line("Already there."),
        Plan::NoNote => page.line(format!("No note: enrich it first. Write a real note about {} in Basic Memory, then run this again.", subject.name)),
        Plan::NotInNote { titles } => {
            page.line("Not in the note.");
            page.list("It has", titles.clone());
        }
        Plan::Ambiguous { notes } => page.list("Ambiguous. Ask the user, then pass only that note, with --chosen", notes.iter().map(ToString::to_string)),
    }
}

/// A page drops invisible characters, and an anchor needs them.
fn escape_invisible(json: &str) -> String {
    let escape = |c: char| {
        c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect::<String>()
    };
    json.chars()
        .map(|c| if crate::base::text::is_invisible(c) { escape(c) } else { c.to_string() })
        .collect()
}

fn mark(
    context: &Context,
    project: &Project,
    entry: &str,
    notes: &Notes,
    preview: Preview,
) -> Result<Exit> {
    // A note's file lags an edit by a moment.
    let looks = if notes.file.is_empty() { 1 } else { 10 };
    let account = project.account();
    let record = account.find(entry)?;
    let (subject, title) =
        (subject_of(project, record), Generaliser::new(project).title(&record.title));
    for look in 1..=looks {
        match subject.choose(&notes.read()?.notes, notes.chosen) {
            Choice::Note(note) if note.confirms(subject.tracker, &[&title, &record.title]) => break,
            _ if look < looks => std::thread::sleep(Duration::from_millis(100)),
            _ => {
                return Err(stop(
                    format!("deferred: no note of {} holds {}", subject.name, quote(&title, 80)),
                    "report it and go on; do not retry in this run",
                ));
            }
        }
    }
    let mut writer = project.writer()?;
    let account = writer.project.account();
    let record = account.find(&record.id)?;
    if !record.has_mark(Mark::Promoted) {
        writer.put(&record.ledger.annotate(&record, Mark::Promoted, &today()?.to_string())?)?;
    }
    context.out.commit(writer, preview, json!({ "entry": record }), |page| {
        page.styled(GOOD, format!("Marked as promoted: {}", row(record)))
    })
}

fn compare(context: &Context, project: &Project, about: &About, notes: &Notes) -> Result<Exit> {
    let (subject, supplied) = (Subject::new(project, about.tracker, &about.subject), notes.read()?);
    let note = match subject.choose(&supplied.notes, notes.chosen) {
        Choice::Note(note) => note,
        other => {
            let plan = if let Choice::Ambiguous(notes) = other {
                Plan::ambiguous(&notes)
            } else {
                Plan::NoNote
            };
            return context
                .out
                .print(&plan, |page| write_plan(page, &subject, &plan))
                .map(|_| Exit::Attention);
        }
    };
    let account = project.account();
    let comparison = Comparison::of(project, &account, &subject, note);
    context.out.print(&comparison, |page| {
        page.heading(&note.permalink);
        page.list("In the note", comparison.in_note.iter().copied().map(row));
        page.list(
            "Promotable, and not in the note",
            comparison.to_promote.iter().copied().map(row),
        );
        page.list("Over, and can move to Resolved", comparison.to_prune.clone());
    })
}

fn sync(context: &Context, project: &Project, notes: &Notes) -> Result<Exit> {
    let (account, supplied) = (project.account_of(Some(Tracker::Upstream)), notes.read()?);
    warn_unreadable(&account);
    if supplied.has_more {
        return Err(stop("the search has more pages", "pass all of them, one after the other"));
    }
    let report = SyncReport::of(project, &account, &supplied.notes)?;
    context.out.print(&report, |page| {
        page.heading(format!("{} known in memory and not tracked here", report.untracked.len()));
        for known in &report.untracked {
            page.line(format!(
                "  {} ({}): {}",
                known.package,
                known.section,
                shorten(&known.text, 600)
            ));
        }
        page.list(
            "Cut short by the search: read these whole, and pass them too",
            report.to_read.clone(),
        );
        page.list("Tracked here, with no note to promote to", report.no_note.clone());
    })
}
