//! `merge`.

use anyhow::Result;
use clap::Subcommand;
use serde_json::{Value, json};

use super::args::{Brief, Preview, table_parser};
use super::context::Context;
use super::output::{DIM, Exit, GOOD, Page, WARN, bounded};
use crate::base::text::{count, join, quote};
use crate::fork::{self, Analysis, Item, OneSided, Standing, Triage};
use crate::project::plumbing::{Repository, short};
use crate::spec::Decision;

#[derive(Subcommand)]
pub(super) enum Merge {
    /// Show how the fork and its upstream have diverged
    Analyze {
        /// A branch, tag or remote, instead of the default branch of `upstream` or `origin`
        #[arg(value_name = "REF")]
        revision: Option<String>,
        /// Fetch the remote first
        #[arg(long)]
        fetch: bool,
    },
    /// Write a todo for each file that both sides changed, or refresh those that went stale
    Plan {
        /// As for `analyze`
        #[arg(value_name = "REF")]
        revision: Option<String>,
        /// What the fork must keep. Needed the first time
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
        principle: Option<String>,
        #[command(flatten)]
        preview: Preview,
    },
    /// Show what is decided, open and stale
    Status(Brief),
    /// Record the decision on a file or a group
    Decide {
        /// A file, its todo, a group or a folder
        path: String,
        /// What to do with it
        #[arg(ignore_case = true, value_parser = table_parser(Decision::ALL, |decision| (decision.key, decision.meaning)))]
        decision: Decision,
        /// Why; for a merge, how
        #[arg(long, allow_hyphen_values = true)]
        note: Option<String>,
        #[command(flatten)]
        preview: Preview,
    },
    /// Make a backup branch, and start the decided merge on a working branch
    Apply(Preview),
    /// Verify the merge, commit it, and fast-forward the original branch. Never pushes
    Finish {
        /// Take this file as it is now, although no decision calls for that
        #[arg(long, value_name = "PATH")]
        include: Vec<String>,
        /// The commit message's first line, instead of one that starts with "Merge"
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
        subject: Option<String>,
        #[command(flatten)]
        preview: Preview,
    },
    /// Return to the state before the plan. Todos and edits are saved in the git folder
    Abort {
        /// Undo only `apply`, and keep the todos
        #[arg(long)]
        keep_plan: bool,
        #[command(flatten)]
        preview: Preview,
    },
}

