//! Which remote and branch are upstream.

use anyhow::Result;

use crate::base::error::fail;
use crate::base::text::quote;
use crate::git::{BranchName, CommitId, RemoteName, Repository};
use crate::spec::{UPSTREAM_REMOTES, USUAL_DEFAULT_BRANCHES};

pub(super) struct Upstream {
    pub(super) name: String,
    pub(super) commit: CommitId,
    /// Why this may not be the branch that was meant.
    pub(super) doubt: Option<String>,
}

impl Upstream {
    /// `given` is a revision or a remote. A remote is fetched if `fetch` is set, or if what is
    /// wanted of it is not here yet.
    pub(super) fn find(repository: &Repository, given: Option<&str>, fetch: bool) -> Result<Self> {
        let remotes = remote_names(repository)?;
        let Some(given) = given else {
            let found = match usual_remote(&remotes) {
                Some(remote) => default_of(repository, remote, fetch)?,
                None => None,
            };
            return found.ok_or_else(|| {
                fail(
                    "there is no upstream to merge from",
                    "add it with `git remote add upstream URL`, or name a branch",
                )
            });
        };

        let found = if let Some(remote) = remotes.iter().find(|remote| remote.as_str() == given) {
            default_of(repository, remote, fetch)?
        } else if let Some((remote, rest)) = split_remote(&remotes, given) {
            part_of(repository, remote, rest, fetch)?
        } else {
            revision(repository, given)?
        };
        found.ok_or_else(|| {
            fail(
                format!("{} names no commit", quote(given, 80)),
                "give a branch such as upstream/main, a tag or a remote",
            )
        })
    }

    /// Where the upstream that a plan names is now. Nothing is fetched.
    pub(super) fn planned(repository: &Repository, name: &str) -> Result<Self> {
        let remotes = remote_names(repository)?;
        if let Some((remote, rest)) = split_remote(&remotes, name)
            && let Some(found) = tracked(repository, remote, rest)?
        {
            return Ok(found);
        }
        revision(repository, name)?.ok_or_else(|| {
            fail(
                format!("the planned upstream, {}, is gone", quote(name, 80)),
                "fetch it, or run `upkin merge abort`",
            )
        })
    }

    pub(super) fn at(name: impl Into<String>, commit: CommitId) -> Self {
        Self { name: name.into(), commit, doubt: None }
    }
}

fn remote_names(repository: &Repository) -> Result<Vec<RemoteName>> {
    let mut names: Vec<_> = repository.remotes()?.into_iter().map(|remote| remote.name).collect();
    // A remote is listed once for each of its URLs.
    names.dedup();
    Ok(names)
}

fn usual_remote(remotes: &[RemoteName]) -> Option<&RemoteName> {
    for wanted in UPSTREAM_REMOTES {
        if let Some(remote) = remotes.iter().find(|remote| remote.as_str() == *wanted) {
            return Some(remote);
        }
    }
    if let [only] = remotes { Some(only) } else { None }
}

/// `upstream/main` as the remote and what follows its name.
fn split_remote<'a>(remotes: &'a [RemoteName], name: &'a str) -> Option<(&'a RemoteName, &'a str)> {
    remotes.iter().find_map(|remote| {
        let rest = name.strip_prefix(remote.as_str())?.strip_prefix('/')?;
        Some((remote, rest))
    })
}

fn revision(repository: &Repository, name: &str) -> Result<Option<Upstream>> {
    Ok(repository.resolve(name)?.map(|commit| Upstream::at(name, commit)))
}

/// The remote's branch, never a local one of the same name. `rest` may also be as in `main~2`.
fn tracked(repository: &Repository, remote: &RemoteName, rest: &str) -> Result<Option<Upstream>> {
    let commit = repository.resolve_tracking(remote, rest)?;
    Ok(commit.map(|commit| Upstream::at(format!("{remote}/{rest}"), commit)))
}

fn part_of(
    repository: &Repository,
    remote: &RemoteName,
    rest: &str,
    fetch: bool,
) -> Result<Option<Upstream>> {
    if !fetch && let Some(found) = tracked(repository, remote, rest)? {
        return Ok(Some(found));
    }
    repository.fetch_remote(remote)?;
    match tracked(repository, remote, rest)? {
        Some(found) => Ok(Some(found)),
        // The remote has no such branch, so a local name is meant.
        None => revision(repository, &format!("{remote}/{rest}")),
    }
}

fn default_of(
    repository: &Repository,
    remote: &RemoteName,
    fetch: bool,
) -> Result<Option<Upstream>> {
    if !fetch {
        if let Some(branch) = repository.known_default_branch(remote)?
            && let Some(found) = tracked(repository, remote, branch.as_str())?
        {
            return Ok(Some(found));
        }
        if let Some(found) = asked_default(repository, remote)? {
            return Ok(Some(found));
        }
    }
    repository.fetch_remote(remote)?;
    asked_default(repository, remote)
}

/// If the remote cannot be asked, what was fetched earlier will do, with a word of doubt.
fn asked_default(repository: &Repository, remote: &RemoteName) -> Result<Option<Upstream>> {
    let doubt = match repository.default_branch(remote) {
        Ok(Some(branch)) => return tracked(repository, remote, branch.as_str()),
        Ok(None) => None,
        Err(error) => Some(format!(
            "{remote} could not be asked for its default branch, so this one is a guess: {error}"
        )),
    };
    let known = repository.known_default_branch(remote)?;
    let known = known.as_ref().map(BranchName::as_str);
    for branch in known.into_iter().chain(USUAL_DEFAULT_BRANCHES.iter().copied()) {
        if let Some(found) = tracked(repository, remote, branch)? {
            return Ok(Some(Upstream { doubt, ..found }));
        }
    }
    Ok(None)
}
