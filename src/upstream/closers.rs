//! The commits that GitHub named as closing an issue, kept so that they count offline too.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;

use super::cache::Cache;
use super::github::Answers;
use crate::base::replace::replace_file;
use crate::evidence::Reference;
use crate::git::CommitId;

pub(crate) struct Closers {
    file: PathBuf,
    by_issue: BTreeMap<String, CommitId>,
}

impl Closers {
    /// Like all of the cache, it starts afresh if it is missing or damaged.
    pub(crate) fn load(cache: &Cache) -> Self {
        let file = cache.folder().join("closers.json");
        let bytes = std::fs::read(&file).unwrap_or_default();
        Self { file, by_issue: serde_json::from_slice(&bytes).unwrap_or_default() }
    }

    /// An issue that has been opened again loses its closer.
    pub(crate) fn update(&mut self, links: &[Reference], answers: &Answers) -> Result<()> {
        let before = self.by_issue.clone();
        for link in links {
            match answers.about(link).map(|answer| &answer.closer) {
                Some(Some(closer)) => self.by_issue.insert(link.to_string(), closer.clone()),
                Some(None) => self.by_issue.remove(&link.to_string()),
                None => None,
            };
        }
        if self.by_issue == before {
            return Ok(());
        }
        replace_file(&self.file, &serde_json::to_vec(&self.by_issue)?, None)
    }

    pub(crate) fn of(&self, links: &[Reference]) -> Vec<CommitId> {
        let known = links.iter().filter(|link| super::github::can_ask(link));
        known.filter_map(|link| self.by_issue.get(&link.to_string())).cloned().collect()
    }
}
