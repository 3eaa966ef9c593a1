//! The subcommands of `memory`.

use anyhow::Result;
use clap::Subcommand;

use super::args::{About, Notes};
use super::plan::Change;
use super::{candidates, compare, mark, search, sync};
use crate::cli::args::{Only, Preview};
use crate::cli::context::Context;
use crate::cli::output::Exit;

#[derive(Subcommand)]
pub(in crate::cli) enum Memory {
    /// List the entries that may be promoted, each with its search and a draft
    Candidates {
        /// Only this entry
        entry: Option<String>,
        #[command(flatten)]
        only: Only,
    },
    /// Give the exact arguments of an edit to a note, or of a new note
    #[command(subcommand)]
    Plan(Change),
    /// Mark an entry as promoted, if its note confirms that
    Mark {
        /// An id, a title or a part of one
        entry: String,
        #[command(flatten)]
        notes: Notes,
        #[command(flatten)]
        preview: Preview,
    },
    /// Say which entries a note has and lacks, and which of its own can move to Resolved
    Compare {
        #[command(flatten)]
        about: About,
        #[command(flatten)]
        notes: Notes,
    },
    /// Print the searches that find the notes of a subject, or else those that `sync` needs
    Search {
        /// The package or sibling
        subject: Option<String>,
    },
    /// List friction that notes hold for this project's dependencies and that is not tracked here
    Sync(Notes),
}

impl Memory {
    pub(in crate::cli) fn run(self, context: &Context) -> Result<Exit> {
        match self {
            Self::Candidates { entry, only } => candidates::run(context, entry.as_deref(), only),
            Self::Plan(change) => change.run(context),
            Self::Mark { entry, notes, preview } => mark::run(context, &entry, notes, preview),
            Self::Compare { about, notes } => compare::run(context, &about, notes),
            Self::Search { subject } => search::run(context, subject.as_deref()),
            Self::Sync(notes) => sync::run(context, notes),
        }
    }
}
