//! `Cargo.toml` and `Cargo.lock`.

use anyhow::Result;
use serde::Deserialize;
use serde_json::Value;

use super::document::{ANY_VERSION, requirements, string, strings, values};
use super::lock::{Pin, Requests};
use super::manifest::Manifest;
use crate::spec::Ecosystem;

const GROUPS: [&str; 3] = ["build-dependencies", "dev-dependencies", "dependencies"];

pub(super) fn manifest(text: &str) -> Result<Manifest> {
    let toml: Value = toml::from_str(text)?;
    let workspace = &toml["workspace"];
    let mut manifest = Manifest::new(Ecosystem::Cargo, string(&toml["package"]["name"]));
    // The workspace's table comes last, since it has the versions that the others inherit.
    for scope in values(&toml["target"]).chain([&toml, workspace]) {
        for (name, range) in GROUPS.iter().flat_map(|group| requirements(&scope[group])) {
            manifest.require(name, range);
        }
        for (alias, request) in GROUPS.iter().filter_map(|group| scope[group].as_object()).flatten()
        {
            if let Some(real) = string(&request["package"]) {
                manifest.alias(alias, real, string(&request["version"]).unwrap_or(ANY_VERSION));
            }
        }
    }
    manifest.members = strings(&workspace["members"]).map(str::to_owned).collect();
    manifest.excluded = strings(&workspace["exclude"]).map(str::to_owned).collect();
    Ok(manifest)
}

#[derive(Deserialize)]
struct CargoLock {
    #[serde(default)]
    package: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    version: String,
    /// The workspace's own packages have none.
    source: Option<String>,
    /// `name`, or `name version` where several are locked.
    #[serde(default)]
    dependencies: Vec<String>,
}

pub(super) fn pins(text: &str) -> Result<Vec<Pin>> {
    let lock: CargoLock = toml::from_str(text)?;
    let mut requests = Requests::default();
    for member in lock.package.iter().filter(|package| package.source.is_none()) {
        for dependency in &member.dependencies {
            let mut words = dependency.split(' ');
            requests.add(words.next().unwrap_or_default(), words.next());
        }
    }
    let mut pins = Vec::new();
    for package in &lock.package {
        let Some(mut pin) = Pin::new(&package.name, &package.version) else { continue };
        if let Some(source) = &package.source {
            pin.resolve(source);
            pin.is_transitive = requests.leave_out(&package.name, &package.version);
        }
        pins.push(pin);
    }
    Ok(pins)
}
