//! The `upkin` command line.

mod args;
mod check;
mod completions;
mod confinement;
mod context;
mod dispatch;
mod doctor;
mod draft;
mod entries;
mod evidence;
mod install;
mod known;
mod list;
mod log;
mod memory;
mod merge;
mod output;
mod recheck;
mod registration;
mod resolve;
mod retro;
mod scan;
mod show;
mod sibling;
mod sprint;
mod sprint_news;
mod status;
mod trend;
mod uninstall;
mod update;
mod upgrades;
mod vendor;

use std::process::ExitCode;

use clap::Parser;

pub(crate) use dispatch::Cli;

/// Runs `upkin` on this process's arguments. `plugin` is the text that `upkin install` writes: each
/// file's path under `plugin/`, and its content.
pub fn main(plugin: &'static [(&'static str, &'static str)]) -> ExitCode {
    match Cli::try_parse() {
        Ok(cli) => dispatch::run(cli, plugin).unwrap_or_else(|error| output::failure(&error)),
        Err(error) => output::usage(&error),
    }
    .into()
}
