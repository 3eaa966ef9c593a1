//! The oldest version of each dependency and toolchain that a project still has to work with.

use std::collections::{BTreeMap, BTreeSet};

use super::promises::Promises;
use crate::package::{Dependency, Manifest, PackageName, Range, Version};
use crate::project::{Locked, Project};
use crate::spec::{Ecosystem, UNREAD_LOCK_FILES};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Oldest {
    /// In an application: the oldest copy in use.
    Locked(Version),
    /// In a library: the floor of its ranges.
    Supported(Version),
    /// A range has no floor or cannot be read, or a copy is no release.
    Unknown,
}

/// An ecosystem, and a name in its normal form there.
type Key = (Ecosystem, String);

/// The floor of each range that is asked for; `None` for one that has none.
type Floors = BTreeMap<Key, Vec<Option<Version>>>;

pub(super) struct Support {
    pub(super) locked: Locked,
    /// Every lock file of an ecosystem that upkin knows, read or not.
    pub(super) lock_files: Vec<(String, Ecosystem)>,
    /// Of the published packages.
    promised: Floors,
    /// Of what is only needed to work on the project.
    tools: Floors,
    declared: BTreeMap<Key, PackageName>,
    own: BTreeSet<Key>,
    toolchains: Vec<(&'static str, String)>,
}

impl Support {
    pub(super) fn of(project: &Project) -> Self {
        let files = project.lock_files();
        let locked = Locked::from_files(project, &files);
        let promises = Promises::of(project, &files.manifests);
        let own: BTreeSet<Key> =
            promises.own.iter().map(|(ecosystem, name)| key(*ecosystem, name)).collect();

        let mut declared = BTreeMap::new();
        for (ecosystem, name, _) in promises.ranges.iter().chain(&promises.tools) {
            declared.insert(key(*ecosystem, name), name.clone());
        }
        for (path, ecosystem) in &files.manifests {
            // `Locked` has told of a manifest that cannot be read.
            let manifest = project.manifest(path, *ecosystem).unwrap_or_default();
            for name in manifest.iter().flat_map(Manifest::requests) {
                declared.entry(key(*ecosystem, name)).or_insert_with(|| name.clone());
            }
        }
        for asked in locked.asked() {
            declared.entry(asked.clone()).or_insert_with(|| PackageName::new(&asked.1));
        }
        declared.retain(|key, _| !own.contains(key));

        let mut lock_files = Vec::new();
        for (path, source) in files.readable {
            lock_files.push((path, source.ecosystem));
        }
        for path in files.unknown {
            if let Some((.., Some(ecosystem))) =
                UNREAD_LOCK_FILES.iter().find(|(name, ..)| path.ends_with(name))
            {
                lock_files.push((path, *ecosystem));
            }
        }
        Self {
            locked,
            lock_files,
            promised: floors(&promises.ranges),
            tools: floors(&promises.tools),
            declared,
            own,
            toolchains: promises.toolchains,
        }
    }

    pub(super) fn oldest(&self, dependency: &Dependency) -> Oldest {
        let ecosystem = dependency.ecosystem;
        let key = key(ecosystem, &dependency.name);
        let in_use = lowest(ecosystem, dependency.versions.iter().map(Some));
        if let Some(floors) = self.promised.get(&key) {
            // Another member may be locked below every library's floor.
            let all = floors.iter().map(Option::as_ref).chain(in_use.as_ref().map(Some));
            return lowest(ecosystem, all).map_or(Oldest::Unknown, Oldest::Supported);
        }
        // The users of a Python library bring their own copy of what it does not ask for.
        let is_python_library = self.promised.keys().any(|key| key.0 == Ecosystem::Python);
        if ecosystem == Ecosystem::Python && is_python_library && !self.declared.contains_key(&key)
        {
            return Oldest::Unknown;
        }
        in_use.map_or(Oldest::Unknown, Oldest::Locked)
    }

    /// For a dependency that a manifest asks for, whether or not a lock file has it.
    pub(super) fn declared(&self, name: &str) -> Option<(PackageName, Ecosystem, Oldest)> {
        let name = PackageName::new(name);
        let mut keys = Ecosystem::all().map(|ecosystem| key(ecosystem, &name));
        let (key, name) = keys.find_map(|key| self.declared.get_key_value(&key))?;
        let ecosystem = key.0;
        if let Some(dependency) = self.locked.dependency(ecosystem, name)
            && !self.promised.contains_key(key)
        {
            return Some((name.clone(), ecosystem, self.oldest(&dependency)));
        }
        let floors = self.promised.get(key).or(self.tools.get(key)).into_iter().flatten();
        let floor = lowest(ecosystem, floors.map(Option::as_ref));
        Some((name.clone(), ecosystem, floor.map_or(Oldest::Unknown, Oldest::Supported)))
    }

    /// Every direct dependency, locked or not.
    pub(super) fn declared_names(&self) -> impl Iterator<Item = (Ecosystem, PackageName)> {
        self.declared.iter().map(|((ecosystem, _), name)| (*ecosystem, name.clone()))
    }

    pub(super) fn is_declared(&self, ecosystem: Ecosystem, name: &PackageName) -> bool {
        self.declared.contains_key(&key(ecosystem, name))
    }

    /// Whether one of the project's own manifests has this name.
    pub(super) fn is_own(&self, ecosystem: Ecosystem, name: &PackageName) -> bool {
        self.own.contains(&key(ecosystem, name))
    }

    /// The oldest `python`, `node`, `go`, `rust`, `ruby` or `php` that the project says it supports.
    pub(super) fn toolchain(&self, name: &str) -> Option<Version> {
        let ecosystem = match name {
            "python" => Ecosystem::Python,
            "ruby" => Ecosystem::Ruby,
            "php" => Ecosystem::Composer,
            _ => Ecosystem::Npm,
        };
        let ranges = self.toolchains.iter().filter(|(toolchain, _)| *toolchain == name);
        let floors: Vec<Version> =
            ranges.filter_map(|(_, range)| floor(ecosystem, range)).collect();
        lowest(ecosystem, floors.iter().map(Some))
    }
}

fn key(ecosystem: Ecosystem, name: &PackageName) -> Key {
    (ecosystem, name.normal_in(ecosystem))
}

fn floor(ecosystem: Ecosystem, range: &str) -> Option<Version> {
    Range::parse(ecosystem, range)?.floor()
}

fn floors(ranges: &[(Ecosystem, PackageName, String)]) -> Floors {
    let mut floors = Floors::new();
    for (ecosystem, name, range) in ranges {
        floors.entry(key(*ecosystem, name)).or_default().push(floor(*ecosystem, range));
    }
    floors
}

/// `None` if one of them is missing or no release.
fn lowest<'a>(
    ecosystem: Ecosystem,
    versions: impl Iterator<Item = Option<&'a Version>>,
) -> Option<Version> {
    let mut ranked = Vec::new();
    for version in versions {
        ranked.push((version?.precedence(ecosystem)?, version?));
    }
    Some(ranked.into_iter().min()?.1.clone())
}
