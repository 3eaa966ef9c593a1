//! `Cargo.toml`.

use anyhow::Result;
use serde_json::Value;

use super::document::{requirements, string, strings, values};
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
    }
    manifest.members = strings(&workspace["members"]).map(str::to_owned).collect();
    manifest.excluded = strings(&workspace["exclude"]).map(str::to_owned).collect();
    Ok(manifest)
}
