//! The parts of JSON and TOML documents that several ecosystems have in common.

use std::collections::BTreeMap;

use serde_json::Value;

pub(super) const ANY_VERSION: &str = "*";

pub(super) fn string(value: &Value) -> Option<&str> {
    value.as_str().filter(|text| !text.trim().is_empty())
}

pub(super) fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().filter_map(string)
}

pub(super) fn values(table: &Value) -> impl Iterator<Item = &Value> {
    table.as_object().into_iter().flat_map(|object| object.values())
}

/// A table of names and ranges. The range and the real name may stand in a table of their own.
pub(super) fn requirements(table: &Value) -> Vec<(&str, &str)> {
    let mut requirements = Vec::new();
    for (key, value) in table.as_object().into_iter().flatten() {
        let name = string(&value["package"]).unwrap_or(key);
        let range = string(value).or(string(&value["version"])).unwrap_or(ANY_VERSION);
        requirements.push((name, range));
    }
    requirements
}

/// A script that is a list of commands is shown as JSON.
pub(super) fn scripts(table: &Value) -> BTreeMap<String, String> {
    let mut scripts = BTreeMap::new();
    for (name, value) in table.as_object().into_iter().flatten() {
        let command = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        scripts.insert(name.clone(), command);
    }
    scripts
}
