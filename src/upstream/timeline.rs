//! A package's way through its repository: its releases, its folders, and where each commit stands.

use anyhow::Result;

use super::folder::Site;
use super::query::{Place, Query, Unanswerable};
use super::releases::{self, Release};
use super::snapshot::{Node, Snapshot};
use super::tag;
use crate::base::text::shorten;
use crate::package::{Precedence, Version};

pub(super) struct Timeline<'a> {
    pub(super) snapshot: &'a Snapshot<'a>,
    pub(super) query: &'a Query,
    /// Each that the package has had since `after`, the present one last.
    pub(super) folders: Vec<String>,
    releases: Vec<Release>,
    after: Option<Anchor>,
    in_use: Option<Anchor>,
    marks: Vec<Option<Mark>>,
}

/// A version of the query, in the repository.
struct Anchor {
    commit: Node,
    /// For a commit between releases, that of the newest one that it contains.
    precedence: Option<Precedence>,
    is_prerelease: bool,
    folder: String,
}

#[derive(Clone, Copy)]
enum Mark {
    InUse,
    /// An index of `releases`.
    Released(usize),
    Unreleased,
}

impl<'a> Timeline<'a> {
    pub(super) fn of(snapshot: &'a Snapshot<'a>, query: &'a Query) -> Result<Self> {
        let Some(latest) = snapshot.head.or(snapshot.len().checked_sub(1)) else {
            return Err(Unanswerable(format!("{} has no commits", query.address)).into());
        };
        let site = Site::find(snapshot, query, latest, None)?;
        let mut timeline = Self {
            snapshot,
            query,
            folders: Vec::new(),
            releases: releases::of(snapshot, query, &site)?,
            after: None,
            in_use: None,
            marks: Vec::new(),
        };
        // Both are looked for before either fails, so that one fetch brings what both lack.
        let after = query.after.as_ref().map(|version| timeline.anchor(version, &site));
        let in_use = query.in_use.as_ref().map(|version| timeline.anchor(version, &site));
        timeline.after = after.transpose()?;
        timeline.in_use = in_use.transpose()?;

        let anchors = timeline.after.iter().chain(&timeline.in_use);
        timeline.folders = anchors.map(|anchor| anchor.folder.clone()).collect();
        timeline.folders.push(site.folder);
        timeline.folders.dedup();
        timeline.marks = timeline.mark();
        Ok(timeline)
    }

    fn anchor(&self, version: &Version, latest: &Site) -> Result<Anchor> {
        let Self { snapshot, query, .. } = *self;
        let site_at = |commit| Site::find(snapshot, query, commit, Some(&latest.folder));
        if let Some(commit) = tag::commit_in(version).and_then(|start| snapshot.find(start)) {
            let contained = snapshot.contained_in(Some(commit));
            let newest = self.releases.iter().rfind(|release| contained[release.commit]);
            let precedence = newest.map(|release| release.precedence.clone());
            let folder = site_at(commit)?.folder;
            return Ok(Anchor { commit, precedence, is_prerelease: false, folder });
        }
        if let Some(release) = self.release(version) {
            let site = site_at(release.commit)?;
            if !self.is_anothers(release, &site) {
                return Ok(Anchor {
                    commit: release.commit,
                    precedence: Some(release.precedence.clone()),
                    is_prerelease: tag::is_prerelease(version, query.ecosystem),
                    folder: site.folder,
                });
            }
        }
        let wanted = shorten(&format!("{} {}", query.package, version.as_str()), 120);
        Err(Unanswerable(format!("{} has no tag for {wanted}", query.address)).into())
    }

    /// Whether a bare tag has the version of another package of that commit, and not this one's.
    fn is_anothers(&self, release: &Release, site: &Site) -> bool {
        let is_tagged = |version: &String| release.is(version, self.query);
        let differs = site.version.as_ref().is_some_and(|version| !is_tagged(version));
        let is_below_top = !site.folder.is_empty();
        release.is_bare && is_below_top && differs && site.other_versions.iter().any(is_tagged)
    }

    fn release(&self, version: &Version) -> Option<&Release> {
        let precedence = tag::precedence(version, self.query.ecosystem)?;
        self.releases.iter().find(|release| release.precedence == precedence)
    }

    fn mark(&self) -> Vec<Option<Mark>> {
        let mut marks = vec![None; self.snapshot.len()];
        if let Some(in_use) = &self.in_use {
            self.snapshot.paint(&mut marks, in_use.commit, Mark::InUse);
        }
        for (index, release) in self.releases.iter().enumerate() {
            if self.is_offered(release) {
                self.snapshot.paint(&mut marks, release.commit, Mark::Released(index));
            }
        }
        if let Some(head) = self.snapshot.head {
            self.snapshot.paint(&mut marks, head, Mark::Unreleased);
        }
        marks
    }

    /// Whether the project could upgrade to it.
    fn is_offered(&self, release: &Release) -> bool {
        let takes_prereleases = self.in_use.as_ref().is_some_and(|anchor| anchor.is_prerelease);
        is_newer(release, self.in_use.as_ref().or(self.after.as_ref()))
            && (takes_prereleases || !tag::is_prerelease(&release.version, self.query.ecosystem))
    }

    /// `None` for a commit of some other branch.
    pub(super) fn place(&self, commit: Node) -> Option<Place> {
        Some(match self.marks[commit]? {
            Mark::InUse => Place::InUse,
            Mark::Released(index) => Place::Released(self.releases[index].version.clone()),
            Mark::Unreleased => Place::Unreleased,
        })
    }

    pub(super) fn is_in_use(&self, commit: Node) -> bool {
        matches!(self.marks[commit], Some(Mark::InUse))
    }

    /// The commits that have a place and that `after` lacks, oldest first.
    pub(super) fn commits(&self) -> Vec<Node> {
        let old = self.snapshot.contained_in(self.after.as_ref().map(|anchor| anchor.commit));
        (0..self.snapshot.len()).filter(|&node| !old[node] && self.marks[node].is_some()).collect()
    }

    /// Of what the changelog says under this version. `None` if that is untagged, or no news.
    pub(super) fn place_of_notes(&self, version: &Version) -> Option<Place> {
        let release = self.release(version)?;
        if !is_newer(release, self.after.as_ref()) {
            return None;
        }
        if self.is_offered(release) {
            return Some(Place::Released(release.version.clone()));
        }
        // A lower version that was made later is a backport, of which the one in use knows nothing.
        if let Some(in_use) = &self.in_use
            && !is_newer(release, Some(in_use))
            && release.commit <= in_use.commit
        {
            return Some(Place::InUse);
        }
        self.place(release.commit)
    }
}

fn is_newer(release: &Release, than: Option<&Anchor>) -> bool {
    Some(&release.precedence) > than.and_then(|anchor| anchor.precedence.as_ref())
}
