//! Which of a repository's tags are the releases of one package.

use std::cmp::Reverse;

use anyhow::Result;

use super::folder::{self, Site};
use super::query::Query;
use super::snapshot::{Node, Snapshot};
use super::tag;
use crate::git::TreeFile;
use crate::package::{Precedence, Version};
use crate::spec::Ecosystem;

#[derive(Clone)]
pub(super) struct Release {
    pub(super) version: Version,
    pub(super) precedence: Precedence,
    pub(super) commit: Node,
    /// Whether the tag names no package.
    pub(super) is_bare: bool,
}

/// Oldest first, with one tag for each version. `site` is the package on the default branch.
pub(super) fn of(snapshot: &Snapshot, query: &Query, site: &Site) -> Result<Vec<Release>> {
    let owners = owners(query, &site.folder);
    let mut schemes = vec![Vec::new(); owners.len()];
    let mut has_strangers = false;
    for (name, commit) in &snapshot.tags {
        let Some((owner, version)) = tag::read(name) else { continue };
        let Some(precedence) = tag::precedence(&version, query.ecosystem) else { continue };
        match owners.iter().position(|known| *known == owner) {
            Some(scheme) => {
                let is_bare = owner.is_empty();
                schemes[scheme].push(Release { version, precedence, commit: *commit, is_bare });
            }
            None => has_strangers |= is_dotted(&version),
        }
    }
    // Beside full versions, `v2` is a tag that moves.
    if schemes.iter().flatten().any(|release| is_dotted(&release.version)) {
        for scheme in &mut schemes {
            scheme.retain(|release| is_dotted(&release.version));
        }
    }

    let mut schemes = schemes.into_iter().filter(|scheme| !scheme.is_empty());
    let mut releases = schemes.next().unwrap_or_default();
    let mut doubtful: Vec<Release> = schemes.flatten().collect();
    doubtful.retain(|other| releases.iter().all(|own| own.precedence != other.precedence));
    if site.is_alone && !has_strangers {
        releases.extend(doubtful);
    } else {
        releases.extend(confirmed(snapshot, query, &site.folder, &doubtful)?);
    }

    // And so may `v2.1` be, beside `v2.1.0`.
    releases.sort_by_cached_key(|release| {
        (release.precedence.clone(), Reverse(release.version.as_str().len()))
    });
    releases.dedup_by(|later, first| later.precedence == first.precedence);
    if query.ecosystem == Some(Ecosystem::Go) {
        for release in &mut releases {
            if let Some(as_go_writes) = Version::parse(&format!("v{}", release.version.as_str())) {
                release.version = as_go_writes;
            }
        }
    }
    Ok(releases)
}

/// The owners that the package's tags may have, the surest first.
fn owners(query: &Query, folder: &str) -> Vec<String> {
    if query.ecosystem == Some(Ecosystem::Go) {
        return vec![tag::owner(without_major(folder))];
    }
    let name: &str = &query.package;
    let short_name = name.rsplit(['/', ':']).next().unwrap_or(name);
    let mut owners = vec![name, short_name];
    if !folder.is_empty() {
        owners.extend([folder, folder::split(folder).1]);
    }
    owners.push("");
    // In a repository of several packages, its name is usually one of theirs.
    if folder.is_empty() {
        owners.push(query.address.name());
    }
    owners.into_iter().map(tag::owner).collect()
}

/// Go tags the module in `x/v2` as `x/v2.0.0`.
fn without_major(folder: &str) -> &str {
    let (parent, name) = folder::split(folder);
    let is_major = name.strip_prefix('v').is_some_and(|number| number.parse::<u32>().is_ok());
    if is_major { parent } else { folder }
}

fn is_dotted(version: &Version) -> bool {
    version.as_str().contains('.')
}

/// A tag of another scheme is the package's only if the package's manifest in that commit agrees:
/// it has that version, or it is the top one and states none.
fn confirmed(
    snapshot: &Snapshot,
    query: &Query,
    folder: &str,
    doubtful: &[Release],
) -> Result<Vec<Release>> {
    let folders = if folder.is_empty() { vec![""] } else { vec![folder, ""] };
    let mut places = Vec::new();
    let mut claims = Vec::new();
    for release in doubtful {
        for &folder in &folders {
            places.push((snapshot.id(release.commit), folder));
            claims.push((release, folder));
        }
    }
    let mut manifests: Vec<TreeFile> = Vec::new();
    let mut claim_of_manifest = Vec::new();
    for (claim, files) in claims.iter().zip(snapshot.clone.files_in(&places)?) {
        for file in files {
            if folder::is_manifest(query.ecosystem, &file.path) {
                manifests.push(file);
                claim_of_manifest.push(claim);
            }
        }
    }

    let mut confirmed = Vec::new();
    for (index, text) in snapshot.texts(&manifests)?.into_iter().enumerate() {
        let Some(text) = text else { continue };
        let &(release, folder) = claim_of_manifest[index];
        let agrees = match folder::stated_version(&text) {
            Some(stated) => release.is(&stated, query),
            None => folder.is_empty(),
        };
        if agrees && folder::names_package(query, &manifests[index].path, &text) == Some(true) {
            confirmed.push(release.clone());
        }
    }
    Ok(confirmed)
}

impl Release {
    pub(super) fn is(&self, version: &str, query: &Query) -> bool {
        let Some(version) = Version::parse(version) else { return false };
        tag::precedence(&version, query.ecosystem).as_ref() == Some(&self.precedence)
    }
}
