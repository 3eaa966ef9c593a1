//! From a package or sibling to its file's name, and what a file's name tells.

use anyhow::Result;

use crate::base::error::fail;
use crate::base::text::{quote, strip_suffix_ignore_case};
use crate::package::PackageName;
use crate::spec::{EXTENSION, PRIVATE_PREFIX, PRIVATE_SUFFIX, Tracker};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FileName {
    pub(crate) tracker: Tracker,
    /// Relative to the project's root, with forward slashes.
    pub(crate) path: String,
    /// What stands between the tracker's prefix and the extension.
    pub(crate) stem: String,
    pub(crate) private: bool,
}

impl FileName {
    /// `None` for a name that no tracking file has.
    pub(crate) fn parse(path: &str) -> Option<Self> {
        let name = strip_suffix_ignore_case(path.rsplit('/').next()?, EXTENSION)?;
        let unhidden = name.strip_prefix(PRIVATE_PREFIX);
        let (tracker, stem) = Tracker::all().find_map(|tracker| {
            Some((tracker, unhidden.unwrap_or(name).strip_prefix(tracker.prefix)?))
        })?;
        let shared =
            if tracker == Tracker::Synergy { stem.strip_suffix(PRIVATE_SUFFIX) } else { None };
        let private = unhidden.is_some() || shared.is_some();
        let stem = shared.unwrap_or(stem).to_owned();
        let valid = !stem.is_empty() && (!private || tracker == Tracker::Synergy);
        valid.then(|| Self { tracker, path: path.to_owned(), stem, private })
    }

    pub(crate) fn new(tracker: Tracker, subject: &str, private: bool) -> Result<Self> {
        let stem = PackageName::new(subject).stem();
        let allowed = |c: char| c.is_alphanumeric() || "-_.+@~".contains(c);
        let safe = stem.starts_with(|c: char| c.is_alphanumeric() || c == '_')
            && stem.chars().all(allowed)
            && !stem.contains("..")
            && stem.len() <= 200;
        let hidden = if private { PRIVATE_PREFIX } else { "" };
        let path = format!("{hidden}{}{stem}{EXTENSION}", tracker.prefix);
        match Self::parse(&path) {
            Some(name) if safe => Ok(name),
            _ => Err(fail(
                format!("{} is not the name of a {}", quote(subject, 60), tracker.subject),
                "give a name such as `left-pad`, `@scope/name` or `brew:ripgrep`, not a path",
            )),
        }
    }

    /// The package or sibling that it is about.
    pub(crate) fn package(&self) -> PackageName {
        PackageName::new(&self.stem)
    }

    pub(crate) fn is_for(&self, subject: &str) -> bool {
        self.package().is(subject)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn subjects_map_to_file_names() {
        for (subject, path) in [
            ("left-pad", "UPSTREAM-left-pad.md"),
            ("@acme/ui", "UPSTREAM-acme--ui.md"),
            ("npm:@acme/ui", "UPSTREAM-acme--ui.md"),
            ("action:actions/cache", "UPSTREAM-action--actions--cache.md"),
            ("vscode:acme.lint", "UPSTREAM-vscode--acme.lint.md"),
        ] {
            assert_eq!(FileName::new(Tracker::Upstream, subject, false).unwrap().path, path);
        }
    }

    #[test]
    fn a_path_or_option_is_no_subject() {
        for subject in ["", "../x", "/etc/x", "a/../b", "a\\b", "-x", "a b", "a\nb", "x*"] {
            assert!(FileName::new(Tracker::Upstream, subject, false).is_err(), "{subject:?}");
        }
    }

    #[test]
    fn both_spellings_of_a_private_file_are_private() {
        for path in ["PRIVATE-SYNERGY-lab.md", "SYNERGY-lab.local.md"] {
            let name = FileName::parse(path).unwrap();
            assert_eq!((name.private, name.stem.as_str()), (true, "lab"));
        }
        assert!(!FileName::parse("SYNERGY-lab.md").unwrap().private);
    }
}
