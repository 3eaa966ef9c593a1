//! Private entries and private siblings' names stay out of whatever git would commit.

use std::collections::BTreeSet;

use anyhow::{Context, Result};

use super::root::{Project, is_local};
use crate::base::error::fail;
use crate::base::text::{mentions, quote};
use crate::git::Repository;
use crate::ledger::{FileName, Level};
use crate::spec::{
    EXTENSION, Key, LOCAL_REGISTRY_PATTERN, MAX_REGISTRY_BYTES, NAME_JOINER, PRIVATE_PREFIX,
    PRIVATE_SUFFIX, Registry, Tracker,
};

/// The names of private siblings, in every spelling, and the titles of private entries.
pub(crate) struct Secrets(Vec<String>);

/// What `git add` would do with a file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exposure {
    Committed,
    Ignored,
    NoRepository,
}

impl Project {
    pub(crate) fn secrets(&self) -> Secrets {
        let mut secrets = self.own_secrets();
        // A linked work tree may have copies of local files, with more in them.
        if let Some(work_tree) = self.without_home() {
            secrets.extend(work_tree.own_secrets());
        }
        // The longest first, so that no redaction leaves the rest of a longer secret.
        secrets.sort_by_key(|secret| std::cmp::Reverse(secret.len()));
        Secrets(secrets)
    }

    fn own_secrets(&self) -> Vec<String> {
        let (private, public): (Vec<FileName>, Vec<FileName>) =
            self.tracking_files().into_iter().partition(|file| file.private);
        let mut secrets = Vec::new();
        for name in self.private_names(&private, &public) {
            secrets.extend(spellings(&name));
        }

        let mut titles = self.titles(&private);
        // A title of one word is a word like any other.
        titles.retain(|title| title.contains(' '));
        if !titles.is_empty() {
            // One that a public entry has too is no secret.
            secrets.extend(&titles - &self.titles(&public));
        }
        secrets
    }

    fn private_names(&self, private: &[FileName], public: &[FileName]) -> BTreeSet<String> {
        let mut names: BTreeSet<String> = private.iter().map(|file| file.stem.clone()).collect();
        let mut registered = Vec::new();
        let siblings = self.siblings();
        if siblings.problems.iter().any(|problem| {
            problem.file == Registry::Siblings.local_path && problem.level == Level::Error
        }) {
            names.extend(self.names_in_broken_registry());
        }
        for sibling in siblings.entries {
            if sibling.file.private {
                names.extend([sibling.name, sibling.file.stem]);
            } else {
                registered.push(sibling);
            }
        }
        // A public sibling may have a private file as well; its name is no secret then.
        names.retain(|name| !public.iter().any(|file| file.is_for(name)));
        for sibling in &registered {
            names.retain(|name| *name != sibling.name && !sibling.file.is_for(name));
        }
        names
    }

    /// It cannot tell which of its siblings are private, so any that is not public counts as one.
    fn names_in_broken_registry(&self) -> Vec<String> {
        let Ok(Some(text)) = self.read(Registry::Siblings.local_path, MAX_REGISTRY_BYTES) else {
            return Vec::new();
        };
        let quoted: Vec<&str> = text.split(['"', '\'', '“', '”']).collect();
        let named =
            quoted.windows(3).filter(|parts| parts[0] == Key::Name.name && parts[1].trim() == ":");
        named.map(|parts| parts[2].to_owned()).collect()
    }

    fn titles(&self, files: &[FileName]) -> BTreeSet<String> {
        self.load(files).records().map(|record| record.title.clone()).collect()
    }

    /// Fails if git cannot tell, since a guess could publish something private.
    pub(crate) fn would_be_committed(&self, path: &str) -> Result<bool> {
        Ok(self.exposure(path)? == Exposure::Committed)
    }

    /// Of the real file behind any link, by the checkout that it is in.
    fn exposure(&self, path: &str) -> Result<Exposure> {
        let file = self.resolve(path)?;
        let Some(repository) = Repository::around(self.folder_for(path)) else {
            return Ok(Exposure::NoRepository);
        };
        let known_as = repository.path_of(&file).context("it is outside the repository")?;
        let is_ignored =
            repository.is_ignored(&known_as).context("cannot tell whether git would commit it")?;
        Ok(if is_ignored { Exposure::Ignored } else { Exposure::Committed })
    }

    /// Refuses a write that would bring something private into a file that git does not ignore.
    pub(super) fn keep_secrets(&self, path: &str, before: Option<&str>, after: &str) -> Result<()> {
        if FileName::parse(path).is_some_and(|file| file.private) {
            // Taking text out of an exposed file only helps.
            let grows = before.is_none_or(|before| after.len() > before.len());
            if grows && self.would_be_committed(path)? {
                let prefix = Tracker::Synergy.prefix;
                return Err(exposed(&format!(
                    "`{PRIVATE_PREFIX}{prefix}*{EXTENSION}` and `{prefix}*{PRIVATE_SUFFIX}{EXTENSION}`"
                )));
            }
        }
        if is_local(path) {
            return Ok(());
        }
        // A file's name is committed with it.
        let before = before.map(|text| format!("{path}\n{text}")).unwrap_or_default();
        let verdict = self.secrets().forbid_new(&before, &format!("{path}\n{after}"));
        if verdict.is_err() && self.exposure(path)? == Exposure::Ignored {
            return Ok(());
        }
        verdict
    }

    /// For a private sibling's registration.
    pub(crate) fn require_ignored_registry(&self) -> Result<()> {
        let path = Registry::Siblings.local_path;
        if self.would_be_committed(path).context(path)? {
            return Err(exposed(&format!("`{LOCAL_REGISTRY_PATTERN}`")).context(path));
        }
        Ok(())
    }
}

fn exposed(lines: &str) -> anyhow::Error {
    fail("it is private, but git would commit it", format!("add {lines} to .gitignore"))
}

/// A file's name has `acme--lab` for what people write as `@acme/lab` or `acme:lab`.
fn spellings(name: &str) -> BTreeSet<String> {
    let parts = name.split(NAME_JOINER).flat_map(|part| part.split(['/', ':']));
    let parts: Vec<&str> = parts.map(|part| part.trim_start_matches('@')).collect();
    let mut spellings = BTreeSet::from([NAME_JOINER, "/", ":", "-"].map(|gap| parts.join(gap)));
    spellings.insert(name.to_owned());
    spellings
}

impl Secrets {
    /// For text that is to be committed or shared.
    pub(crate) fn forbid(&self, text: &str) -> Result<()> {
        self.forbid_new("", text)
    }

    pub(crate) fn redact(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for secret in &self.0 {
            if mentions(&text, secret) > 0
                && let Ok(found) = regex::Regex::new(&format!("(?i)@?{}", regex::escape(secret)))
            {
                text = found.replace_all(&text, "[private]").into_owned();
            }
        }
        text
    }

    fn forbid_new(&self, before: &str, after: &str) -> Result<()> {
        // Markdown's escapes do not hide a name from a reader.
        let before = before.replace('\\', "");
        let after = after.replace('\\', "");
        for secret in &self.0 {
            if mentions(&after, secret) > mentions(&before, secret) {
                return Err(fail(
                    format!("{} is private, and this text would be shared", quote(secret, 80)),
                    "word it without that",
                ));
            }
        }
        Ok(())
    }
}
