//! `merge plan`.

use anyhow::Result;
use clap::Args;

use crate::cli::args::Preview;
use crate::cli::context::Context;
use crate::cli::output::Exit;
use crate::fork;

#[derive(Args)]
pub(in crate::cli) struct Plan {
    /// As for `analyze`
    #[arg(value_name = "REF")]
    revision: Option<String>,
    /// What the fork must keep. Needed the first time
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    principle: Option<String>,
    #[command(flatten)]
    preview: Preview,
}

impl Plan {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let fork = context.fork()?;
        let change = fork::plan(&fork, self.revision.as_deref(), self.principle.as_deref())?;
        context.out.apply(change, self.preview)
    }
}
