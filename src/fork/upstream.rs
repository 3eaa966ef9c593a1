//! Which remote and branch are upstream.

use anyhow::Result;

use crate::base::error::fail;
use crate::base::text::quote;
use crate::project::plumbing::Repository;
use crate::project::registry::is_plain_git_name;
use crate::spec::UPSTREAM_REMOTES;

pub(crate) struct Upstream {
    pub(crate) name: String,
    pub(crate) commit: String,
}

impl Upstream {
    /// `given` is a revision or a remote. A remote is fetched if `fetch` is set, or nothing of it is here yet.
    pub(crate) fn find(repository: &Repository, given: Option<&str>, fetch: bool) -> Result<Self> {
        let at = |name: String| {
            Some(Self { commit: repository.resolve(&format!("{name}^{{commit}}"))?, name })
        };
        let remotes: Vec<String> =
            repository.top.remotes().into_iter().map(|(name, _)| name).collect();
        let remote = match given {
            Some(given) => remotes
                .iter()
                .find(|remote| given == *remote || given.starts_with(&format!("{remote}/"))),
            None => UPSTREAM_REMOTES
                .iter()
                .find_map(|wanted| remotes.iter().find(|remote| remote == wanted))
                .or(remotes.first().filter(|_| remotes.len() == 1)),
        };
        let look = |fetched: bool| match (given, remote) {
            (Some(given), _) if remote.is_none_or(|remote| remote != given) => at(given.to_owned()),
            (_, remote) => {
                let remote = remote?;
                let branch =
                    |name: &str| at(format!("{remote}/{name}")).filter(|_| is_plain_git_name(name));
                let known = || {
                    repository
                        .known_default_branch(remote)
                        .filter(|_| !fetched)
                        .and_then(|name| branch(&name))
                };
                known().or_else(|| {
                    repository.default_branch(remote).map_or_else(
                        || branch("main").or_else(|| branch("master")),
                        |name| branch(&name),
                    )
                })
            }
        };
        if let Some(found) = (!fetch || remote.is_none()).then(|| look(false)).flatten() {
            return Ok(found);
        }
        if let Some(remote) = remote {
            let fetched = repository
                .git(["fetch", "--no-recurse-submodules", "--end-of-options", remote])
                .showing_progress()
                .bytes();
            fetched.map_err(|_| {
                fail(
                    format!("cannot fetch from {remote}"),
                    "git's own message is above; check the network and the remote's URL",
                )
            })?;
        }
        look(true).ok_or_else(|| match given {
            Some(given) => fail(
                format!("{} names no commit", quote(given, 80)),
                "give a branch such as upstream/main, a tag or a remote",
            ),
            None => fail(
                "there is no upstream to merge from",
                "add it with `git remote add upstream URL`, or name a branch",
            ),
        })
    }
}
