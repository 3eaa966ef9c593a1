//! The hidden command to which the session-start hook leaves a changed lock file.

use std::path::Path;

use anyhow::Result;

use super::context::Context;
use super::output::{Exit, Page, Report};
use crate::recheck::upgrades::{Upgrade, compare};

pub(super) use crate::recheck::upgrades::SUBCOMMAND;

pub(super) fn run(context: &Context, seen_file: &Path) -> Result<Exit> {
    context.out.show(&compare(&context.project()?, seen_file)?)
}

impl Report for Vec<Upgrade> {
    /// Only the hook reads it, as JSON.
    fn render(&self, _: &mut Page) {}
}
