//! The one shape into which every ecosystem's files are read.

use std::collections::BTreeMap;

use super::name::PackageName;
use super::version::Version;
use crate::spec::Ecosystem;

pub(crate) struct Manifest {
    pub(crate) ecosystem: Ecosystem,
    pub(crate) name: Option<PackageName>,
    /// Each with the range of versions asked for, as written.
    pub(crate) dependencies: BTreeMap<PackageName, String>,
    pub(crate) scripts: BTreeMap<String, String>,
    /// The name of the package manager that it asks for.
    pub(crate) manager: Option<String>,
    /// Globs of the folders of a workspace's members.
    pub(crate) members: Vec<String>,
    /// Globs of folders that are no members after all.
    pub(crate) excluded: Vec<String>,
}

impl Manifest {
    pub(super) fn new(ecosystem: Ecosystem, name: Option<&str>) -> Self {
        Self {
            ecosystem,
            name: name.map(PackageName::new),
            dependencies: BTreeMap::new(),
            scripts: BTreeMap::new(),
            manager: None,
            members: Vec::new(),
            excluded: Vec::new(),
        }
    }

    /// A later range replaces an earlier one.
    pub(super) fn require(&mut self, name: &str, range: &str) {
        self.dependencies.insert(PackageName::new(name), range.to_owned());
    }
}

/// One package at one version, as a lock file has it.
pub(crate) struct Pin {
    pub(crate) name: PackageName,
    pub(crate) version: Version,
}

impl Pin {
    /// `None` if `version` is none.
    pub(super) fn new(name: &str, version: &str) -> Option<Self> {
        Some(Self { name: PackageName::new(name), version: Version::parse(version)? })
    }
}
