//! Fetches one repository: its commits, then the manifests that locate each package, then in one
//! request the files of the diffs and changelogs.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};

use super::address::Address;
use super::history;
use super::policy::Policy;
use super::query::{Query, Unanswerable};
use super::shelf::Shelf;
use super::snapshot::{Snapshot, Wanted};
use super::timeline::Timeline;
use crate::git::{Bounds, Transfer};
use crate::spec::{CLONE_MIB, FETCH_SECONDS};

/// The default branch's manifests tell which tags count, and those may lead to further manifests.
const MANIFEST_ROUNDS: usize = 3;
/// How often a request is made again without a file that the server lacks.
const MAX_RETRIES: usize = 8;

pub(super) struct Download<'a> {
    shelf: &'a Shelf,
    policy: &'a Policy,
    bounds: Bounds,
    /// The paths of files that the server lacks.
    lacking: BTreeSet<String>,
}

impl<'a> Download<'a> {
    pub(super) fn run(
        shelf: &'a Shelf,
        policy: &'a Policy,
        address: &Address,
        queries: &[Query],
    ) -> Result<()> {
        let _lock = shelf.lock()?;
        let deadline = Instant::now() + Duration::from_secs(policy.fetch_seconds);
        let bounds = Bounds { deadline, max_bytes: policy.clone_mib << 20 };
        let mut download = Self { shelf, policy, bounds, lacking: BTreeSet::new() };
        download.commits(address)?;
        let state = shelf.record_state()?;

        let is_answered = |query: &&Query| match shelf.recall(query, &state) {
            Some(Ok(history)) => history.has_all_files,
            _ => false,
        };
        let open: Vec<&Query> = queries.iter().filter(|query| !is_answered(query)).collect();
        if open.is_empty() {
            return Ok(());
        }
        let fetched = download.files(&open);
        if shelf.state()?.is_some() {
            shelf.record_state()?;
        }
        fetched
    }

    fn commits(&self, address: &Address) -> Result<()> {
        let clone = self.shelf.bare_clone();
        // A clone that cannot be read is replaced.
        if self.shelf.state()?.is_some() && clone.is_sound() {
            return self.require(clone.update(self.bounds)?);
        }
        let transfer = self.shelf.make_room()?.create(&address.clone_url(), self.bounds)?;
        if !matches!(transfer, Transfer::Done) {
            self.shelf.remove()?;
        }
        self.require(transfer)?;
        Ok(self.shelf.accept_incoming()?)
    }

    fn files(&mut self, queries: &[&Query]) -> Result<()> {
        let clone = self.shelf.bare_clone();
        let snapshot = Snapshot::of(&clone)?;
        let mut found = timelines(&snapshot, queries)?;
        for _ in 0..MANIFEST_ROUNDS {
            if !self.fetch(snapshot.take_missed())? {
                break;
            }
            found = timelines(&snapshot, queries)?;
        }
        for timeline in &found {
            history::look_for_files(timeline)?;
        }
        self.fetch(snapshot.take_missed()).map(drop)
    }

    /// Whether anything came.
    fn fetch(&mut self, mut wanted: Wanted) -> Result<bool> {
        let mut retries = 0;
        loop {
            wanted.retain(|_, path| !self.lacking.contains(path));
            if wanted.is_empty() {
                return Ok(false);
            }
            let transfer = self.shelf.bare_clone().fetch_blobs(wanted.keys(), self.bounds)?;
            // A mirror may leave out large files. It names the first, whose other versions are
            // likely to be as large.
            if let Transfer::Failed(said) = &transfer
                && let Some((_, path)) = wanted.iter().find(|(id, _)| said.contains(id.as_str()))
                && retries < MAX_RETRIES
            {
                self.lacking.insert(path.clone());
                retries += 1;
                continue;
            }
            return self.require(transfer).map(|()| true);
        }
    }

    fn require(&self, transfer: Transfer) -> Result<()> {
        let Policy { fetch_seconds, clone_mib, .. } = self.policy;
        match transfer {
            Transfer::Done => Ok(()),
            Transfer::TooSlow => {
                bail!("it takes over {fetch_seconds} s (git config {})", FETCH_SECONDS.setting)
            }
            Transfer::TooLarge => {
                self.shelf.remove()?;
                bail!("it is larger than {clone_mib} MiB (git config {})", CLONE_MIB.setting)
            }
            Transfer::Failed(said) => bail!("{}", reason(&said)),
        }
    }
}

/// Without those that cannot be answered, which `Cache::history` reports.
fn timelines<'a>(snapshot: &'a Snapshot, queries: &[&'a Query]) -> Result<Vec<Timeline<'a>>> {
    let mut timelines = Vec::new();
    for query in queries {
        match Timeline::of(snapshot, query) {
            Ok(timeline) => timelines.push(timeline),
            Err(error) if error.is::<Unanswerable>() => {}
            Err(error) => return Err(error),
        }
    }
    Ok(timelines)
}

/// The line of git's that says most.
fn reason(said: &str) -> &str {
    let fatal = said.lines().find_map(|line| line.strip_prefix("fatal: "));
    fatal.or_else(|| said.lines().next()).unwrap_or("git failed")
}
