//! The one shape into which every ecosystem's files are read.

use std::collections::BTreeMap;

use super::name::PackageName;
use crate::spec::Ecosystem;

pub(crate) struct Manifest {
    pub(crate) ecosystem: Ecosystem,
    pub(crate) name: Option<PackageName>,
    /// Each with the range of versions asked for, as written.
    pub(crate) dependencies: BTreeMap<PackageName, String>,
    pub(crate) aliases: Vec<Alias>,
    pub(crate) scripts: BTreeMap<String, String>,
    /// The name of the package manager that it asks for.
    pub(crate) manager: Option<String>,
    /// Globs of the folders of a workspace's members.
    pub(crate) members: Vec<String>,
    /// Globs of folders that are no members after all.
    pub(crate) excluded: Vec<String>,
}

/// A name that the project has given a dependency.
pub(crate) struct Alias {
    pub(crate) name: PackageName,
    pub(crate) real: PackageName,
    pub(crate) range: String,
}

impl Manifest {
    pub(crate) fn new(ecosystem: Ecosystem, name: Option<&str>) -> Self {
        Self {
            ecosystem,
            name: name.map(PackageName::new),
            dependencies: BTreeMap::new(),
            aliases: Vec::new(),
            scripts: BTreeMap::new(),
            manager: None,
            members: Vec::new(),
            excluded: Vec::new(),
        }
    }

    /// Every name under which it asks for something: real ones and aliases.
    pub(crate) fn requests(&self) -> impl Iterator<Item = &PackageName> {
        let aliased = self.aliases.iter().flat_map(|alias| [&alias.name, &alias.real]);
        self.dependencies.keys().chain(aliased)
    }

    pub(super) fn alias(&mut self, name: &str, real: &str, range: &str) {
        self.aliases.push(Alias {
            name: PackageName::new(name),
            real: PackageName::new(real),
            range: range.to_owned(),
        });
    }

    /// Takes in a workspace's globs, of which those with a `!` exclude.
    pub(crate) fn add_members<'a>(&mut self, globs: impl Iterator<Item = &'a str>) {
        for glob in globs {
            match glob.strip_prefix('!') {
                Some(excluded) => self.excluded.push(excluded.to_owned()),
                None => self.members.push(glob.to_owned()),
            }
        }
    }

    /// A later range replaces an earlier one.
    pub(super) fn require(&mut self, name: &str, range: &str) {
        self.dependencies.insert(PackageName::new(name), range.to_owned());
    }
}
