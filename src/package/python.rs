//! `pyproject.toml`, in the standard's form and in Poetry's.

use anyhow::Result;
use serde_json::Value;

use super::document::{ANY_VERSION, requirements, scripts, string, strings, values};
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
    manifest.scripts = scripts(&project["scripts"]);
    Ok(manifest)
}

/// `httpx>=0.27` into its name and the rest.
fn split_requirement(requirement: &str) -> (&str, &str) {
    let requirement = requirement.trim();
    match requirement.find(|c: char| !c.is_alphanumeric() && !"-_.".contains(c)) {
        Some(end) => (&requirement[..end], requirement[end..].trim()),
        None => (requirement, ANY_VERSION),
    }
}
