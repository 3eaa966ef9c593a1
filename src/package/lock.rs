//! The one shape into which every lock file is read.

use std::collections::BTreeSet;

use super::manifest::Manifest;
use super::name::PackageName;
use super::version::Version;
use crate::spec::{Ecosystem, Upgrading};

/// Stands for the number of a git dependency whose lock file gives none.
pub(super) const UNNUMBERED: &str = "git";

#[derive(Default)]
pub(crate) struct Lock {
    pub(crate) pins: Vec<Pin>,
    /// What a list of requirements asks for without pinning it.
    pub(crate) unpinned: Vec<PackageName>,
    /// Where the content shows that the manager's usual commands do not apply.
    pub(crate) upgrade: Option<Upgrading>,
}

/// One package at one version, as a lock file has it.
#[derive(Clone)]
pub(crate) struct Pin {
    /// The real one, behind any alias.
    pub(crate) name: PackageName,
    pub(crate) aliases: Vec<PackageName>,
    /// With the commit of a git dependency, and after any `replace`.
    pub(crate) version: Version,
    /// Without either.
    pub(crate) declared: Version,
    /// The lock file says that only other dependencies ask for this copy.
    pub(crate) is_transitive: bool,
    /// The folder of a manifest that asks for it, from the lock file's folder.
    pub(crate) asked_in: Option<String>,
    /// The URL of its repository, where the lock file has it.
    pub(crate) repository: Option<String>,
    /// It comes from git or a replacement, so no upgrade command reaches it.
    pub(crate) is_redirected: bool,
}

impl Pin {
    /// `None` if `version` is none.
    pub(super) fn new(name: &str, version: &str) -> Option<Self> {
        let version = Version::parse(version)?;
        Some(Self {
            name: PackageName::new(name),
            aliases: Vec::new(),
            declared: version.clone(),
            version,
            is_transitive: false,
            asked_in: None,
            repository: None,
            is_redirected: false,
        })
    }

    pub(super) fn add_alias(&mut self, alias: &str) {
        if *self.name != *alias && !self.aliases.iter().any(|known| **known == *alias) {
            self.aliases.push(PackageName::new(alias));
        }
    }

    /// Takes in where it was fetched from, which matters only if that is a commit.
    pub(super) fn resolve(&mut self, source: &str) {
        if let Some((url, commit)) = git_source(source) {
            self.set_commit(&url, commit);
        }
    }

    pub(super) fn set_commit(&mut self, url: &str, commit: &str) {
        self.repository = Some(url.to_owned());
        self.is_redirected = true;
        if !is_commit(commit) {
            return;
        }
        // Some lock files put the URL in the number's place.
        let declared = self.declared.as_str();
        let number = if declared.contains([':', '/', '#']) { UNNUMBERED } else { declared };
        self.version = Version::at_commit(number, commit);
    }

    /// Takes in what a manifest says and the lock file does not. `folder` is the manifest's.
    pub(crate) fn learn_from(&mut self, manifest: &Manifest, folder: &str) {
        if self.asked_in.is_none() && !self.is_transitive {
            self.asked_in = Some(folder.to_owned());
        }
        if manifest.ecosystem != Ecosystem::Cargo {
            return;
        }
        for alias in &manifest.aliases {
            if alias.real == self.name && self.declared.fits_cargo(&alias.range) {
                self.add_alias(&alias.name);
            }
        }
    }
}

fn is_commit(text: &str) -> bool {
    text.len() >= 7 && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// The repository and the commit, in the forms of npm, pnpm, yarn, bun, Cargo and uv.
fn git_source(source: &str) -> Option<(String, &str)> {
    if let Some(path) = source.strip_prefix("https://codeload.github.com/") {
        let (repository, commit) = path.split_once("/tar.gz/")?;
        return Some((format!("https://github.com/{repository}"), commit));
    }
    let (url, fragment) = source.split_once('#')?;
    let url = url.split_once('?').map_or(url, |(url, _query)| url);
    let named = fragment.split('&').find_map(|part| part.strip_prefix("commit="));
    // A registry's archive has a checksum after its `#`.
    let is_git = named.is_some()
        || url.starts_with("git")
        || url.starts_with("ssh:")
        || url.ends_with(".git");
    let commit = named.or(fragment.split('&').next())?;
    is_git.then(|| (url.strip_prefix("git+").unwrap_or(url).to_owned(), commit))
}

/// What the project's own packages ask for: a name, with a version where several are locked.
#[derive(Default)]
pub(super) struct Requests<'a>(BTreeSet<(&'a str, Option<&'a str>)>);

impl<'a> Requests<'a> {
    pub(super) fn add(&mut self, name: &'a str, version: Option<&'a str>) {
        self.0.insert((name, version));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A lock file that lists no requests says nothing of who asks for what.
    pub(super) fn leave_out(&self, name: &str, version: &str) -> bool {
        !self.is_empty()
            && !self.0.contains(&(name, None))
            && !self.0.contains(&(name, Some(version)))
    }
}
