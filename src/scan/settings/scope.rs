//! The lock files that a setting applies to, and the verdicts that they allow.

use super::selector::{Selector, is_name};
use crate::base::text::shorten;
use crate::package::{LockedCopy, PackageName, Range, Versions};
use crate::scan::support::Support;
use crate::spec::{Ecosystem, Verdict};

const MAX_WHY_CHARS: usize = 200;

/// A verdict and its reason.
pub(super) type Judgement = (Verdict, String);

pub(super) fn judgement(verdict: Verdict, why: impl AsRef<str>) -> Judgement {
    (verdict, shorten(why.as_ref(), MAX_WHY_CHARS))
}

pub(super) fn advisory() -> Judgement {
    judgement(Verdict::Unknown, "only the audit tool can tell whether the advisory still applies")
}

/// What the lock files hold of a selector.
pub(super) enum Presence {
    /// These copies match.
    Matched(Versions),
    /// The package is there, but only at these versions.
    Elsewhere(Versions),
    Gone,
    /// With the reason.
    Unclear(String),
}

pub(super) struct Scope<'a> {
    support: &'a Support,
    pub(super) ecosystem: Ecosystem,
    /// With its last slash, or `""`.
    folder: &'a str,
    has_own_lock: bool,
    /// It has its own lock file, and every one in and below it was read.
    pub(super) is_complete: bool,
}

impl<'a> Scope<'a> {
    pub(super) fn new(support: &'a Support, ecosystem: Ecosystem, folder: &'a str) -> Self {
        let mut has_own_lock = false;
        let mut has_unread = false;
        for (path, of) in &support.lock_files {
            let Some(inside) = path.strip_prefix(folder) else { continue };
            // A list of requirements need not hold what its packages bring along.
            if *of != ecosystem || inside.ends_with(".txt") {
                continue;
            }
            if support.locked.files.contains(path) {
                has_own_lock |= !inside.contains('/');
            } else {
                has_unread = true;
            }
        }
        Self { support, ecosystem, folder, has_own_lock, is_complete: has_own_lock && !has_unread }
    }

    /// In the folder and below it. A workspace's member has its copies in a lock file above it.
    pub(super) fn copies(&self, name: &str) -> Vec<LockedCopy> {
        let dependency = self.support.locked.dependency(self.ecosystem, &PackageName::new(name));
        let mut copies = dependency.map(|dependency| dependency.copies).unwrap_or_default();
        copies.retain(|copy| {
            let is_above = self.folder.starts_with(copy.folder());
            copy.lock_file.starts_with(self.folder) || is_above && !self.has_own_lock
        });
        copies
    }

    pub(super) fn presence(&self, selector: Selector) -> Presence {
        let name = selector.name;
        if !is_name(name) {
            return Presence::Unclear(format!("{name} is a pattern"));
        }
        let copies = self.copies(name);
        let versions: Versions = copies.into_iter().map(|copy| copy.pin.version).collect();
        if versions.is_empty() {
            return self.absence(name);
        }
        let Some(range) = selector.range else { return Presence::Matched(versions) };
        let range = Range::parse(self.ecosystem, range);
        let fits = |version| range.as_ref()?.allows(version);
        let matched: Versions =
            versions.iter().filter(|version| fits(version) == Some(true)).cloned().collect();
        if !matched.is_empty() {
            Presence::Matched(matched)
        } else if self.is_complete && versions.iter().all(|version| fits(version).is_some()) {
            Presence::Elsewhere(versions)
        } else {
            Presence::Unclear(format!("{name} is locked at {versions}"))
        }
    }

    fn absence(&self, name: &str) -> Presence {
        let package = PackageName::new(name);
        if !self.is_complete {
            Presence::Unclear(format!("no lock file here tells of {name}"))
        } else if self.support.is_own(self.ecosystem, &package) {
            Presence::Unclear(format!("{name} is the project's own"))
        } else if self.support.is_declared(self.ecosystem, &package) {
            Presence::Unclear(format!("a manifest asks for {name}, but it is not locked here"))
        } else {
            Presence::Gone
        }
    }

    /// For a setting that does nothing unless a locked copy matches its selector.
    pub(super) fn judge(&self, selector: Selector) -> Judgement {
        let name = selector.name;
        match self.presence(selector) {
            Presence::Matched(versions) => {
                judgement(Verdict::Alive, format!("it applies to {name}, locked at {versions}"))
            }
            Presence::Elsewhere(versions) => judgement(
                Verdict::Dead,
                format!("it is for {selector}, but the lock file has {versions}"),
            ),
            Presence::Gone => judgement(Verdict::Dead, format!("{name} is not in the lock file")),
            Presence::Unclear(why) => judgement(Verdict::Unknown, why),
        }
    }

    /// For a setting that forces the versions `to` on a package. Where it works, nothing that is
    /// locked matches its own selector, so the copies that it forces are looked for.
    pub(super) fn judge_forced(&self, target: Selector, to: &str) -> Judgement {
        let name = target.name;
        match self.presence(Selector { name, range: Some(to) }) {
            Presence::Matched(versions) => {
                judgement(Verdict::Alive, format!("{name} is locked at {versions}, as it asks"))
            }
            Presence::Elsewhere(_) if matches!(self.presence(target), Presence::Elsewhere(_)) => {
                self.judge(target)
            }
            Presence::Elsewhere(versions) => judgement(
                Verdict::Unknown,
                format!("it asks for {to}, but the lock file has {versions}"),
            ),
            Presence::Gone => self.judge(Selector::any(name)),
            Presence::Unclear(why) => judgement(Verdict::Unknown, why),
        }
    }
}
