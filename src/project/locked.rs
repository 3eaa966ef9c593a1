//! Which versions of which packages this project's lock files hold.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;

use super::Project;
use super::dependencies::cannot_read;
use super::lock_files::{LockFiles, split};
use crate::base::encoding::decode;
use crate::base::text::{shorten, strip_prefix_ignore_case};
use crate::git::CommitId;
use crate::package::{
    Dependency, LockedCopy, Manifest, PackageName, Pin, Versions, parse_lock_file,
};
use crate::spec::{
    Ecosystem, FIRST_LOCK_FILES, LockFormat, MAX_LOCK_FILE_BYTES, MAX_WALKED_FOLDERS, NAME,
    NAME_JOINER, VersionSource,
};

/// An ecosystem, and a name in its normal form there.
type Key = (Ecosystem, String);

#[derive(Default)]
pub(crate) struct Locked {
    /// By their real names.
    copies: BTreeMap<Key, Vec<LockedCopy>>,
    /// The real names behind each alias.
    aliases: BTreeMap<Key, BTreeSet<String>>,
    /// What a manifest asks for, locked or not, and the first file that does.
    asked: BTreeMap<Key, String>,
    /// The lock files that were read.
    pub(crate) files: Vec<String>,
    /// Why each of the others was not, and each manifest.
    pub(crate) unreadable: Vec<String>,
    /// The ecosystems of the lock files that are damaged.
    damaged: BTreeSet<Ecosystem>,
}

impl Locked {
    pub(crate) fn read(project: &Project) -> Self {
        Self::from_files(project, &project.lock_files())
    }

    pub(crate) fn from_files(project: &Project, files: &LockFiles) -> Self {
        let mut locked = Self::default();
        for (path, source) in &files.readable {
            locked.add(path, *source, project.read(path, MAX_LOCK_FILE_BYTES));
        }
        for (path, ecosystem) in &files.manifests {
            match project.manifest(path, *ecosystem) {
                Ok(Some(manifest)) => locked.learn_from(path, &manifest),
                Ok(None) => {}
                Err(error) => locked.unreadable.push(cannot_read(path, &error)),
            }
        }
        for path in files.unknown.iter().filter(|path| project.root.join(path).exists()) {
            locked.unreadable.push(format!(
                "cannot read {}: {NAME} does not know its format",
                shorten(path, 200)
            ));
        }
        if files.is_partial {
            locked.unreadable.push(format!(
                "without git, only {MAX_WALKED_FOLDERS} folders were searched for lock files"
            ));
        }
        locked.unreadable.dedup();
        locked
    }

    /// As it was in a commit, by its lock files alone.
    pub(crate) fn at(project: &Project, commit: &CommitId) -> Result<Self> {
        let files = project.lock_files_at(commit)?.readable;
        let paths: Vec<_> = files.iter().map(|(path, _)| project.repo_path(path)).collect();
        let contents =
            project.require_repository()?.files_at(paths.iter().map(|path| (commit, path)))?;
        let mut locked = Self::default();
        for ((path, source), bytes) in files.iter().zip(contents) {
            locked.add(path, *source, bytes.map(|bytes| Ok(decode(bytes)?.0)).transpose());
        }
        Ok(locked)
    }

    fn add(&mut self, path: &str, source: VersionSource, text: Result<Option<String>>) {
        let Some(text) = text.transpose() else { return };
        let ecosystem = source.ecosystem;
        let lock = match text.and_then(|text| parse_lock_file(source.format, &text)) {
            Ok(lock) => lock,
            Err(error) => {
                self.damaged.insert(ecosystem);
                return self.unreadable.push(cannot_read(path, &error));
            }
        };
        if !lock.pins.is_empty() || lock.unpinned.is_empty() {
            self.files.push(path.to_owned());
        }
        // A list of requirements is a manifest too.
        let listed = if source.format == LockFormat::Requirements { &lock.pins[..] } else { &[] };
        for name in listed.iter().map(|pin| &pin.name).chain(&lock.unpinned) {
            self.asked.entry(key(ecosystem, name)).or_insert_with(|| path.to_owned());
        }
        let upgrade = lock.upgrade.or(source.upgrade);
        for pin in lock.pins {
            for alias in &pin.aliases {
                self.add_alias(ecosystem, alias, &pin.name);
            }
            let copies = self.copies.entry(key(ecosystem, &pin.name)).or_default();
            copies.push(LockedCopy { pin, lock_file: path.to_owned(), upgrade });
        }
    }

    fn add_alias(&mut self, ecosystem: Ecosystem, alias: &PackageName, real: &PackageName) {
        self.aliases.entry(key(ecosystem, alias)).or_default().insert(real.normal_in(ecosystem));
    }

    fn learn_from(&mut self, path: &str, manifest: &Manifest) {
        let ecosystem = manifest.ecosystem;
        for alias in &manifest.aliases {
            self.add_alias(ecosystem, &alias.name, &alias.real);
        }
        for name in manifest.requests() {
            self.asked.entry(key(ecosystem, name)).or_insert_with(|| path.to_owned());
            for copy in self.copies.get_mut(&key(ecosystem, name)).into_iter().flatten() {
                if let Some(member) = split(path).0.strip_prefix(split(&copy.lock_file).0) {
                    copy.pin.learn_from(manifest, member.trim_end_matches('/'));
                }
            }
        }
    }

