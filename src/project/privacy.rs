//! Private entries and private siblings' names stay out of whatever git would commit.

use std::collections::BTreeSet;

use anyhow::Result;

use super::Project;
use crate::base::error::fail;
use crate::base::text::{mentions, quote};
use crate::ledger::FileName;
use crate::spec::{
    EXTENSION, LOCAL_REGISTRY_PATTERN, PRIVATE_PREFIX, PRIVATE_SUFFIX, Registry, Tracker,
};

/// The names of private siblings and the titles of private entries.
pub(crate) struct Secrets(Vec<String>);

impl Project {
    pub(crate) fn secrets(&self) -> Secrets {
        let (private, public): (Vec<FileName>, Vec<FileName>) =
            self.tracking_files().into_iter().partition(|file| file.private);
        let (hidden, registered): (Vec<_>, Vec<_>) =
            self.siblings().entries.into_iter().partition(|sibling| sibling.file.private);
        // A public sibling may have a private file as well; its name is no secret then.
        let is_public = |name: &String| {
            public.iter().any(|file| file.is_for(name))
                || registered
                    .iter()
                    .any(|sibling| sibling.name == *name || sibling.file.is_for(name))
        };
        let names = hidden
            .into_iter()
            .map(|sibling| sibling.name)
            .chain(private.iter().map(|file| file.stem.clone()));
        let mut secrets: Vec<String> = names.filter(|name| !is_public(name)).collect();
        let titles = |files: &[FileName]| -> BTreeSet<String> {
            self.load(files).records().map(|record| record.title.clone()).collect()
        };
        let mut hidden_titles = titles(&private);
        // A title of one word is a word like any other, and one that a public entry has too is no secret.
        hidden_titles.retain(|title| title.contains(' '));
        if !hidden_titles.is_empty() {
            secrets.extend(&hidden_titles - &titles(&public));
        }
        Secrets(secrets)
    }

    /// Refuses a write that would bring something private into a file that git does not ignore.
    pub(super) fn keep_secrets(&self, path: &str, before: Option<&str>, after: &str) -> Result<()> {
        let would_be_committed = || self.is_ignored(path) == Some(false);
        if FileName::parse(path).is_some_and(|file| file.private) {
            let prefix = Tracker::Synergy.prefix;
            let lines = format!(
                "`{PRIVATE_PREFIX}{prefix}*{EXTENSION}` and `{prefix}*{PRIVATE_SUFFIX}{EXTENSION}`"
            );
            // Taking text out of an exposed file only helps.
            let grows = before.is_none_or(|before| after.len() > before.len());
            return if grows && would_be_committed() { Err(exposed(&lines)) } else { Ok(()) };
        }
        if Registry::all().any(|registry| registry.local_path == path) {
            return Ok(());
        }
        let before = before.map(|text| format!("{path}\n{text}")).unwrap_or_default();
        match self.secrets().forbid_new(&before, &format!("{path}\n{after}")) {
            Err(_) if self.is_ignored(path) == Some(true) => Ok(()),
            verdict => verdict,
        }
    }

    /// For a private sibling's registration.
    pub(crate) fn require_ignored_registry(&self) -> Result<()> {
        match self.is_ignored(Registry::Siblings.local_path) {
            Some(false) => Err(exposed(&format!("`{LOCAL_REGISTRY_PATTERN}`"))
                .context(Registry::Siblings.local_path)),
            _ => Ok(()),
        }
    }
}

fn exposed(lines: &str) -> anyhow::Error {
    fail("it is private, but git would commit it", format!("add {lines} to .gitignore"))
}

impl Secrets {
    pub(crate) fn forbid(&self, text: &str) -> Result<()> {
        self.forbid_new("", text)
    }

    pub(crate) fn redact(&self, text: &str) -> String {
        self.0.iter().fold(text.to_owned(), |text, secret| {
            match regex::Regex::new(&format!("(?i){}", regex::escape(secret))) {
                Ok(found) if mentions(&text, secret) > 0 => {
                    found.replace_all(&text, "[private]").into_owned()
                }
                _ => text,
            }
        })
    }

    fn forbid_new(&self, before: &str, after: &str) -> Result<()> {
        let unescaped = |text: &str| text.replace('\\', "");
        match self.0.iter().find(|secret| {
            mentions(&unescaped(after), secret) > mentions(&unescaped(before), secret)
        }) {
            Some(secret) => Err(fail(
                format!("{} is private, and this text would be shared", quote(secret, 80)),
                "word it without that",
            )),
            None => Ok(()),
        }
    }
}
