//! `pyproject.toml`, in the standard's form and in Poetry's, and the lock files of uv, Poetry and Pipenv.

use anyhow::Result;
use serde::Deserialize;
use serde_json::Value;

use super::document::{ANY_VERSION, requirements, scripts, string, strings, values};
use super::lock::{Pin, Requests, UNNUMBERED};
use super::manifest::Manifest;
use crate::spec::Ecosystem;

pub(super) fn manifest(text: &str) -> Result<Manifest> {
    let toml: Value = toml::from_str(text)?;
    let project = &toml["project"];
    let poetry = &toml["tool"]["poetry"];
    let name = string(&project["name"]).or(string(&poetry["name"]));
    let mut manifest = Manifest::new(Ecosystem::Python, name);

    let lists = values(&project["optional-dependencies"])
        .chain(values(&toml["dependency-groups"]))
        .chain([&project["dependencies"]]);
    for (name, range) in lists.flat_map(strings).map(split_requirement) {
        manifest.require(name, range);
    }
    for group in values(&poetry["group"]).chain([poetry]) {
        for (name, range) in requirements(&group["dependencies"]) {
            if name != "python" {
                manifest.require(name, range);
            }
        }
    }
    let uv = &toml["tool"]["uv"];
    for (name, range) in strings(&uv["dev-dependencies"]).map(split_requirement) {
        manifest.require(name, range);
    }
    manifest.add_members(strings(&uv["workspace"]["members"]));
    manifest.excluded = strings(&uv["workspace"]["exclude"]).map(str::to_owned).collect();
    manifest.scripts = scripts(&project["scripts"]);
    Ok(manifest)
}

/// `httpx>=0.27` into its name and the rest.
pub(crate) fn split_requirement(requirement: &str) -> (&str, &str) {
    let requirement = requirement.trim();
    match requirement.find(|c: char| !c.is_alphanumeric() && !"-_.".contains(c)) {
        Some(end) => (&requirement[..end], requirement[end..].trim()),
        None => (requirement, ANY_VERSION),
    }
}

#[derive(Deserialize)]
struct PythonLock {
    #[serde(default)]
    package: Vec<Package>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
struct Package {
    name: String,
    version: String,
    source: Value,
    dependencies: Value,
    optional_dependencies: Value,
    dev_dependencies: Value,
}

impl Package {
    /// Only uv lists the workspace's own packages.
    fn is_member(&self) -> bool {
        self.source.get("editable").or(self.source.get("virtual")).is_some()
    }

    fn requests(&self) -> impl Iterator<Item = &Value> {
        let groups = values(&self.optional_dependencies).chain(values(&self.dev_dependencies));
        groups.chain([&self.dependencies]).filter_map(Value::as_array).flatten()
    }
}

pub(super) fn pins(text: &str) -> Result<Vec<Pin>> {
    let lock: PythonLock = toml::from_str(text)?;
    let mut requests = Requests::default();
    for request in
        lock.package.iter().filter(|package| package.is_member()).flat_map(Package::requests)
    {
        requests.add(string(&request["name"]).unwrap_or_default(), string(&request["version"]));
    }
    let mut pins = Vec::new();
    for package in &lock.package {
        let Some(mut pin) = Pin::new(&package.name, &package.version) else { continue };
        let source = &package.source;
        if let Some(url) = string(&source["git"]) {
            pin.resolve(&format!("git+{url}"));
        } else if let Some(url) = string(&source["url"])
            && let Some(commit) = string(&source["resolved_reference"])
        {
            pin.set_commit(url, commit);
        }
        pin.is_transitive =
            !package.is_member() && requests.leave_out(&package.name, &package.version);
        pins.push(pin);
    }
    Ok(pins)
}

pub(super) fn pipenv_pins(text: &str) -> Result<Vec<Pin>> {
    let groups: serde_json::Map<String, Value> = serde_json::from_str(text)?;
    let mut pins = Vec::new();
    for (name, package) in groups.values().filter_map(Value::as_object).flatten() {
        if let Some(url) = string(&package["git"])
            && let Some(commit) = string(&package["ref"])
            && let Some(mut pin) = Pin::new(name, UNNUMBERED)
        {
            pin.set_commit(url, commit);
            pins.push(pin);
        } else if let Some(version) = string(&package["version"]) {
            pins.extend(Pin::new(name, version.trim_start_matches('=')));
        }
    }
    Ok(pins)
}
