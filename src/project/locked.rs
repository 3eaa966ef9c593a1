//! Which versions of which packages this project's lock files hold.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::Project;
use super::dependencies::cannot_read;
use crate::ledger::FileName;
use crate::package::{PackageName, Versions, parse_lock_file};
use crate::spec::{Ecosystem, MAX_LOCK_FILE_BYTES, VersionSource, version_sources};

/// It is cached between sessions, so what an earlier release wrote has to deserialise.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Locked {
    /// By the normal form of each one's name.
    packages: BTreeMap<String, LockedPackage>,
    /// How many lock files were read.
    pub(crate) files: usize,
    /// Why each of the others was not.
    pub(crate) unreadable: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct LockedPackage {
    pub(crate) name: PackageName,
    pub(crate) versions: Versions,
    /// Those whose lock files have a package of this name.
    #[serde(skip)]
    pub(crate) ecosystems: Vec<Ecosystem>,
}

impl Locked {
    pub(crate) fn read(project: &Project) -> Self {
        let mut locked = Self::default();
        for source in version_sources() {
            locked.add(source, project.read(source.file, MAX_LOCK_FILE_BYTES));
        }
        locked
    }

    /// Takes in what came of reading one lock file, from the disk or from a commit.
    pub(crate) fn add(&mut self, source: VersionSource, text: Result<Option<String>>) {
        let Some(text) = text.transpose() else { return };
        let pins = match text.and_then(|text| parse_lock_file(source.format, &text)) {
            Ok(pins) => pins,
            Err(error) => return self.unreadable.push(cannot_read(source.file, &error)),
        };
        self.files += 1;
        for pin in pins {
            let key = pin.name.normal_in(source.ecosystem);
            let package = self.packages.entry(key).or_insert(LockedPackage {
                name: pin.name,
                versions: Versions::default(),
                ecosystems: Vec::new(),
            });
            package.versions.insert(pin.version);
            if !package.ecosystems.contains(&source.ecosystem) {
                package.ecosystems.push(source.ecosystem);
            }
        }
    }

    /// A tracking file does not say which ecosystem it means, so the loosest spelling is tried too.
    pub(crate) fn package(&self, name: &PackageName) -> Option<&LockedPackage> {
        let exact = self.packages.get(name.normal());
        exact.or_else(|| self.packages.get(&name.normal_in(Ecosystem::Python)))
    }

    /// The real name and the versions of the package that a tracking file is about.
    pub(crate) fn of(&self, file: &FileName) -> Option<(&str, &Versions)> {
        let package = self.package(&file.package())?;
        Some((&package.name, &package.versions))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_release_s_cache_is_read() {
        let cached = r#"{"packages":{"a--b":["@a/b",["1.0.0"]]},"files":1,"unreadable":[]}"#;
        let locked: Locked = serde_json::from_str(cached).unwrap();
        let package = locked.package(&PackageName::new("@a/b")).unwrap();
        assert_eq!(format!("{} {}", package.name, package.versions), "@a/b 1.0.0");
    }
}
