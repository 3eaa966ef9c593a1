//! `install`, `uninstall` and `doctor`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde_json::json;

use super::args::Preview;
use super::context::Context;
use super::output::{BAD, Exit, GOOD, WARN};
use crate::base::error::stop;
use crate::install::doctor::{self, Verdict};
use crate::install::{
    Claude, Package, PluginText, default_folder, installed_files, remove_all, same_folder,
};
use crate::spec::NAME;

fn folder(context: &Context, given: Option<PathBuf>) -> Result<PathBuf> {
    Ok(std::path::absolute(
        given.map_or_else(default_folder, |given| Ok(context.directory.join(given)))?,
    )?)
}

#[derive(Args)]
pub(super) struct Install {
    /// Instead of the user's data folder. It must stay where it is afterwards
    #[arg(long, value_name = "DIR")]
    to: Option<PathBuf>,
    /// Only write the folder; do not run `claude`
    #[arg(long)]
    no_register: bool,
    #[command(flatten)]
    preview: Preview,
}

impl Install {
    pub(super) fn run(self, context: &Context, plugin: PluginText) -> Result<Exit> {
        let folder = folder(context, self.to)?;
        let package = Package::gather(plugin)?;
        let commands = Claude::registration(&folder);
        if self.preview.dry_run {
            let files: Vec<String> =
                package.paths().map(|path| folder.join(path).display().to_string()).collect();
            return context.out.print(
                &json!({ "dry_run": true, "files": files, "commands": commands }),
                |page| {
                    page.list("Would write", files.clone());
                    page.list("Would run", commands.clone());
                },
            );
        }
        package.place(&folder)?;
        let claude = if self.no_register { None } else { Claude::find() };
        if let Some(claude) = &claude {
            claude.register(&folder)?;
        }
        let remaining = if claude.is_some() { &[] } else { &commands[..] };
        let data = json!({ "folder": folder.to_string_lossy(), "registered": claude.is_some(), "commands": remaining });
        context.out.print(&data, |page| {
            page.styled(GOOD, format!("Installed in {}", folder.display()));
            if claude.is_some() {
                page.line("Registered with Claude Code. Start a new session to use it.");
            }
            page.list("To register it with Claude Code, run", remaining.to_vec());
            page.list(
                "To use upkin in your own shell too, add to PATH",
                [folder.join("plugin/bin").display().to_string()],
            );
        })
    }
}

#[derive(Args)]
pub(super) struct Uninstall {
    /// The folder that was given to `install --to`
    #[arg(long, value_name = "DIR")]
    from: Option<PathBuf>,
    /// Only remove the folder's files; do not run `claude`
    #[arg(long)]
    no_unregister: bool,
    #[command(flatten)]
    preview: Preview,
}

impl Uninstall {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let folder = folder(context, self.from)?;
        let (files, claude) =
            (installed_files(&folder), Claude::find().filter(|_| !self.no_unregister));
        let registered = claude
            .as_ref()
            .map(Claude::marketplace)
            .transpose()?
            .flatten()
            .is_some_and(|own| same_folder(&own, &folder));
        if claude.is_none() && !self.no_unregister && Claude::may_know(&folder) {
            let hint = format!(
                "put `claude` on PATH; or run `claude plugin marketplace remove {NAME}` where it is, and then this again"
            );
            return Err(stop(
                "Claude Code has the plugin, and its hooks would be left without their executables",
                hint,
            ));
        }
        if !self.preview.dry_run {
            // First, so that no hook is left pointing at nothing.
            claude.iter().filter(|_| registered).try_for_each(Claude::unregister)?;
            if !files.is_empty() {
                remove_all(&folder)?;
            }
        }
        let data = json!({ "folder": folder.to_string_lossy(), "files": files, "unregistered": registered, "dry_run": self.preview.dry_run });
        context.out.print(&data, |page| match (files.is_empty(), self.preview.dry_run) {
            (true, _) => page.line(format!("Nothing is installed in {}.", folder.display())),
            (_, true) => {
                page.list(format!("Would remove from {}", folder.display()), files.clone())
            }
            (_, false) => page.styled(
                GOOD,
                format!(
                    "Uninstalled from {}. Your tracking files are untouched.",
                    folder.display()
                ),
            ),
        })
    }
}

pub(super) fn doctor(context: &Context) -> Result<Exit> {
    let findings = doctor::examine(&context.project()?, crate::memory::local_settings().is_some());
    context.out.print(&json!({ "checks": findings }), |page| {
        for finding in &findings {
            let (style, word) = match finding.verdict {
                Verdict::Ok => (GOOD, "ok      "),
                Verdict::Warning => (WARN, "warning "),
                Verdict::Error => (BAD, "error   "),
            };
            page.part(style, word).line(format!("{}: {}", finding.check, finding.message));
            finding.hint.iter().for_each(|hint| page.line(format!("        hint: {hint}")));
        }
    })?;
    Ok(Exit::attention_if(findings.iter().any(|finding| finding.verdict == Verdict::Error)))
}
