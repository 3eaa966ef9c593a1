//! Patch files of patch-package, pnpm, yarn and bun.

use super::file::File;
use super::scope::{Judgement, Presence, Scope, judgement};
use super::selector::{Selector, is_name};
use crate::base::read::inside_path;
use crate::package::tree::{Node, read_json, read_yaml};
use crate::scan::Finding;
use crate::spec::{Ecosystem, FindingKind, Verdict};

pub(super) fn patch_file(file: &File) -> Option<Vec<Finding>> {
    let (name, judged) = declared(file).or_else(|| patch_package(file)).or_else(|| yarn(file))?;
    let finding = file.finding(FindingKind::Patch, 1, &format!("patch {}", file.name()));
    Some(vec![finding.about(Some(Ecosystem::Npm), &name).judged(judged)])
}

/// By `patchedDependencies`, of pnpm or bun.
fn declared(file: &File) -> Option<(String, Judgement)> {
    for folder in file.folders() {
        let inside = &file.path[folder.len()..];
        let manifest = file.other(folder, "package.json").as_deref().and_then(read_json);
        let workspace = file.other(folder, "pnpm-workspace.yaml").as_deref().and_then(read_yaml);
        let tables = manifest.iter().chain(&workspace).flat_map(|root| [root, &root["pnpm"]]);
        let entries = tables.flat_map(|table| table["patchedDependencies"].children());
        let is_this = |entry: &&Node| entry.text().and_then(inside_path).as_deref() == Some(inside);
        let scope = Scope::new(file.support, Ecosystem::Npm, folder);
        let selectors = entries.filter(is_this).map(|entry| Selector::parse(&entry.key));
        let judged = selectors.map(|selector| (selector.name.to_owned(), scope.judge(selector)));
        // One file may serve several versions, and is dead only if it is so for all.
        if let Some(found) = judged.max_by_key(|(_, (verdict, _))| *verdict) {
            return Some(found);
        }
    }
    None
}

fn patch_package(file: &File) -> Option<(String, Judgement)> {
    let (name, version) = split_patch_name(file.name())?;
    let folder = file.folders().find(|folder| file.other(folder, "package.json").is_some())?;
    let scope = Scope::new(file.support, Ecosystem::Npm, folder);
    let selector = Selector { name: &name, range: Some(version) };
    let judged = match scope.presence(selector) {
        // patch-package tries it on any version.
        Presence::Elsewhere(versions) => judgement(
            Verdict::Unknown,
            format!("it was made for {version}, and may no longer apply to {versions}"),
        ),
        _ => scope.judge(selector),
    };
    Some((name, judged))
}

/// The package and the version in `parent++@scope+name+1.2.3+001+title.dev.patch`.
pub(super) fn split_patch_name(file_name: &str) -> Option<(String, &str)> {
    let stem = file_name.strip_suffix(".patch")?.trim_end_matches(".dev");
    let parts: Vec<&str> = stem.rsplit("++").next()?.split('+').collect();
    let (name, version) = match parts[..] {
        [scope, name, version, ..] if scope.starts_with('@') => {
            (format!("{scope}/{name}"), version)
        }
        [name, version, ..] => (name.to_owned(), version),
        _ => return None,
    };
    let is_version = version.starts_with(|c: char| c.is_ascii_digit()) && version.contains('.');
    (is_version && is_name(&name)).then_some((name, version))
}

/// Yarn's lock file names every patch that is applied.
fn yarn(file: &File) -> Option<(String, Judgement)> {
    let mut has_read_lock = false;
    for folder in file.folders() {
        let Some(lock) = file.other(folder, "yarn.lock") else { continue };
        let scope = Scope::new(file.support, Ecosystem::Npm, folder);
        if let Some(name) = patched_in(&lock, file.name()) {
            return Some((name.to_owned(), scope.judge(Selector::any(name))));
        }
        has_read_lock |= scope.is_complete && file.folder() == format!("{folder}.yarn/patches/");
    }
    if !file.folder().ends_with(".yarn/patches/") {
        return None;
    }
    let judged = if has_read_lock {
        judgement(Verdict::Dead, "yarn.lock applies it to no package")
    } else {
        judgement(Verdict::Unknown, "no lock file here tells whether it is applied")
    };
    let (slug, _) = file.name().rsplit_once("-npm-")?;
    Some((unslug(file, slug), judged))
}

fn patched_in<'a>(lock: &'a str, file_name: &str) -> Option<&'a str> {
    // The lock file may escape a scope's `@`.
    let file_name = file_name.trim_start_matches('@');
    let line = lock.lines().find(|line| line.contains("@patch:") && line.contains(file_name))?;
    line.split_once("@patch:")?.0.rsplit(['"', ' ']).next()
}

/// Yarn writes `@scope-name` for `@scope/name`, so only the lock file shows where the scope ends.
fn unslug(file: &File, slug: &str) -> String {
    if !slug.starts_with('@') {
        return slug.to_owned();
    }
    let scope = Scope::new(file.support, Ecosystem::Npm, "");
    let mut names = slug.match_indices('-').map(|(at, _)| [&slug[..at], &slug[at + 1..]].join("/"));
    names.find(|name| !scope.copies(name).is_empty()).unwrap_or_else(|| slug.replacen('-', "/", 1))
}
