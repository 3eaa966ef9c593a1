//! A package of one ecosystem, with all its copies in a project's lock files.

use super::lock::Pin;
use super::name::PackageName;
use super::version::{Version, Versions};
use crate::spec::{Ecosystem, Upgrading};

#[derive(Clone)]
pub(crate) struct Dependency {
    /// The real one, behind any alias.
    pub(crate) name: PackageName,
    pub(crate) ecosystem: Ecosystem,
    /// Those in use: the project's own where the lock files tell them from transitive copies.
    pub(crate) versions: Versions,
    /// All of them, those in use first.
    pub(crate) copies: Vec<LockedCopy>,
}

#[derive(Clone)]
pub(crate) struct LockedCopy {
    pub(crate) pin: Pin,
    /// From the project's root.
    pub(crate) lock_file: String,
    pub(crate) upgrade: Option<Upgrading>,
}

impl LockedCopy {
    /// The lock file's folder; `""` is the root.
    pub(crate) fn folder(&self) -> &str {
        self.lock_file.rsplit_once('/').map_or("", |(folder, _)| folder)
    }

    /// The folder of a manifest that asks for this copy.
    pub(crate) fn asker(&self) -> Option<String> {
        let member = self.pin.asked_in.as_ref()?;
        Some(format!("{}/{member}", self.folder()).trim_matches('/').to_owned())
    }
}

impl Dependency {
    /// `None` if there are no copies.
    pub(crate) fn of(ecosystem: Ecosystem, mut copies: Vec<LockedCopy>) -> Option<Self> {
        copies.sort_by_key(|copy| copy.pin.is_transitive);
        let first = &copies.first()?.pin;
        let in_use = copies.iter().filter(|copy| copy.pin.is_transitive == first.is_transitive);
        let versions = in_use.map(|copy| copy.pin.version.clone()).collect();
        Some(Self { name: first.name.clone(), ecosystem, versions, copies })
    }

    /// Whether some copy is at each of these.
    pub(crate) fn holds(&self, versions: &Versions) -> bool {
        let is_at =
            |pin: &Pin, version: &Version| pin.version == *version || pin.declared == *version;
        versions.iter().all(|version| self.copies.iter().any(|copy| is_at(&copy.pin, version)))
    }

    /// Only the copies that Cargo takes to be compatible with one of `later`'s, if there are any.
    pub(crate) fn nearest_to(mut self, later: &Self) -> Option<Self> {
        let grew = |copy: &LockedCopy| {
            later.versions.iter().any(|version| version.fits_cargo(copy.pin.version.normal()))
        };
        if self.copies.iter().any(grew) {
            self.copies.retain(grew);
        }
        Self::of(self.ecosystem, self.copies)
    }

    /// The shell command that brings the oldest copy in use to the release `to`.
    pub(crate) fn upgrade_command(&self, to: &Version) -> Option<String> {
        let in_use = self.copies.iter().filter(|copy| self.versions.contains(&copy.pin.version));
        let copy = in_use.min_by_key(|copy| {
            (copy.pin.is_transitive, copy.pin.version.precedence(self.ecosystem))
        })?;
        let pin = &copy.pin;
        let is_option = |name: &PackageName| name.starts_with('-');
        if pin.is_redirected || is_option(&pin.name) || pin.aliases.iter().any(is_option) {
            return None;
        }
        let upgrade = copy.upgrade?;
        // `cargo add` would rewrite the manifest, which a compatible release does not need.
        let fits = self.ecosystem == Ecosystem::Cargo && to.fits_cargo(pin.version.normal());
        let (template, folder) = match copy.asker() {
            Some(asker) if !fits => (upgrade.direct, asker),
            _ => (upgrade.transitive, copy.folder().to_owned()),
        };
        let command = shell_words::join(template.split(' ').map(|word| fill(word, pin, to)));
        if folder.is_empty() {
            return Some(command);
        }
        let folder = if folder.starts_with('-') { format!("./{folder}") } else { folder };
        Some(format!("cd {} && {command}", shell_words::quote(&folder)))
    }
}

fn fill(word: &str, pin: &Pin, to: &Version) -> String {
    let request = match pin.aliases.first() {
        Some(alias) => format!("{alias}@npm:{{name}}@{{version}}"),
        None => "{name}@{version}".to_owned(),
    };
    word.replace("{request}", &request)
        .replace("{current}", pin.version.normal())
        .replace("{version}", to.normal())
        .replace("{name}", &pin.name)
}
