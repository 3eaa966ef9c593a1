//! `package.json`, and the lock files of npm, pnpm and yarn.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use serde::Deserialize;
use serde_json::Value;
use yaml_rust2::Event;

use super::document::{requirements, scripts, string, strings};
use super::manifest::{Manifest, Pin};
use crate::base::text::join;
use crate::spec::Ecosystem;

const GROUPS: [&str; 4] =
    ["peerDependencies", "optionalDependencies", "devDependencies", "dependencies"];

pub(super) fn manifest(text: &str) -> Result<Manifest> {
    let json: Value = serde_json::from_str(text)?;
    let mut manifest = Manifest::new(Ecosystem::Npm, string(&json["name"]));
    for (name, range) in GROUPS.iter().flat_map(|group| requirements(&json[group])) {
        manifest.require(name, range);
    }
    manifest.scripts = scripts(&json["scripts"]);
    if let Some(pinned) = string(&json["packageManager"]) {
        manifest.manager = pinned.split('@').next().map(str::to_owned);
    }
    let workspaces = &json["workspaces"];
    for pattern in strings(workspaces).chain(strings(&workspaces["packages"])) {
        match pattern.strip_prefix('!') {
            Some(excluded) => manifest.excluded.push(excluded.to_owned()),
            None => manifest.members.push(pattern.to_owned()),
        }
    }
    Ok(manifest)
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct PackageLock {
    /// By their folders.
    packages: BTreeMap<String, Installed>,
    /// All that version 1 has.
    dependencies: BTreeMap<String, Nested>,
}

#[derive(Deserialize)]
struct Installed {
    /// Given for an alias and for a workspace's member.
    name: Option<String>,
    version: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Nested {
    version: String,
    dependencies: BTreeMap<String, Nested>,
}

pub(super) fn package_lock(text: &str) -> Result<Vec<Pin>> {
    let lock: PackageLock = serde_json::from_str(text)?;
    if lock.packages.is_empty() {
        return Ok(nested_pins(&lock.dependencies));
    }
    let dependencies = lock.packages.iter().filter(|(folder, _)| !folder.is_empty());
    Ok(dependencies.filter_map(|(folder, package)| installed_pin(folder, package)).collect())
}

fn installed_pin(folder: &str, package: &Installed) -> Option<Pin> {
    let name = match &package.name {
        Some(name) => name,
        None => folder.rsplit_once("node_modules/").or(folder.rsplit_once('/'))?.1,
    };
    Pin::new(name, package.version.as_ref()?)
}

fn nested_pins(dependencies: &BTreeMap<String, Nested>) -> Vec<Pin> {
    let mut pins = Vec::new();
    for (name, nested) in dependencies {
        pins.extend(Pin::new(name, &nested.version));
        pins.append(&mut nested_pins(&nested.dependencies));
    }
    pins
}

/// Reads only the keys under `packages`, without building the document.
pub(super) fn pnpm_lock(text: &str) -> Result<Vec<Pin>> {
    let mut parser = yaml_rust2::parser::Parser::new_from_str(text);
    let mut pins = Vec::new();
    let mut depth = 0_usize;
    let mut in_packages = false;
    loop {
        match parser.next_token()?.0 {
            Event::StreamEnd => return Ok(pins),
            Event::MappingStart(..) | Event::SequenceStart(..) => depth += 1,
            Event::MappingEnd | Event::SequenceEnd => depth = depth.saturating_sub(1),
            Event::Scalar(key, ..) if depth == 1 => in_packages = key == "packages",
            Event::Scalar(key, ..) if depth == 2 && in_packages => pins.extend(pnpm_pin(&key)),
            _ => {}
        }
    }
}

/// `name@1.0.0(peer@2)`, with a leading slash before version 9, and `/name/1.0.0_peer` in version 5.
fn pnpm_pin(key: &str) -> Option<Pin> {
    let key = key.trim_start_matches('/').split('(').next()?;
    let after_scope = if key.starts_with('@') { key.find('/')? + 1 } else { 0 };
    let name_ends = after_scope + key[after_scope..].find(['@', '/'])?;
    let version = key[name_ends + 1..].split('_').next()?;
    Pin::new(&key[..name_ends], version)
}

pub(super) fn yarn_lock(text: &str) -> Result<Vec<Pin>> {
    // The parser wants at least one package.
    if !text.contains("version") {
        return Ok(Vec::new());
    }
    // It takes the first two lines for the header, whatever they hold.
    let body = join(text.lines().skip_while(|line| line.is_empty() || line.starts_with('#')), "\n");
    let header = if body.starts_with("__metadata") { "" } else { "yarn lockfile v1" };
    let text = format!("#\n# {header}\n\n{body}\n");
    let Ok(lock) = yarn_lock_parser::parse_str(&text) else {
        bail!("it is not a yarn lock file");
    };
    Ok(lock.entries.iter().filter_map(|entry| Pin::new(entry.name, entry.version)).collect())
}
