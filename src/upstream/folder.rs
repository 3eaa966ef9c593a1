//! Where a package is in its repository. The empty folder is the top.

use std::cmp::Reverse;

use anyhow::Result;

use super::query::Query;
use super::snapshot::{Node, Snapshot};
use crate::base::read::inside_path;
use crate::base::text::fold;
use crate::git::TreeFile;
use crate::package::{PackageName, parse_manifest};
use crate::spec::{Ecosystem, MAX_UPSTREAM_MANIFESTS};

/// Manifests below these are of nothing that the repository publishes.
const UNPUBLISHED: [&str; 10] = [
    "__fixtures__",
    "__tests__",
    "example",
    "examples",
    "fixtures",
    "node_modules",
    "test",
    "testdata",
    "tests",
    "vendor",
];

/// The package in one commit.
#[derive(Default)]
pub(super) struct Site {
    pub(super) folder: String,
    /// Whether no other package is to be seen.
    pub(super) is_alone: bool,
    /// What its manifest says, where that was read.
    pub(super) version: Option<String>,
    /// What the other packages' manifests say.
    pub(super) other_versions: Vec<String>,
}

impl Site {
    /// `elsewhere` is the package's folder in another commit.
    pub(super) fn find(
        snapshot: &Snapshot,
        query: &Query,
        commit: Node,
        elsewhere: Option<&str>,
    ) -> Result<Self> {
        let mut files = snapshot.clone.files(snapshot.id(commit))?;
        let hint = query.folder.as_deref().and_then(inside_path);
        let mut hints = hint.as_deref().into_iter().chain(elsewhere);
        let hint = hints
            .find(|hint| !hint.is_empty() && files.iter().any(|file| is_inside(&file.path, hint)));

        files.retain(|file| {
            let (folder, name) = split(&file.path);
            is_manifest(query.ecosystem, name) && (Some(folder) == hint || is_published(folder))
        });
        if files.iter().all(|file| !file.path.contains('/')) {
            let folder = hint.unwrap_or_default().to_owned();
            return Ok(Self { is_alone: folder.is_empty(), folder, ..Self::default() });
        }
        files.sort_by_cached_key(|file| {
            let (folder, _) = split(&file.path);
            (Reverse(Some(folder) == hint), Reverse(is_namesake(query, folder)), file.path.len())
        });
        files.truncate(MAX_UPSTREAM_MANIFESTS);
        Ok(Self::among(query, hint, &files, &snapshot.texts(&files)?))
    }

    /// The manifests come with the likeliest first.
    fn among(
        query: &Query,
        hint: Option<&str>,
        manifests: &[TreeFile],
        texts: &[Option<String>],
    ) -> Self {
        let mut own = None;
        let mut nameless_namesake = None;
        let mut site = Self::default();
        for (file, text) in manifests.iter().zip(texts) {
            let (folder, file_name) = split(&file.path);
            let text = text.as_deref().unwrap_or_default();
            match names_package(query, file_name, text) {
                Some(true) if own.is_none() => {
                    own = Some(folder);
                    site.version = stated_version(text);
                }
                None if is_namesake(query, folder) => {
                    nameless_namesake.get_or_insert(folder);
                }
                Some(false) => site.other_versions.extend(stated_version(text)),
                _ => {}
            }
        }
        site.folder = own.or(hint).or(nameless_namesake).unwrap_or_default().to_owned();
        site
    }
}

/// Whether this manifest is the package's. `None` if it gives no name that can be read.
pub(super) fn names_package(query: &Query, file_name: &str, text: &str) -> Option<bool> {
    let ecosystem = query.ecosystem?;
    let name = match file_name.strip_suffix(".gemspec") {
        Some(stem) => PackageName::new(stem),
        None if file_name == ecosystem.manifest => parse_manifest(ecosystem, text).ok()??.name?,
        None => PackageName::new(&stated(text, "name")?),
    };
    Some(name.normal_in(ecosystem) == query.package.normal_in(ecosystem))
}

pub(super) fn stated_version(manifest: &str) -> Option<String> {
    stated(manifest, "version").filter(|value| value.starts_with(|c: char| c.is_ascii_digit()))
}

/// The first value of `key`, as JSON, TOML, `setup.cfg` and most `setup.py` write it.
fn stated(manifest: &str, key: &str) -> Option<String> {
    let bare = |text: &str| text.trim_matches([' ', '\t', '\r', '"', '\'']).to_owned();
    for setting in manifest.split(['\n', ',', '{', '}', '(']) {
        if let Some((name, value)) = setting.split_once([':', '='])
            && bare(name) == key
        {
            return Some(bare(value));
        }
    }
    None
}

pub(super) fn is_manifest(ecosystem: Option<Ecosystem>, file_name: &str) -> bool {
    match ecosystem {
        None => false,
        Some(Ecosystem::Ruby) => file_name.ends_with(".gemspec"),
        Some(Ecosystem::Python) if ["setup.cfg", "setup.py"].contains(&file_name) => true,
        Some(ecosystem) => file_name == ecosystem.manifest,
    }
}

/// Only the folders above it count: a package may well be called `test`.
fn is_published(folder: &str) -> bool {
    !split(folder).0.split('/').any(|part| UNPUBLISHED.contains(&part))
}

fn is_namesake(query: &Query, folder: &str) -> bool {
    !folder.is_empty() && fold(split(folder).1) == fold(split(&query.package).1)
}

/// The folder and the name.
pub(super) fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

pub(super) fn is_inside(path: &str, folder: &str) -> bool {
    folder.is_empty() || path.strip_prefix(folder).is_some_and(|rest| rest.starts_with('/'))
}

pub(super) fn inside(folder: &str, name: &str) -> String {
    if folder.is_empty() { name.to_owned() } else { format!("{folder}/{name}") }
}
