//! How the commands of `merge` show a triage.

use crate::base::text::quote;
use crate::cli::output::{Page, Report, WARN, bounded};
use crate::fork::{FileProgress, Next, Progress};

impl Report for Progress {
    fn render(&self, page: &mut Page) {
        write_progress(page, self, usize::MAX);
    }
}

pub(super) fn write_progress(page: &mut Page, progress: &Progress, most_files: usize) {
    if !progress.planned {
        return page.line(format!("Already up to date with {}.", progress.upstream));
    }
    page.heading(format!("Merging {}: {}", progress.upstream, tally(progress)));
    page.line(format!("Principle: {}", quote(&progress.principle, 300)));
    write_warnings(page, &progress.warnings);
    let files = &progress.files[..progress.files.len().min(most_files)];
    for group in files.chunk_by(|one, next| one.group == next.group) {
        page.list(format!("Group {}", quote(&group[0].group, 200)), group.iter().map(row));
    }
    match &progress.next {
        Next::PlanAgain => page.heading(
            "One side has moved since the plan. Next: plan again, which reopens only what is stale.",
        ),
        Next::Decide => page.heading("Next: decide."),
        Next::Apply => page.heading("Next: apply."),
        Next::Finish(branch) => {
            page.heading(format!("Applied on {branch}. Next: edit any conflicts, then finish."));
        }
    }
}

pub(super) fn tally(progress: &Progress) -> String {
    format!("{} of {} decided", progress.decided, progress.total)
}

pub(super) fn write_warnings(page: &mut Page, warnings: &[String]) {
    for warning in bounded(warnings.to_vec()) {
        page.styled(WARN, format!("warning: {warning}"));
    }
}

fn row(file: &FileProgress) -> String {
    let todo = file.todo.as_deref().unwrap_or_default();
    let row = format!("{}: {} ({}) {todo}", file.standing, quote(&file.path, 300), file.conflict);
    match &file.why {
        Some(why) => format!("{row}\nits Decision does not count: {why}"),
        None => row,
    }
}
