//! `composer.json` and `composer.lock`.

use anyhow::{Context, Result};
use serde_json::Value;

use super::document::{requirements, scripts, string};
use super::lock::Pin;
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

pub(super) fn pins(text: &str) -> Result<Vec<Pin>> {
    let json: Value = serde_json::from_str(text)?;
    let packages = json["packages"].as_array().context("it has no list of packages")?;
    let for_development = json["packages-dev"].as_array().into_iter().flatten();
    Ok(packages.iter().chain(for_development).filter_map(pin).collect())
}

fn pin(package: &Value) -> Option<Pin> {
    let version = string(&package["version"])?;
    let mut pin = Pin::new(string(&package["name"])?, version)?;
    let url = string(&package["source"]["url"]);
    pin.repository = url.map(str::to_owned);
    let is_branch = version.starts_with("dev-") || version.ends_with("-dev");
    if is_branch
        && let Some(url) = url
        && let Some(commit) = string(&package["source"]["reference"])
    {
        pin.set_commit(url, commit);
    }
    Some(pin)
}
