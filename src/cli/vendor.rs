//! `vendor`.

use anyhow::Result;
use clap::{Args, Subcommand};
use serde::Serialize;
use serde_json::json;

use super::args::{Brief, Preview};
use super::context::Context;
use super::entries::row;
use super::output::{self, DIM, Exit, GOOD, Page, WARN, bounded};
use crate::base::text::{count, quote};
use crate::evidence::{Confidence, Quote};
use crate::project::plumbing::short;
use crate::vendor::{
    self, Commands, CrossReference, Options, Outcome, Patches, Pulled, Registration,
};

const MAX_PATCH_LINES: usize = 200;

#[derive(Subcommand)]
pub(super) enum Vendor {
    /// Register a folder that is already vendored
    Add(Add),
    /// List the registered vendors, and folders that could be
    List(Brief),
    /// Pull from upstream, and rank the open entries that this may have fixed
    Pull(Pull),
}

#[derive(Args)]
pub(super) struct Add {
    /// From the project's root. Without it, the candidates are listed
    folder: Option<String>,
    /// An existing git remote
    #[arg(long, requires = "folder")]
    remote: Option<String>,
    /// A branch or tag, instead of the remote's default branch
    #[arg(long, requires = "folder")]
    branch: Option<String>,
    /// Instead of the name in its manifest
    #[arg(long, requires = "folder")]
    package: Option<String>,
    /// Where it is in this checkout, if not in FOLDER. Goes only to the local registry
    #[arg(long, value_name = "PATH", requires = "folder")]
    local_path: Option<String>,
    #[command(flatten)]
    preview: Preview,
}

#[derive(Args)]
pub(super) struct Pull {
    /// Its package, remote or folder, or a part of one. All vendors, if left out
    name: Option<String>,
    /// Make the folder equal upstream, and save local edits as a patch file
    #[arg(long, conflicts_with = "keep_patches")]
    mirror: bool,
    /// Merge local edits; on a conflict, change nothing
    #[arg(long)]
    keep_patches: bool,
    #[command(flatten)]
    preview: Preview,
}

impl Vendor {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        match self {
            Self::Add(Add {
                folder: Some(prefix),
                remote,
                branch,
                package,
                local_path,
                preview,
            }) => {
                let mut writer = context.project()?.writer()?;
                let derivation = vendor::add(
                    &mut writer,
                    Registration { prefix, remote, branch, package, local_path },
                )?;
                super::registration::warn_of(&derivation);
                context.out.apply(writer.with(derivation), preview)
            }
            Self::Add(Add { folder: None, .. }) => list(context).map(|_| Exit::Attention),
            Self::List(brief) => context.guard(brief, list(context)),
            Self::Pull(command) => command.run(context),
        }
    }
}

fn list(context: &Context) -> Result<Exit> {
    let project = context.project()?;
    let (vendors, candidates) =
        (project.vendors().whole()?, vendor::unregistered_folders(&project)?);
    context.out.print(&json!({ "vendors": vendors, "unregistered": candidates }), |page| {
        page.heading(count(vendors.len(), "registered vendor"));
        for vendor in vendors.iter().take(100) {
            page.line(format!(
                "  {} in {}, from {} {}",
                vendor.package,
                quote(&vendor.prefix, 100),
                vendor.remote,
                vendor.branch
            ));
        }
        page.list(
            "Not registered; `upkin vendor add FOLDER` does that",
            bounded(candidates.iter().map(|folder| quote(folder, 100)).collect()),
        );
    })
}

#[derive(Serialize)]
#[serde(untagged)]
enum Attempt<'a> {
    Made {
        package: &'a str,
        #[serde(flatten)]
        pulled: Box<Pulled>,
        #[serde(flatten)]
        found: CrossReference<'a>,
        /// Only in a dry run.
        diff: Option<String>,
    },
    Failed {
        package: &'a str,
        outcome: &'static str,
        error: String,
    },
}

