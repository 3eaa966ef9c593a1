//! Comments about a package that was a dependency when they were written, and is none now.

use std::collections::BTreeMap;

use anyhow::Result;

use super::comments::Lead;
use super::outsiders::{Outsiders, without_affixes};
use crate::base::parallel;
use crate::base::text::is_listed;
use crate::git::{CommitId, RepoPath, Walk};
use crate::package::Dependency;
use crate::project::{Locked, Project};
use crate::spec::{PLATFORMS, Verdict};

/// Each costs a `git blame`, and each of their commits a reading of the lock files.
const MAX_FILES: usize = 12;

pub(super) fn judge(project: &Project, outsiders: &Outsiders, leads: &mut [Lead]) -> Result<()> {
    let locked = &outsiders.support.locked;
    let mut by_file: BTreeMap<String, Vec<&mut Lead>> = BTreeMap::new();
    for lead in leads.iter_mut().filter(|lead| may_have_left(lead, outsiders)) {
        by_file.entry(lead.finding.path.clone()).or_default().push(lead);
    }
    let Some(repository) = project.repository() else { return Ok(()) };
    if by_file.is_empty() || locked.files.is_empty() || !locked.unreadable.is_empty() {
        return Ok(());
    }
    let Some(head) = repository.head()? else { return Ok(()) };
    let paths: Vec<RepoPath> = locked.files.iter().map(|file| project.repo_path(file)).collect();
    if repository.log(&head, Walk { paths: &paths, limit: Some(2), ..Walk::default() })?.len() < 2 {
        return Ok(());
    }

    let files: Vec<RepoPath> =
        by_file.keys().take(MAX_FILES).map(|path| project.repo_path(path)).collect();
    let committed = repository.files_at(files.iter().map(|file| (&head, file)))?;
    let files: Vec<(&RepoPath, bool)> =
        files.iter().zip(committed.iter().map(Option::is_some)).collect();
    let blames = parallel::map(&files, parallel::cores(), |(file, is_committed)| {
        if *is_committed { repository.blame(file) } else { Ok(Vec::new()) }
    });
    let mut locks: BTreeMap<CommitId, Locked> = BTreeMap::new();
    for (leads, blame) in by_file.into_values().zip(blames) {
        let blame = blame?;
        for lead in leads {
            let Some(Some((commit, _))) = blame.get(lead.finding.line - 1) else { continue };
            if !locks.contains_key(commit) && locks.len() < MAX_FILES {
                locks.insert(commit.clone(), Locked::at(project, commit)?);
            }
            if let Some(then) = locks.get(commit)
                && let Some(Dependency { name, ecosystem, .. }) = direct_dependency(then, lead)
                // Its ecosystem may only have lost its lock file.
                && locked.dependencies().any(|other| other.ecosystem == ecosystem)
            {
                lead.finding.judge(
                    Verdict::Dead,
                    format!(
                        "{name} was a dependency when this was written, and has left the lock file"
                    ),
                );
                lead.finding.package = Some(name);
            }
        }
    }
    Ok(())
}

fn may_have_left(lead: &Lead, outsiders: &Outsiders) -> bool {
    let Some(name) = &lead.finding.package else { return false };
    lead.is_open()
        && lead.links.len() == 1
        && lead.finding.ecosystem.is_none()
        && !is_listed(PLATFORMS, name.normal())
        && !outsiders.has_namesake(&without_affixes(name))
}

fn direct_dependency(then: &Locked, lead: &Lead) -> Option<Dependency> {
    let repository = lead.links.first()?.reference.as_ref()?.repository.as_ref()?;
    let name = lead.finding.package.as_ref()?;
    let spellings = [name.to_string(), without_affixes(name), format!("github.com/{repository}")];
    let mut candidates = spellings.iter().flat_map(|spelling| then.candidates(spelling));
    candidates.find(|found| found.copies.iter().any(|copy| !copy.pin.is_transitive))
}