impl Merge {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let brief = if let Self::Status(brief) = self { brief } else { Brief { brief: false } };
        context.guard(
            brief,
            context.project().and_then(|project| self.run_in(context, &project.old_repository()?)),
        )
    }

    fn run_in(self, context: &Context, repository: &Repository) -> Result<Exit> {
        // A path is read from the current folder, or else from the top, as the reports give it.
        let from_top = |path: &String| {
            let here = std::path::absolute(context.directory.join(path)).unwrap_or_default();
            let relative = repository.top.relative(&here);
            relative
                .filter(|_| here.exists() || path.starts_with("./") || path.starts_with("../"))
                .unwrap_or_else(|| path.clone())
        };
        match self {
            Self::Status(brief) => status(context, repository, brief),
            Self::Analyze { revision, fetch } => {
                let analysis = Analysis::of_head(repository, revision.as_deref(), fetch)?;
                context.out.print(&analysis, |page| write_analysis(page, &analysis))
            }
            Self::Plan { revision, principle, preview } => {
                let mut writer = repository.top.writer()?;
                let (triage, remember) =
                    fork::plan(repository, &mut writer, revision.as_deref(), principle.as_deref())?;
                context.out.commit(writer, preview, progress(&triage), |page| {
                    write_triage(page, &triage, usize::MAX)
                })?;
                if preview.dry_run { Ok(Exit::Done) } else { remember().map(|()| Exit::Done) }
            }
            Self::Decide { path, decision, note, preview } => {
                let mut writer = repository.top.writer()?;
                let (triage, paths) = fork::decide(
                    repository,
                    &mut writer,
                    &from_top(&path),
                    decision,
                    note.as_deref(),
                )?;
                context.out.commit(writer, preview, progress(&triage), |page| {
                    paths
                        .iter()
                        .for_each(|path| page.styled(GOOD, format!("{}: {path}", decision.key)));
                    page.line(headline(&triage));
                })
            }
            Self::Apply(preview) => apply(context, repository, preview),
            Self::Finish { include, subject, preview } => {
                let included: Vec<String> = include.iter().map(from_top).collect();
                let finished = fork::finish(
                    repository,
                    repository.top.writer()?,
                    &included,
                    subject.as_deref(),
                    preview.dry_run,
                )?;
                context.out.print(&finished, |page| {
                    page.line(format!("{}\n{}", finished.message, finished.summary));
                    page.list(
                        "Untracked, and so left out unless given to --include",
                        bounded(finished.untracked.clone()),
                    );
                    page.heading(match &finished.commit {
                        Some(commit) => format!(
                            "Merged into {} as {}. Nothing is pushed. The state before is on {}.",
                            finished.branch,
                            short(commit),
                            finished.backup_branch
                        ),
                        None => format!("The merge is ready for {}.", finished.branch),
                    });
                })
            }
            Self::Abort { keep_plan, preview } => {
                let _lock = repository.top.writer()?;
                let aborted = fork::abort(repository, keep_plan, preview.dry_run)?;
                context.out.print(&aborted, |page| {
                    let [done, back, removed] = if preview.dry_run {
                        ["Would abort.", "Would go back to", "Would remove"]
                    } else {
                        ["Aborted.", "Back on", "Removed"]
                    };
                    page.line(if aborted.was_planned { done } else { "No merge is in progress." });
                    aborted.branch.iter().for_each(|branch| page.line(format!("{back} {branch}.")));
                    aborted.kept_branch.iter().for_each(|branch| {
                        page.line(format!("Kept {branch}, which has commits of its own."))
                    });
                    aborted.saved_in.iter().for_each(|folder| {
                        page.line(format!("Your notes and edits are saved in {}", folder.display()))
                    });
                    page.list(removed, bounded(aborted.todos.clone()));
                })
            }
        }
    }
}

fn apply(context: &Context, repository: &Repository, preview: Preview) -> Result<Exit> {
    let _lock = repository.top.writer()?;
    let done = fork::apply(repository, preview.dry_run)?;
    context.out.print(&done, |page| {
        match &done.diff {
            Some(diff) => page.diff(diff),
            None => page.styled(
                GOOD,
                format!(
                    "The merge is on {}, not yet committed. The backup is {}.",
                    done.applied.working_branch, done.applied.backup_branch
                ),
            ),
        }
        page.list(
            "Conflicts to edit; the fork's side comes first in each",
            done.conflicts.iter().map(|file| format!("{} ({})", file.path, file.how)),
        );
        page.list(
            "Merged cleanly, to check",
            bounded(
                done.merged.iter().map(|file| format!("{} ({})", file.path, file.how)).collect(),
            ),
        );
        page.list(
            "To regenerate",
            done.regenerate.iter().map(|file| format!("{} ({})", file.path, file.how)),
        );
    })
}

fn status(context: &Context, repository: &Repository, brief: Brief) -> Result<Exit> {
    match Triage::read(repository)? {
        Some(triage) => context.out.print(&progress(&triage), |page| {
            write_triage(page, &triage, if brief.brief { 15 } else { usize::MAX })
        }),
        None => context
            .out
            .print(&json!({ "planned": false }), |page| page.line("No merge is in progress.")),
    }
}

fn decided(triage: &Triage) -> usize {
    triage
        .analysis
        .both_changed
        .iter()
        .filter(|item| matches!(triage.standing(item), Standing::Decided(_)))
        .count()
}

fn headline(triage: &Triage) -> String {
    format!("{} of {} decided", decided(triage), triage.analysis.both_changed.len())
}

