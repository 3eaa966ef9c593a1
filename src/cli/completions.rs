//! `completions`.

use anyhow::Result;
use clap_complete::Shell;
use serde::Serialize;

use super::context::Context;
use super::output::{Exit, Page, Report};
use crate::spec::NAME;

#[derive(Serialize)]
struct Completions {
    script: String,
}

pub(super) fn run(context: &Context, shell: Shell, mut command: clap::Command) -> Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, NAME, &mut script);
    context.out.show(&Completions { script: String::from_utf8(script)? })
}

impl Report for Completions {
    fn render(&self, page: &mut Page) {
        page.line(&self.script);
    }
}