    /// By its real name or an alias. Where a name is both, the one that the project asks for counts.
    pub(crate) fn dependency(
        &self,
        ecosystem: Ecosystem,
        name: &PackageName,
    ) -> Option<Dependency> {
        let named = self.copies.get(&key(ecosystem, name)).cloned().unwrap_or_default();
        let mut aliased = Vec::new();
        for real in self.aliases.get(&key(ecosystem, name)).into_iter().flatten() {
            let copies = self.copies.get(&(ecosystem, real.clone())).into_iter().flatten();
            aliased.extend(copies.filter(|copy| copy.pin.aliases.contains(name)).cloned());
        }
        let is_direct = |copies: &[LockedCopy]| copies.iter().any(|copy| !copy.pin.is_transitive);
        let means_alias = named.is_empty() || is_direct(&aliased) && !is_direct(&named);
        Dependency::of(ecosystem, if means_alias { aliased } else { named })
    }

    /// What a tracking file's subject may mean: at most one package in each ecosystem.
    pub(crate) fn candidates(&self, subject: &str) -> Vec<Dependency> {
        // Composer's `composer/semver` only looks as if it had a prefix, so its whole name goes first.
        let (whole, prefixed) = meanings(subject);
        let find = |(ecosystem, name): &(Ecosystem, PackageName)| self.dependency(*ecosystem, name);
        let found: Vec<Dependency> = whole.iter().filter_map(find).collect();
        if found.is_empty() { prefixed.iter().filter_map(find).collect() } else { found }
    }

    /// A manifest or list of requirements that asks for what `subject` may mean.
    pub(crate) fn asker_of(&self, subject: &str) -> Option<&str> {
        let (whole, prefixed) = meanings(subject);
        let mut meanings = whole.iter().chain(&prefixed);
        meanings
            .find_map(|(ecosystem, name)| self.asked.get(&key(*ecosystem, name)))
            .map(String::as_str)
    }

    /// What the manifests and lists of requirements ask for, wherever they are.
    pub(crate) fn requests(&self) -> impl Iterator<Item = PackageName> {
        self.asked.keys().map(|(_, name)| PackageName::new(name))
    }

    /// The same, each with its ecosystem.
    pub(crate) fn asked(&self) -> impl Iterator<Item = &Key> {
        self.asked.keys()
    }

    pub(crate) fn is_damaged(&self, ecosystem: Ecosystem) -> bool {
        self.damaged.contains(&ecosystem)
    }

    pub(crate) fn has_several_ecosystems(&self) -> bool {
        let mut ecosystems = self.copies.keys().map(|(ecosystem, _)| ecosystem);
        ecosystems.next() != ecosystems.next_back() && self.copies.len() > 1
    }

    /// Every package, by its real name.
    pub(crate) fn dependencies(&self) -> impl Iterator<Item = Dependency> {
        self.copies
            .iter()
            .filter_map(|((ecosystem, _), copies)| Dependency::of(*ecosystem, copies.clone()))
    }

    /// Whether release 0.1.0 may have recorded `versions` for these very lock files. It read some
    /// in the root, took every copy in any ecosystem, knew no commits, and missed some of yarn's
    /// aliases and of Go's replacements.
    pub(crate) fn was_once_recorded_as(&self, subject: &str, versions: &Versions) -> bool {
        let dependencies = self.candidates(&PackageName::new(subject).stem());
        let copies = dependencies.iter().flat_map(|dependency| &dependency.copies);
        let in_root = copies.filter(|copy| FIRST_LOCK_FILES.contains(&copy.lock_file.as_str()));
        let pins: Vec<&Pin> = in_root.map(|copy| &copy.pin).collect();
        let unaliased = pins.iter().filter(|pin| pin.aliases.is_empty());
        let readings: [Versions; 3] = [
            pins.iter().map(|pin| pin.declared.clone()).collect(),
            pins.iter().map(|pin| pin.version.clone()).collect(),
            unaliased.map(|pin| pin.declared.clone()).collect(),
        ];
        !versions.is_empty() && readings.contains(versions)
    }
}

fn key(ecosystem: Ecosystem, name: &PackageName) -> Key {
    (ecosystem, name.normal_in(ecosystem))
}

type Meanings = Vec<(Ecosystem, PackageName)>;

/// A subject taken whole in any ecosystem, and taken as an ecosystem's prefix and a name. A file's
/// name has `crate--log` for `crate:log`, so only the colon rules out the first.
fn meanings(subject: &str) -> (Meanings, Meanings) {
    let mut prefixed = Vec::new();
    for ecosystem in Ecosystem::all() {
        for prefix in ecosystem.prefixes {
            let Some(rest) = strip_prefix_ignore_case(subject, prefix) else { continue };
            if let Some(name) = rest.strip_prefix(':') {
                return (Vec::new(), vec![(ecosystem, PackageName::new(name))]);
            }
            if let Some(name) = rest.strip_prefix(NAME_JOINER) {
                prefixed.push((ecosystem, PackageName::new(name)));
            }
        }
    }
    (Ecosystem::all().map(|ecosystem| (ecosystem, PackageName::new(subject))).collect(), prefixed)
}

/// Whether `subject` has a prefix such as `brew:`, which puts it in no lock file.
pub(crate) fn is_tool(subject: &str) -> bool {
    subject.contains(':') && meanings(subject).1.is_empty()
}

/// Says that `subject` may mean any of these.
pub(crate) fn ambiguity(subject: &str, candidates: &[Dependency]) -> String {
    let mut choices = Vec::new();
    for Dependency { ecosystem, name, versions, .. } in candidates {
        let prefix = ecosystem.prefixes.first().unwrap_or(&"");
        choices.push(shorten(&format!("{prefix}:{name} at {versions}"), 100));
    }
    format!("{} may be {}", shorten(subject, 60), choices.join(" or "))
}
