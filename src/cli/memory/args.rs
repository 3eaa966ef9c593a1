//! Arguments that several of the `memory` commands share.

use std::io::IsTerminal;

use anyhow::Result;
use clap::Args;

use crate::cli::args::{text_or_stdin, tracker_parser};
use crate::memory::{Given, Origin, Source};
use crate::spec::Tracker;

#[derive(Args)]
pub(in crate::cli) struct About {
    /// The package or sibling
    pub(super) subject: String,
    /// Whose section of the note
    #[arg(long, default_value = Tracker::Upstream.name, value_parser = tracker_parser())]
    pub(super) tracker: Tracker,
}

#[derive(Args)]
pub(in crate::cli) struct Notes {
    /// The Basic Memory project
    #[arg(long, value_name = "NAME")]
    project: String,
    /// A search hit's `file_path`, read from a local project. Without one, standard input is read: a tool's JSON reply, or a note's markdown
    #[arg(long, value_name = "FILE_PATH")]
    file: Vec<String>,
    /// The user picked this note, whatever its title
    #[arg(long)]
    chosen: bool,
    /// Of the markdown on standard input
    #[arg(long, conflicts_with = "file")]
    permalink: Option<String>,
    /// Of the markdown on standard input
    #[arg(long, conflicts_with = "file")]
    note_title: Option<String>,
    /// Of the markdown on standard input
    #[arg(long, conflicts_with = "file")]
    checksum: Option<String>,
}

impl Notes {
    pub(super) fn source(self) -> Result<Source> {
        let given =
            Given { title: self.note_title, permalink: self.permalink, checksum: self.checksum };
        let origin = if !self.file.is_empty() {
            Origin::Files(self.file)
        } else if std::io::stdin().is_terminal() {
            Origin::Input(String::new(), given)
        } else {
            Origin::Input(text_or_stdin("-".to_owned())?, given)
        };
        Ok(Source { memory_project: self.project, chosen: self.chosen, origin })
    }
}
