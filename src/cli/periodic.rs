//! `trend` and `retro`.

use anyhow::Result;
use chrono::NaiveDate;
use clap::Args;
use serde_json::json;

use super::args::{Only, Preview, text_or_stdin};
use super::context::Context;
use super::entries::row;
use super::output::{DIM, Exit, GOOD, Page, warn_unreadable};
use crate::base::error::{fail, stop};
use crate::base::text::{count, one_of, quote};
use crate::ledger::{Ledger, Record};
use crate::markdown::inline;
use crate::project::today;
use crate::reports::retro::History;
use crate::reports::trend::{self, Outcome, Review};
use crate::rules::{Calendar, Status};
use crate::siblings::missing_reciprocal;
use crate::spec::{DORMANT_FACTOR, Field, Section, Thresholds, Tracker};

#[derive(Args)]
pub(super) struct Trend {
    /// Only this package's or sibling's file
    subject: Option<String>,
    #[command(flatten)]
    only: Only,
    /// Write the review into each file, and delete emptied files of packages that are no vendors
    #[arg(long, requires = "themes")]
    record: bool,
    /// What the open entries have in common; `-` reads standard input
    #[arg(long, requires = "record", allow_hyphen_values = true)]
    themes: Option<String>,
    /// Recommend closing this entry. It is not removed
    #[arg(long, value_name = "ENTRY", requires = "record")]
    close: Vec<String>,
    #[command(flatten)]
    preview: Preview,
}

impl Trend {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let themes = self.themes.map(text_or_stdin).transpose()?;
        let (project, today) = (context.project()?, today()?);
        let writer = self.record.then(|| project.writer()).transpose()?;
        let mut account = project.account_of(self.only.tracker);
        warn_unreadable(&account);
        if let Some(subject) = &self.subject {
            let hint = one_of(subject, account.ledgers.iter().map(Ledger::subject));
            account
                .ledgers
                .retain(|ledger| ledger.name.is_for(subject) || ledger.name.path == *subject);
            if account.ledgers.is_empty() {
                return Err(fail(
                    format!("there is no tracking file for {}", quote(subject, 60)),
                    hint,
                ));
            }
        }
        let (sprint, calendar) =
            (project.sprint(), Calendar::new(today, project.is_dormant(today)));
        if let Some((mut writer, themes)) = writer.zip(themes) {
            let closing: Vec<Record> =
                self.close.iter().map(|entry| account.find(entry)).collect::<Result<_>>()?;
            let review = Review { calendar: &calendar, sprint, themes: &themes, closing: &closing };
            let record = |ledger: &Ledger| {
                Ok((ledger.name.path.clone(), review.record(&mut writer, ledger)?))
            };
            let outcomes: Vec<(String, Outcome)> =
                account.ledgers.iter().map(record).collect::<Result<_>>()?;
            if outcomes.iter().all(|(_, outcome)| *outcome == Outcome::AlreadyRecorded) {
                return Err(stop(
                    "no file is left without today's review",
                    "to change a recorded review, edit its text in the file",
                ));
            }
            let files: Vec<_> = outcomes
                .iter()
                .map(|(file, outcome)| json!({ "file": file, "outcome": outcome }))
                .collect();
            return context.out.commit(
                writer,
                self.preview,
                json!({ "sprint": sprint, "files": files }),
                |page| {
                    for (file, outcome) in &outcomes {
                        match outcome {
                            Outcome::Recorded => page.styled(
                                GOOD,
                                format!("Recorded the review of sprint {sprint} in {file}"),
                            ),
                            Outcome::AlreadyRecorded => {
                                page.styled(DIM, format!("{file} has today's review already"))
                            }
                            Outcome::DeletedEmptyFile => {
                                page.line(format!("Deleted {file}, which has no entries"))
                            }
                        }
                    }
                },
            );
        }

