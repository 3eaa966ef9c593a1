//! `install`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde_json::json;

use super::output::{Exit, GOOD};
use super::{Context, Preview};
use crate::install::{Claude, Package, PluginText, default_folder};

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
        let folder = std::path::absolute(
            self.to.map_or_else(default_folder, |to| Ok(context.directory.join(to)))?,
        )?;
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
