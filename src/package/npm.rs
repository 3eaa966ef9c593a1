//! `package.json`, and npm's lock files.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::document::{requirements, scripts, string, strings};
use super::lock::Pin;
use super::manifest::Manifest;
use crate::spec::Ecosystem;

const MODULES: &str = "node_modules/";

pub(super) const GROUPS: [&str; 4] =
    ["peerDependencies", "optionalDependencies", "devDependencies", "dependencies"];

pub(super) fn manifest(text: &str) -> Result<Manifest> {
    let json: Value = serde_json::from_str(text)?;
    let mut manifest = Manifest::new(Ecosystem::Npm, string(&json["name"]));
    for (name, range) in GROUPS.iter().flat_map(|group| requirements(&json[group])) {
        manifest.require(name, range);
        if let Some((real, range)) = aliased(range) {
            manifest.alias(name, real, range);
        }
    }
    manifest.scripts = scripts(&json["scripts"]);
    if let Some(pinned) = string(&json["packageManager"]) {
        manifest.manager = pinned.split('@').next().map(str::to_owned);
    }
    let workspaces = &json["workspaces"];
    manifest.add_members(strings(workspaces).chain(strings(&workspaces["packages"])));
    Ok(manifest)
}

/// `@scope/name@rest` into the name and the rest.
pub(super) fn split_descriptor(descriptor: &str) -> Option<(&str, &str)> {
    let at = 1 + descriptor.get(1..)?.find('@')?;
    Some((&descriptor[..at], &descriptor[at + 1..]))
}

/// The real name and the range in `npm:name@^1`.
pub(super) fn aliased(range: &str) -> Option<(&str, &str)> {
    split_descriptor(range.strip_prefix("npm:")?)
}

/// What the root or a member asks for, as npm and bun repeat it in their lock files.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Package {
    /// Given for an alias and for a workspace's member.
    pub(super) name: Option<String>,
    version: Option<String>,
    /// `false` in some old files.
    resolved: Value,
    dependencies: Names,
    dev_dependencies: Names,
    optional_dependencies: Names,
    peer_dependencies: Names,
}

type Names = BTreeMap<String, IgnoredAny>;

impl Package {
    pub(super) fn requests(&self) -> impl Iterator<Item = &String> {
        let groups = [
            &self.dependencies,
            &self.dev_dependencies,
            &self.optional_dependencies,
            &self.peer_dependencies,
        ];
        groups.into_iter().flat_map(Names::keys)
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct PackageLock {
    /// By their folders.
    packages: BTreeMap<String, Package>,
    /// All that version 1 has.
    dependencies: BTreeMap<String, Nested>,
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
    let askers = askers(&lock.packages);
    let mut pins = Vec::new();
    for (folder, package) in &lock.packages {
        let Some(mut pin) = installed_pin(folder, package) else { continue };
        pin.asked_in = askers.get(folder).map(|member| (*member).to_owned());
        pin.is_transitive =
            folder.contains(MODULES) && !askers.is_empty() && pin.asked_in.is_none();
        pins.push(pin);
    }
    Ok(pins)
}

/// For the folder of each direct dependency, the folder of a member that asks for it.
fn askers(packages: &BTreeMap<String, Package>) -> BTreeMap<String, &str> {
    let mut askers = BTreeMap::new();
    for (member, package) in packages.iter().filter(|(folder, _)| !folder.contains(MODULES)) {
        for name in package.requests() {
            // Node looks in the member's own folder, then in each one above it.
            let above = member.rmatch_indices('/').map(|(slash, _)| &member[..=slash]);
            let own = format!("{member}/");
            let parents = [own.as_str()].into_iter().chain(above).chain([""]);
            let mut folders = parents.map(|parent| format!("{parent}{MODULES}{name}"));
            if let Some(folder) = folders.find(|folder| packages.contains_key(folder)) {
                askers.entry(folder).or_insert(member.as_str());
            }
        }
    }
    askers
}

fn installed_pin(folder: &str, package: &Package) -> Option<Pin> {
    if folder.is_empty() {
        return None;
    }
    let installed_as = folder.rsplit_once(MODULES).map(|(_, name)| name);
    let name = package.name.as_deref().or(installed_as).or(folder.rsplit('/').next())?;
    let mut pin = Pin::new(name, package.version.as_ref()?)?;
    pin.add_alias(installed_as.unwrap_or(name));
    pin.resolve(string(&package.resolved).unwrap_or_default());
    Some(pin)
}

fn nested_pins(dependencies: &BTreeMap<String, Nested>) -> Vec<Pin> {
    let mut pins = Vec::new();
    for (key, nested) in dependencies {
        let (name, version) = aliased(&nested.version).unwrap_or((key, &nested.version));
        if let Some(mut pin) = Pin::new(name, version) {
            pin.add_alias(key);
            pin.resolve(version);
            pins.push(pin);
        }
        pins.append(&mut nested_pins(&nested.dependencies));
    }
    pins
}
