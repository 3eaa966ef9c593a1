//! The identity of a package, or of a sibling project, however it is spelled.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Deref;

use serde::{Deserialize, Serialize};

use crate::base::text::{join, strip_prefix_ignore_case};
use crate::spec::{Ecosystem, IMPLIED_PREFIX, NAME_JOINER};

/// Reads and prints as it was written, and compares by its normal form: `npm:@Acme/ui`, `@acme/ui`
/// and the `acme--ui` of a file's name are one package.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub(crate) struct PackageName {
    written: String,
    normal: String,
}

impl PackageName {
    pub(crate) fn new(written: &str) -> Self {
        Self { written: written.to_owned(), normal: stem(written).to_lowercase() }
    }

    /// As a file's name has it: `scope--name` for `@scope/name`, `brew--jq` for `brew:jq`.
    /// There is no way back.
    pub(crate) fn stem(&self) -> String {
        stem(&self.written)
    }

    pub(crate) fn normal(&self) -> &str {
        &self.normal
    }

    /// The normal form where the ecosystem is known: Python takes `-`, `_` and `.` for the same.
    pub(crate) fn normal_in(&self, ecosystem: Ecosystem) -> String {
        match ecosystem {
            Ecosystem::Python => self.normal.replace(['_', '.'], "-"),
            _ => self.normal.clone(),
        }
    }

    /// Whether `other` is a spelling of this name.
    pub(crate) fn is(&self, other: &str) -> bool {
        *self == Self::new(other)
    }
}

fn stem(written: &str) -> String {
    let written = written.trim();
    let bare = strip_prefix_ignore_case(written, IMPLIED_PREFIX).unwrap_or(written);
    let parts = bare.split(['/', ':']).map(|part| part.trim_start_matches('@'));
    join(parts, NAME_JOINER)
}

impl PartialEq for PackageName {
    fn eq(&self, other: &Self) -> bool {
        self.normal == other.normal
    }
}

impl Eq for PackageName {}

impl Ord for PackageName {
    fn cmp(&self, other: &Self) -> Ordering {
        self.normal.cmp(&other.normal)
    }
}

impl PartialOrd for PackageName {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Deref for PackageName {
    type Target = str;

    fn deref(&self) -> &str {
        &self.written
    }
}

impl fmt::Display for PackageName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written)
    }
}

impl From<String> for PackageName {
    fn from(written: String) -> Self {
        Self::new(&written)
    }
}

impl From<PackageName> for String {
    fn from(name: PackageName) -> Self {
        name.written
    }
}
