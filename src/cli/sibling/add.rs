//! `sibling add`.

use anyhow::Result;
use clap::Args;

use crate::cli::args::Preview;
use crate::cli::context::Context;
use crate::cli::output::Exit;
use crate::cli::registration::warn_of;
use crate::siblings::{self, Registration};

#[derive(Args)]
pub(in crate::cli) struct Add {
    /// The sibling's name, usually that of its folder
    name: String,
    /// How the projects relate
    #[arg(long)]
    relationship: Option<String>,
    /// Instead of the URL of its git remote
    #[arg(long, value_name = "URL")]
    remote: Option<String>,
    /// Instead of the conventional Basic Memory note
    #[arg(long, value_name = "NOTE")]
    bm_entity: Option<String>,
    /// Where it is, if not beside this project. Goes only to the local registry
    #[arg(long, value_name = "PATH")]
    local_path: Option<String>,
    /// Keep its name and entries out of everything that is committed
    #[arg(long)]
    private: bool,
    #[command(flatten)]
    preview: Preview,
}

impl Add {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let given = Registration {
            name: self.name,
            remote: self.remote,
            memory_note: self.bm_entity,
            relationship: self.relationship,
            local_path: self.local_path,
            private: self.private,
        };
        let mut writer = context.project()?.writer()?;
        let derivation = siblings::add(&mut writer, given)?;
        warn_of(&derivation);
        context.out.apply(writer.with(derivation), self.preview)
    }
}
