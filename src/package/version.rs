//! A version as a lock file, a tag or an entry writes it.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::precedence::Precedence;
use crate::base::text::join;
use crate::spec::{Ecosystem, NOT_LOCKED};

const COMMIT_DIGITS: usize = 10;

/// Prints as it was written, and compares by its normal form, so `v1.2.0` is `1.2.0`.
///
/// `Ord` is only the order of listing. Which of two is newer, [`Version::precedence`] says.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Version(String);

impl Version {
    /// `None` for what could not stand in a field, where a comma or a space would split it.
    pub(crate) fn parse(written: &str) -> Option<Self> {
        let splits = |c: char| c == ',' || c.is_whitespace() || c.is_control();
        if written.is_empty() || written.contains(splits) {
            return None;
        }
        Some(Self(written.to_owned()))
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    /// `1.2.0#0123456789`: what a git dependency is at, since its number need not change.
    pub(super) fn at_commit(number: &str, commit: &str) -> Self {
        let short: String = commit.chars().take(COMMIT_DIGITS).collect();
        Self(format!("{number}#{short}"))
    }

    /// Whether it is a git dependency's, and so no release.
    pub(crate) fn is_commit(&self) -> bool {
        self.0.contains('#')
    }

    /// Whether `range`, as `Cargo.toml` writes it, allows this version.
    pub(super) fn fits_cargo(&self, range: &str) -> bool {
        match (semver::VersionReq::parse(range), semver::Version::parse(self.normal())) {
            (Ok(range), Ok(version)) => {
                range == semver::VersionReq::STAR || range.matches(&version)
            }
            _ => false,
        }
    }

    /// Without a leading `v`.
    pub(crate) fn normal(&self) -> &str {
        match self.0.strip_prefix(['v', 'V']) {
            Some(rest) if rest.starts_with(|c: char| c.is_ascii_digit()) => rest,
            _ => &self.0,
        }
    }

    /// `None` for what is no release there, such as a branch or a URL.
    pub(crate) fn precedence(&self, ecosystem: Ecosystem) -> Option<Precedence> {
        if self.is_commit() {
            return None;
        }
        Precedence::of(self.normal(), ecosystem)
    }
}

impl PartialEq for Version {
    fn eq(&self, other: &Self) -> bool {
        self.normal() == other.normal()
    }
}

impl Eq for Version {}

impl Ord for Version {
    fn cmp(&self, other: &Self) -> Ordering {
        self.normal().cmp(other.normal())
    }
}

impl PartialOrd for Version {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A package may be locked at several, or at none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Versions(BTreeSet<Version>);

impl Versions {
    /// Reads a field's value, in which a remark may follow each version.
    pub(crate) fn from_field(value: &str) -> Self {
        let mut versions = Self::default();
        for part in value.split(',') {
            let word = part.split_whitespace().next().unwrap_or_default().trim_matches('`');
            if word != NOT_LOCKED
                && let Some(version) = Version::parse(word)
            {
                versions.insert(version);
            }
        }
        versions
    }

    pub(crate) fn insert(&mut self, version: Version) {
        self.0.insert(version);
    }

    pub(crate) fn contains(&self, version: &Version) -> bool {
        self.0.contains(version)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Version> {
        self.0.iter()
    }
}

impl FromIterator<Version> for Versions {
    fn from_iter<T: IntoIterator<Item = Version>>(versions: T) -> Self {
        Self(versions.into_iter().collect())
    }
}

impl fmt::Display for Versions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str(NOT_LOCKED);
        }
        f.write_str(&join(self.iter().map(Version::as_str), ", "))
    }
}
