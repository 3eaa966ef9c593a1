//! `check`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde_json::json;

use super::args::Preview;
use super::context::Context;
use super::output::{BAD, DIM, Exit, GOOD, Page, WARN};
use crate::base::error::fail;
use crate::base::text::count;
use crate::entries::check::problems;
use crate::ledger::{FileName, Level, Problem};
use crate::project::{Project, registry};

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
        let project = context.project()?;
        let mut writer = self.fix.then(|| project.writer()).transpose()?;
        let named: Vec<String> = self
            .files
            .iter()
            .map(|file| named_file(context, &project, file))
            .collect::<Result<_>>()?;
        let mut account = match &named[..] {
            [] => project.account(),
            _ => project
                .load(&named.iter().filter_map(|path| FileName::parse(path)).collect::<Vec<_>>()),
        };
        let mut fixed = Vec::new();
        if let Some(writer) = &mut writer {
            for ledger in &mut account.ledgers {
                let (mended, problems) = ledger.fix();
                if !problems.is_empty() {
                    writer.put(&mended)?;
                }
                fixed.extend(problems);
                *ledger = mended;
            }
        }
        let mut problems = problems(&project, &account);
        problems.retain(|problem| named.is_empty() || named.contains(&problem.file));
        let errors = problems.iter().filter(|problem| problem.level == Level::Error).count();
        let warnings = problems.len() - errors;
        let data =
            json!({ "errors": errors, "warnings": warnings, "problems": problems, "fixed": fixed });
        let text = |page: &mut Page| {
            fixed.iter().for_each(|problem| {
                page.styled(
                    GOOD,
                    format!("{}:{}: fixed: {}", problem.file, problem.line, problem.message),
                )
            });
            problems.iter().for_each(|problem| write_problem(page, problem));
            page.heading(format!("{}, {}", count(errors, "error"), count(warnings, "warning")));
        };
        match writer {
            Some(writer) => context.out.commit(writer, self.preview, data, text)?,
            None => context.out.print(&data, text)?,
        };
        Ok(Exit::attention_if(errors > 0 || self.strict && warnings > 0))
    }
}

/// From the current folder, or else from the root, as other commands print paths.
fn named_file(context: &Context, project: &Project, file: &PathBuf) -> Result<String> {
    let mut places =
        [&context.directory, &project.root].into_iter().map(|folder| folder.join(file));
    let Some(found) = places.find(|path| path.symlink_metadata().is_ok()) else {
        return Err(fail(
            format!("{} does not exist", file.display()),
            "check the path, or name no file to check them all",
        ));
    };
    let path = project
        .relative(&found)
        .filter(|path| FileName::parse(path).is_some() || registry::of_path(path).is_some());
    path.ok_or_else(|| {
        fail(
            format!("{} is not a tracking file or registry of this project", file.display()),
            "name an UPSTREAM-*.md, a SYNERGY-*.md or a registry in .claude/; for another project, use -C",
        )
    })
}

fn write_problem(page: &mut Page, problem: &Problem) {
    let style = if problem.level == Level::Error { BAD } else { WARN };
    page.part(DIM, format!("{}:{}: ", problem.file, problem.line))
        .part(style, format!("{}: ", problem.level.name()))
        .line(&problem.message);
    if !problem.text.is_empty() {
        page.styled(DIM, format!("  | {}", problem.text));
    }
    page.line(format!(
        "  hint: {}{}",
        problem.hint,
        if problem.is_fixable() { " (--fix does this)" } else { "" }
    ));
}
