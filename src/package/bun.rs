//! `bun.lock`, which is JSON with trailing commas.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::Deserialize;
use serde_json::Value;

use super::document::string;
use super::lock::Pin;
use super::npm::{Package, split_descriptor};

#[derive(Default, Deserialize)]
#[serde(default)]
struct BunLock {
    /// By their folders.
    workspaces: BTreeMap<String, Package>,
    /// By `name`, or `parent/name` for a copy that is not hoisted. Each starts with `name@version`.
    packages: BTreeMap<String, Value>,
}

pub(super) fn pins(text: &str) -> Result<Vec<Pin>> {
    let lock: BunLock = serde_json::from_slice(&without_trailing_commas(text))?;
    let mut askers = BTreeMap::new();
    for (folder, member) in &lock.workspaces {
        for name in member.requests() {
            let own = format!("{}/{name}", member.name.as_deref().unwrap_or_default());
            let key = if lock.packages.contains_key(&own) { own } else { name.clone() };
            askers.entry(key).or_insert(folder);
        }
    }
    let mut pins = Vec::new();
    for (key, package) in &lock.packages {
        let Some((name, version)) = string(&package[0]).and_then(split_descriptor) else {
            continue;
        };
        let Some(mut pin) = Pin::new(name, version) else { continue };
        pin.resolve(version);
        pin.add_alias(last_name(key));
        pin.asked_in = askers.get(key).map(|folder| (*folder).clone());
        pin.is_transitive = !askers.is_empty() && pin.asked_in.is_none();
        pins.push(pin);
    }
    Ok(pins)
}

/// `@c/d` of `@a/b/@c/d`.
fn last_name(key: &str) -> &str {
    let Some((parents, name)) = key.rsplit_once('/') else { return key };
    let parent = parents.rfind('/').map_or(0, |slash| slash + 1);
    if key[parent..].starts_with('@') { &key[parent..] } else { name }
}

/// Blanks them, so that an error still names the right line and column.
fn without_trailing_commas(text: &str) -> Vec<u8> {
    let mut json = text.as_bytes().to_vec();
    let mut in_string = false;
    let mut is_escaped = false;
    let mut comma = None;
    for (index, byte) in text.bytes().enumerate() {
        if in_string {
            in_string = is_escaped || byte != b'"';
            is_escaped = !is_escaped && byte == b'\\';
        } else if !byte.is_ascii_whitespace() {
            if let Some(comma) = comma
                && b"}]".contains(&byte)
            {
                json[comma] = b' ';
            }
            comma = (byte == b',').then_some(index);
            in_string = byte == b'"';
        }
    }
    json
}
