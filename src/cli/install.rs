//! `install`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;

use super::args::Preview;
use super::context::Context;
use super::output::{Exit, GOOD, Page, Report};
use crate::install::{Folder, Installation, Installed, PluginText};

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
        let folder = Folder::open(&context.directory, self.to)?;
        context.out.apply(Installation::plan(folder, plugin, !self.no_register)?, self.preview)
    }
}

impl Report for Installed {
    fn render(&self, page: &mut Page) {
        match self {
            Self::Planned { files, commands } => {
                page.list("Would write", files.clone());
                page.list("Would run", commands.clone());
            }
            Self::Done { folder, registered, commands } => {
                page.styled(GOOD, format!("Installed in {folder}"));
                if *registered {
                    page.line("Registered with Claude Code. Start a new session to use it.");
                }
                page.list("To register it with Claude Code, run", commands.clone());
                let executables = Path::new(folder).join("plugin/bin").display().to_string();
                page.list("To use upkin in your own shell too, add to PATH", [executables]);
            }
        }
    }
}
