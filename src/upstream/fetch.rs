//! Which repositories a run fetches, and fetching them side by side.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::Result;

use super::address::Address;
use super::cache::Cache;
use super::download::Download;
use super::policy::Policy;
use super::query::Query;
use crate::base::parallel;
use crate::base::text::shorten;
use crate::project::Project;
use crate::spec::{CACHE_MIB, FETCHES_AT_ONCE, HOST_SETTING};

const CLEAR_LINE: &str = "\r\x1b[K";

pub(crate) struct Fetch<'a> {
    cache: &'a Cache,
    policy: Policy,
    jobs: Vec<Job>,
    refused: Vec<Address>,
}

/// One repository, with all that is asked of it.
struct Job {
    address: Address,
    queries: Vec<Query>,
}

impl<'a> Fetch<'a> {
    /// Uses no network, and writes nothing.
    pub(crate) fn plan(project: &Project, cache: &'a Cache, queries: &[Query]) -> Result<Self> {
        let policy = Policy::of(project)?;
        let mut jobs: Vec<Job> = Vec::new();
        for query in queries {
            match jobs.iter_mut().find(|job| job.address == query.address) {
                Some(job) if job.queries.contains(query) => {}
                Some(job) => job.queries.push(query.clone()),
                None => {
                    jobs.push(Job { address: query.address.clone(), queries: vec![query.clone()] })
                }
            }
        }
        let refused = jobs.extract_if(.., |job| !policy.allows(&job.address));
        let refused = refused.map(|job| job.address).collect();
        Ok(Self { cache, policy, jobs, refused })
    }

    /// Those that [`Self::run`] fetches.
    pub(crate) fn addresses(&self) -> Vec<&Address> {
        self.jobs.iter().map(|job| &job.address).collect()
    }

    /// A line for each repository on a host that is not allowed.
    pub(crate) fn refused(&self) -> Vec<String> {
        let line = |address: &Address| {
            let mend = format!("git config --global --add {HOST_SETTING} {}", address.host());
            format!("{address} is not fetched, since its host is unknown; `{mend}` allows it")
        };
        self.refused.iter().map(line).collect()
    }

    /// Gives a line for each failure. Those of [`Self::refused`] are not among them.
    pub(crate) fn run(&self) -> Vec<String> {
        if self.jobs.is_empty() {
            return Vec::new();
        }
        let progress = Progress::start(self.jobs.len());
        let failures = parallel::map(&self.jobs, FETCHES_AT_ONCE, |job| {
            let outcome = self.download(job);
            progress.advance();
            let cause = shorten(&format!("{:#}", outcome.err()?), 200);
            Some(format!("cannot fetch {}: {cause}", job.address))
        });
        drop(progress);
        failures.into_iter().flatten().chain(self.trim()).collect()
    }

    fn download(&self, job: &Job) -> Result<()> {
        self.cache.create()?;
        Download::run(&self.cache.shelf(&job.address), &self.policy, &job.address, &job.queries)
    }

    fn trim(&self) -> Vec<String> {
        let limit = self.policy.cache_mib;
        let removed = match self.cache.trim(limit << 20) {
            Ok(removed) => removed,
            Err(error) => {
                return vec![format!("cannot trim {}: {error}", self.cache.folder().display())];
            }
        };
        let mut lines = Vec::new();
        for Job { address, .. } in &self.jobs {
            if removed.contains(&self.cache.shelf(address)) {
                let setting = CACHE_MIB.setting;
                lines.push(format!(
                    "{address} does not fit into the cache's {limit} MiB (git config {setting})"
                ));
            }
        }
        lines
    }
}

/// One line that counts up and then vanishes, on a terminal only.
struct Progress {
    done: AtomicUsize,
    total: usize,
    is_shown: bool,
}

impl Progress {
    fn start(total: usize) -> Self {
        let progress = Self { done: 0.into(), total, is_shown: io::stderr().is_terminal() };
        progress.show(0);
        progress
    }

    fn advance(&self) {
        self.show(self.done.fetch_add(1, Ordering::Relaxed) + 1);
    }

    fn show(&self, done: usize) {
        if self.is_shown {
            eprint!("{CLEAR_LINE}Fetching repositories: {done} of {}", self.total);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.is_shown {
            eprint!("{CLEAR_LINE}");
        }
    }
}
