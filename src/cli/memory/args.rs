//! The arguments of `memory`.

use clap::{Args, Subcommand};

use crate::cli::args::{Only, Preview, table_parser, tracker_parser};

use crate::spec::{Ending, Tracker};

#[derive(Subcommand)]
pub(in crate::cli) enum Memory {
    /// List the entries that may be promoted, each with its search and a draft
    Candidates {
        /// Only this entry
        entry: Option<String>,
        #[command(flatten)]
        only: Only,
    },
    /// Give the exact arguments of an edit to a note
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

#[derive(Subcommand)]
pub(in crate::cli) enum Change {
    /// Add an entry to its note
    Promote {
        /// An id, a title or a part of one
        entry: String,
        /// The approved wording, instead of the draft's. Title and fields are added
        #[arg(long, allow_hyphen_values = true)]
        text: Option<String>,
        #[command(flatten)]
        notes: Notes,
    },
    /// Say in the note that an entry is over
    Annotate {
        #[command(flatten)]
        about: About,
        /// The entry's title
        #[arg(long, allow_hyphen_values = true)]
        title: String,
        /// How it ended
        #[arg(long = "as", default_value = Ending::Resolved.key, value_parser = table_parser(Ending::ALL, |ending| (ending.key, ending.meaning)))]
        ending: Ending,
        /// The merged pull request
        #[arg(long, value_name = "URL")]
        link: Option<String>,
        #[command(flatten)]
        notes: Notes,
    },
    /// Move an entry of the note to Resolved
    Prune {
        #[command(flatten)]
        about: About,
        /// The entry's title
        #[arg(long, allow_hyphen_values = true)]
        title: String,
        #[command(flatten)]
        notes: Notes,
    },
}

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
    pub(super) project: String,
    /// A search hit's `file_path`, read from a local project. Without one, standard input is read: a tool's JSON reply, or a note's markdown
    #[arg(long, value_name = "FILE_PATH")]
    pub(super) file: Vec<String>,
    /// The user picked this note, whatever its title
    #[arg(long)]
    pub(super) chosen: bool,
    /// Of the markdown on standard input
    #[arg(long, conflicts_with = "file")]
    pub(super) permalink: Option<String>,
    /// Of the markdown on standard input
    #[arg(long, conflicts_with = "file")]
    pub(super) note_title: Option<String>,
    /// Of the markdown on standard input
    #[arg(long, conflicts_with = "file")]
    pub(super) checksum: Option<String>,
}
