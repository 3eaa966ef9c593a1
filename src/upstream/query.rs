//! What is asked of a dependency's repository, and the answer.

use serde::{Deserialize, Serialize};

use super::address::Address;
use crate::evidence::Change;
use crate::package::{PackageName, Version};
use crate::spec::Ecosystem;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Query {
    pub(crate) package: PackageName,
    pub(crate) ecosystem: Option<Ecosystem>,
    pub(crate) address: Address,
    /// Where the package is said to be in the repository.
    pub(crate) folder: Option<String>,
    /// `None` asks for all of history, but only for the messages and notes that cite a number.
    pub(crate) after: Option<Version>,
    pub(crate) in_use: Option<Version>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Place {
    InUse,
    /// The first release that has it, of those that are newer than the one in use.
    Released(Version),
    /// Only the default branch has it.
    Unreleased,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct History {
    /// Commits, oldest first, and then the changelog's items.
    pub(crate) changes: Vec<Change>,
    /// Of the change at the same index.
    pub(crate) places: Vec<Place>,
    /// Whether it has all that came between `after` and `in_use`, with the diffs.
    pub(crate) is_complete: bool,
    /// Whether the clone had every file that was looked for, so that no fetch could add to it.
    pub(super) has_all_files: bool,
}

impl History {
    pub(super) fn push(&mut self, change: Change, place: Place) {
        self.changes.push(change);
        self.places.push(place);
    }
}

/// The repository cannot answer the query, and will not until it changes.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Unanswerable(pub(super) String);

impl std::fmt::Display for Unanswerable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Unanswerable {}