impl Pull {
    fn run(self, context: &Context) -> Result<Exit> {
        let lock = context.project()?.writer()?;
        let (project, dry_run) = (&lock.project, self.preview.dry_run);
        let (vendors, repository) =
            (vendor::select(project, self.name.as_deref())?, project.old_repository()?);
        repository.require_clean(|_| false)?;
        let patches = if self.mirror {
            Patches::Mirror
        } else if self.keep_patches {
            Patches::Keep
        } else {
            Patches::Stop
        };
        let account = project.account();
        output::warn_unreadable(&account);
        let (mut attempts, mut exit) = (Vec::new(), Exit::Done);
        for vendor in &vendors {
            let package = vendor.package.as_str();
            attempts.push(match vendor::pull(&repository, vendor, Options { patches, dry_run }) {
                Ok(mut pulled) => {
                    let is_pulled = pulled.outcome == Outcome::Pulled;
                    exit = exit
                        .max(Exit::attention_if(!is_pulled && pulled.outcome != Outcome::UpToDate));
                    let found = is_pulled
                        .then(|| vendor::cross_reference(&repository, &account, package, &pulled))
                        .transpose();
                    let found = found
                        .inspect_err(|error| {
                            pulled.notes.push(format!("the entries were not compared: {error}"))
                        })
                        .ok()
                        .flatten();
                    let diff = (is_pulled && dry_run)
                        .then(|| repository.patch(&pulled.trees[0], &pulled.trees[1]).text())
                        .transpose()?;
                    Attempt::Made {
                        package,
                        pulled: Box::new(pulled),
                        found: found.unwrap_or_default(),
                        diff,
                    }
                }
                Err(error) => {
                    let error = error.context(package.to_owned());
                    exit = exit.max(output::failure(&error));
                    Attempt::Failed { package, outcome: "failed", error: format!("{error:#}") }
                }
            });
        }
        let any_pulled = attempts.iter().any(
            |attempt| matches!(attempt, Attempt::Made { pulled, .. } if pulled.after.is_some()),
        );
        let commands = if any_pulled { vendor::commands(project) } else { Commands::default() };
        context.out.print(
            &json!({ "vendors": attempts, "commands": commands, "dry_run": dry_run }),
            |page| {
                for attempt in &attempts {
                    match attempt {
                        Attempt::Failed { package, .. } => {
                            page.heading(format!("{package}: failed, and nothing changed"))
                        }
                        Attempt::Made { package, pulled, found, diff } => {
                            write_pull(page, package, pulled, dry_run);
                            write_cross_reference(page, found);
                            diff.iter().for_each(|diff| write_patch(page, diff));
                        }
                    }
                }
                page.list("Now install", commands.install.clone());
                page.list("Then verify", commands.verify.clone());
            },
        )?;
        Ok(exit)
    }
}

fn write_pull(page: &mut Page, package: &str, pulled: &Pulled, dry_run: bool) {
    let range = format!("{}..{}", pulled.from.as_deref().map_or("?", short), short(&pulled.to));
    let headline = match pulled.outcome {
        Outcome::UpToDate => format!("already up to date, at {}", short(&pulled.to)),
        Outcome::Pulled => format!(
            "{} {range}, {} changed",
            if dry_run { "would pull" } else { "pulled" },
            count(pulled.changed_files, "file")
        ),
        Outcome::LocalPatches => {
            "stopped, and nothing changed: it has edits that upstream lacks".to_owned()
        }
        Outcome::Conflict => {
            "stopped, and nothing changed: its edits conflict with upstream".to_owned()
        }
    };
    page.heading(format!("{package}: {headline}"));
    pulled.notes.iter().for_each(|note| page.styled(DIM, format!("  note: {note}")));
    if let Some(after) = &pulled.after {
        page.line(format!(
            "  To see the changes: git diff {} {} -- {}",
            short(&pulled.before),
            short(after),
            shell_words::quote(&pulled.folder)
        ));
    }
    page.list("Local edits that upstream has absorbed", bounded(pulled.absorbed.clone()));
    let fate = match &pulled.patch_file {
        Some(path) => format!("Local edits taken out, and saved for `git apply` in {path}"),
        None if pulled.after.is_some() => {
            "Local edits that were kept, and that upstream lacks".to_owned()
        }
        None => "Local edits that upstream lacks".to_owned(),
    };
    page.list(fate, bounded(pulled.patched.clone()));
    if matches!(pulled.outcome, Outcome::LocalPatches | Outcome::Conflict) {
        write_patch(page, &pulled.patch);
        page.list("In conflict with upstream's changes", bounded(pulled.conflicts.clone()));
        let keep = if pulled.conflicts.is_empty() { "--keep-patches merges them; " } else { "" };
        page.styled(
            WARN,
            format!("{keep}--mirror takes upstream as it is and saves the edits as a patch file."),
        );
    }
}

fn write_cross_reference(page: &mut Page, found: &CrossReference) {
    page.list(
        "Upstream's commits",
        bounded(found.commits.iter().map(|commit| quote(commit, 120)).collect()),
    );
    if !found.entries.is_empty() {
        page.heading("Open entries, by how likely the pull fixed them");
    }
    for ranked in &found.entries {
        let style = if ranked.confidence == Confidence::High { GOOD } else { DIM };
        page.part(style, format!("  {}: ", ranked.confidence.name())).line(format!(
            "{} ({})",
            row(ranked.record),
            ranked.record.heading()
        ));
        write_evidence(page, &ranked.evidence);
    }
    page.list(
        "Extraction candidates that this may bear on",
        found.overlaps.iter().copied().map(row),
    );
}

pub(super) fn write_evidence(page: &mut Page, evidence: &[Quote]) {
    for Quote { source, text, why } in evidence {
        page.line(format!("      {source}: {} ({why})", quote(text, 200)));
    }
}

fn write_patch(page: &mut Page, patch: &str) {
    let lines: Vec<&str> = patch.lines().collect();
    page.line("");
    page.diff(&lines[..lines.len().min(MAX_PATCH_LINES)].join("\n"));
    if lines.len() > MAX_PATCH_LINES {
        page.styled(
            DIM,
            format!("({} more lines; --json has them all)", lines.len() - MAX_PATCH_LINES),
        );
    }
}