fn progress(triage: &Triage) -> Value {
    let items = &triage.analysis.both_changed;
    let file = |item: &Item| json!({ "path": item.path, "group": item.group, "conflict": item.conflict, "standing": triage.standing(item).name(), "todo": triage.todo_file(item) });
    json!({
        "planned": triage.analysis.behind > 0, "applied": triage.applied.is_some(), "upstream": triage.analysis.upstream, "principle": triage.principle,
        "decided": decided(triage), "total": items.len(), "files": items.iter().map(file).collect::<Vec<_>>(),
    })
}

fn write_triage(page: &mut Page, triage: &Triage, most: usize) {
    let analysis = &triage.analysis;
    if analysis.behind == 0 {
        return page.line(format!("Already up to date with {}.", analysis.upstream));
    }
    page.heading(format!("Merging {}: {}", analysis.upstream, headline(triage)));
    page.line(format!("Principle: {}", quote(&triage.principle, 300)));
    let items = &analysis.both_changed[..analysis.both_changed.len().min(most)];
    for group in items.chunk_by(|one, next| one.group == next.group) {
        let row = |item: &Item| {
            format!(
                "{}: {} ({}) {}",
                triage.standing(item).name(),
                quote(&item.path, 300),
                item.conflict,
                triage.todo_file(item).unwrap_or_default()
            )
        };
        page.list(format!("Group {}", quote(&group[0].group, 200)), group.iter().map(row));
    }
    let needs_plan = analysis
        .both_changed
        .iter()
        .any(|item| matches!(triage.standing(item), Standing::Stale | Standing::Unplanned));
    page.heading(match &triage.applied {
        Some(applied) => {
            format!("Applied on {}. Next: edit any conflicts, then finish.", applied.working_branch)
        }
        None if needs_plan => {
            "One side has moved since the plan. Next: plan again, which reopens only what is stale."
                .to_owned()
        }
        None if decided(triage) < analysis.both_changed.len() => "Next: decide.".to_owned(),
        None => "Next: apply.".to_owned(),
    });
}

fn write_analysis(page: &mut Page, analysis: &Analysis) {
    let Analysis { upstream, ahead, behind, remote_only, local_only, both_changed, .. } = analysis;
    page.heading(format!(
        "{upstream}: common ancestor {}; the fork is {} ahead and {behind} behind",
        short(&analysis.ancestor),
        count(*ahead, "commit")
    ));
    analysis.warnings.iter().for_each(|warning| page.styled(WARN, format!("warning: {warning}")));
    if *behind == 0 {
        return page.line("Already up to date.");
    }
    if let Some(last) = &analysis.last_merge {
        page.line(format!("The last merge's principle: {}", quote(&last.principle, 300)));
    }
    for (heading, files) in
        [("Remote only, accepted", remote_only), ("Local only, kept", local_only)]
    {
        page.heading(format!("{heading}: {}", count(files.len(), "file")));
        let row = |file: &OneSided| format!("  {} ({})", file.path, file.change);
        bounded(files.iter().map(row).collect()).iter().for_each(|row| page.styled(DIM, row));
    }
    page.heading(format!("Both changed, to be decided: {}", count(both_changed.len(), "file")));
    for item in both_changed {
        let remarks = [
            Some(
                if item.clean { "git merges it cleanly" } else { "git cannot merge it" }.to_owned(),
            ),
            item.regenerate.map(|maker| format!("derived: regenerate with {maker}")),
            item.previous.map(|decision| format!("last time: {decision}")),
        ];
        page.line(format!(
            "  {} ({}; {})",
            item.path,
            item.conflict,
            join(remarks.into_iter().flatten(), "; ")
        ));
        for (side, change, commits) in [
            ("here", &item.local_change, &item.local_commits),
            ("upstream", &item.remote_change, &item.remote_commits),
        ] {
            page.styled(
                DIM,
                format!(
                    "    {side}: {change}; {}",
                    join(commits.iter().map(|subject| quote(subject, 120)), ", ")
                ),
            );
        }
    }
}