        let mut findings = trend::findings(&account, &calendar);
        findings.append(&mut missing_reciprocal(&project, &account));
        context.out.print(
            &json!({ "sprint": sprint, "dormant": calendar.dormant, "findings": findings }),
            |page| {
                page.heading(format!(
                    "Trend review of sprint {sprint}: {}",
                    count(findings.len(), "finding")
                ));
                if calendar.dormant {
                page.styled(DIM, format!("The repository is dormant, so the limits are {DORMANT_FACTOR} times those of other reports."));
            }
            for ledger in &account.ledgers {
                let reviewed = ledger.last_review().map_or_else(
                        || "never reviewed".to_owned(),
                        |date| format!("last reviewed {date}"),
                    );
                    page.line(format!(
                        "  {} ({}): {} open, {reviewed}",
                        ledger.subject(),
                        ledger.name.path,
                        ledger.open().count()
                    ));
                }
                for group in findings.chunk_by(|one, next| one.kind == next.kind) {
                    let rows = group
                        .iter()
                        .map(|finding| format!("{}\n{}", row(finding.record), finding.reason));
                    page.list(format!("{}: {}", group[0].kind, group[0].advice), rows);
                }
            },
        )
    }
}

#[derive(Args)]
pub(super) struct Retro {
    /// Instead of the last retrospective
    #[arg(long, value_name = "YYYY-MM-DD")]
    since: Option<NaiveDate>,
    #[command(flatten)]
    only: Only,
}

impl Retro {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let (project, today) = (context.project()?, today()?);
        let mut account = project.account();
        // A retrospective may be committed.
        account.ledgers.retain(|ledger| !ledger.name.private);
        account.guessed.clear();
        account.unreadable.retain(|problem| {
            crate::ledger::FileName::parse(&problem.file).is_some_and(|file| !file.private)
        });
        warn_unreadable(&account);
        let history = History::of(&project, &account, self.since, today)?;
        let wanted = |record: &Record| {
            self.only.tracker.is_none_or(|tracker| record.ledger.name.tracker == tracker)
        };
        let [logged, resolved] = [history.logged(&account), history.resolved(&account)]
            .map(|records| records.into_iter().filter(wanted).collect::<Vec<_>>());
        let mut status = Status::of(&account.ledgers, today, &Thresholds::default());
        status.actionable.retain(|item| wanted(&item.record));
        let opportunities: Vec<Record> = account
            .open()
            .filter(|record| record.section == Some(Section::Opportunity))
            .filter(wanted)
            .collect();
        let data = json!({
            "since": history.since, "notes": history.notes, "logged": logged, "resolved": resolved,
            "opportunities": opportunities, "actionable": status.actionable,
        });
        context.out.print(&data, |page| {
            page.styled(DIM, history.notes.join(" "));
            for tracker in Tracker::all()
                .filter(|tracker| self.only.tracker.is_none_or(|only| only == *tracker))
            {
                let (initial, rest) = tracker.name.split_at(1);
                page.heading(format!("## {}{rest} observations", initial.to_uppercase()));
                let by_section = |record: &Record<'_>| record.heading().to_owned();
                let submission = |record: &Record<'_>| match record
                    .value(Field::Link)
                    .filter(|_| record.is_filed())
                {
                    Some(link) => format!("submitted: {link}"),
                    None => "not submitted".to_owned(),
                };
                bullets(
                    page,
                    tracker,
                    "Logged",
                    logged.iter().map(|record| (*record, by_section(record))),
                );
                bullets(
                    page,
                    tracker,
                    "Resolved",
                    resolved.iter().map(|record| (*record, by_section(record))),
                );
                if tracker == Tracker::Upstream {
                    bullets(
                        page,
                        tracker,
                        "Opportunities",
                        opportunities.iter().map(|record| (*record, submission(record))),
                    );
                }
                bullets(
                    page,
                    tracker,
                    "To act on",
                    status.actionable.iter().map(|item| (item.record, item.flag.label.to_owned())),
                );
            }
        })
    }
}

fn bullets<'a>(
    page: &mut Page,
    tracker: Tracker,
    heading: &str,
    items: impl Iterator<Item = (Record<'a>, String)>,
) {
    let bullet = |(record, remark): (Record, String)| {
        format!(
            "\n- {}: {} ({remark})",
            record.ledger.subject(),
            inline::escape_title(&record.title)
        )
    };
    let list: String =
        items.filter(|(record, _)| record.ledger.name.tracker == tracker).map(bullet).collect();
    page.heading(format!("### {heading}"));
    page.line(if list.is_empty() { "\nNone." } else { &list });
}
