//! `check`.

use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::args::Preview;
use super::context::Context;
use super::output::{BAD, DIM, Exit, GOOD, Page, Report, WARN};
use crate::base::text::{count, join};
use crate::entries::check::{Checked, Scope};
use crate::entries::conflict::{Conflict, State};
use crate::ledger::{Level, Problem};
use crate::project::Project;

const MAX_NAMED_LINES: usize = 10;

#[derive(Args)]
pub(super) struct Check {
    /// Only these tracking files or registries
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Make the mends that need no judgement
    #[arg(long)]
    fix: bool,
    /// Exit 1 on warnings too
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    preview: Preview,
}

impl Check {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        // Not through the context, whose warnings would repeat the report.
        let project = Project::discover(&context.directory)?;
        let scope = Scope::new(&project, &context.directory, &self.files, self.strict)?;
        if !self.fix {
            return context.out.show(&scope.check(&project));
        }
        let mut writer = project.writer()?;
        let checked = scope.fix(&mut writer)?;
        context.out.apply(writer.with(checked), self.preview)
    }
}

impl Report for Checked {
    fn render(&self, page: &mut Page) {
        for Problem { file, line, message, .. } in &self.fixed {
            page.styled(GOOD, format!("{file}:{line}: fixed: {message}"));
        }
        for (problem, other_lines) in fold_repeats(&self.problems) {
            write_problem(page, problem, &other_lines);
        }
        for Conflict { file, state, advice } in &self.conflicts {
            let is_done = matches!(state, State::Merged | State::Deleted);
            page.styled(if is_done { GOOD } else { WARN }, format!("{file}: {advice}"));
        }
        page.heading(format!(
            "{}, {}",
            count(self.errors, "error"),
            count(self.warnings, "warning")
        ));
    }

    fn exit(&self) -> Exit {
        Exit::attention_if(!self.passes)
    }
}

/// The first of each problem that a file repeats, with the lines of the others.
fn fold_repeats(problems: &[Problem]) -> Vec<(&Problem, Vec<usize>)> {
    let mut folded: Vec<(&Problem, Vec<usize>)> = Vec::new();
    let mut places = HashMap::new();
    for problem in problems {
        let key = (&problem.file, &problem.message, &problem.hint);
        let place = *places.entry(key).or_insert(folded.len());
        match folded.get_mut(place) {
            Some((_, other_lines)) => other_lines.push(problem.line),
            None => folded.push((problem, Vec::new())),
        }
    }
    folded
}

fn also_on(lines: &[usize]) -> String {
    let (named, others) = lines.split_at(lines.len().min(MAX_NAMED_LINES));
    let numbers = join(named.iter().map(usize::to_string), ", ");
    match (named.len(), others.len()) {
        (0, _) => String::new(),
        (1, _) => format!(" (also on line {numbers})"),
        (_, 0) => format!(" (also on lines {numbers})"),
        (_, more) => format!(" (also on lines {numbers} and {more} more)"),
    }
}

fn write_problem(page: &mut Page, problem: &Problem, other_lines: &[usize]) {
    let style = if problem.level == Level::Error { BAD } else { WARN };
    page.part(DIM, format!("{}:{}: ", problem.file, problem.line))
        .part(style, format!("{}: ", problem.level.name()))
        .line(format!("{}{}", problem.message, also_on(other_lines)));
    if !problem.text.is_empty() {
        page.styled(DIM, format!("  | {}", problem.text));
    }
    page.line(format!(
        "  hint: {}{}",
        problem.hint,
        if problem.is_fixable() { " (--fix does this)" } else { "" }
    ));
}
