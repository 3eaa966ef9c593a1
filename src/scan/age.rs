//! When a workaround was written, and against which version.

use anyhow::Result;
use chrono::NaiveDate;

use super::finding::Finding;
use crate::git::{CommitId, Repository};
use crate::package::Versions;
use crate::project::{Locked, Project};
use crate::spec::Ecosystem;

/// The commit that wrote the oldest of some findings.
pub(super) struct Birth {
    commit: CommitId,
    pub(super) day: NaiveDate,
}

impl Birth {
    /// `None` if none of them is committed.
    pub(super) fn of(project: &Project, findings: &[Finding]) -> Result<Option<Self>> {
        let Some(repository) = project.repository() else { return Ok(None) };
        let mut births = Vec::new();
        for finding in findings {
            births.extend(Self::of_one(project, repository, finding)?);
        }
        Ok(births.into_iter().min_by_key(|birth| birth.day))
    }

    fn of_one(
        project: &Project,
        repository: &Repository,
        finding: &Finding,
    ) -> Result<Option<Self>> {
        let path = project.repo_path(&finding.path);
        let Some(head) = repository.head()? else { return Ok(None) };
        if repository.file_at(&head, &path)?.is_none() {
            return Ok(None);
        }
        let written = repository.blame(&path)?.into_iter().nth(finding.line.saturating_sub(1));
        Ok(written.flatten().map(|(commit, day)| Self { commit, day }))
    }

    /// `None` unless the lock files of that commit have one such package.
    pub(super) fn versions(
        &self,
        project: &Project,
        subject: &str,
        ecosystem: Option<Ecosystem>,
    ) -> Result<Option<Versions>> {
        let mut candidates = Locked::at(project, &self.commit)?.candidates(subject);
        if let Some(ecosystem) = ecosystem
            && candidates.len() > 1
        {
            candidates.retain(|candidate| candidate.ecosystem == ecosystem);
        }
        match &candidates[..] {
            [only] => Ok(Some(only.versions.clone())),
            _ => Ok(None),
        }
    }
}
