//! `composer.json`.

use anyhow::Result;
use serde_json::Value;

use super::document::{requirements, scripts, string};
use super::manifest::Manifest;
use crate::spec::Ecosystem;

const GROUPS: [&str; 2] = ["require-dev", "require"];

pub(super) fn manifest(text: &str) -> Result<Manifest> {
    let json: Value = serde_json::from_str(text)?;
    let mut manifest = Manifest::new(Ecosystem::Composer, string(&json["name"]));
    for (name, range) in GROUPS.iter().flat_map(|group| requirements(&json[group])) {
        // A name without a vendor is the platform: `php`, `ext-json`.
        if name.contains('/') {
            manifest.require(name, range);
        }
    }
    manifest.scripts = scripts(&json["scripts"]);
    Ok(manifest)
}
