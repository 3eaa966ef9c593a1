//! `pnpm-lock.yaml` from version 5 on, and `pnpm-workspace.yaml`.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use yaml_rust2::Event;
use yaml_rust2::parser::Parser;

use super::lock::Pin;
use super::npm::GROUPS;

/// What a key under `packages` does not say.
#[derive(Default)]
struct Details {
    name: Option<String>,
    version: Option<String>,
    tarball: String,
    repo: Option<String>,
    commit: String,
}

/// A member's dependency, and what it was resolved to: a version, or the key of a package.
struct Request {
    member: String,
    name: String,
    target: String,
}

pub(super) fn pins(text: &str) -> Result<Vec<Pin>> {
    let mut packages: BTreeMap<String, Details> = BTreeMap::new();
    let mut requests = Vec::new();
    let mut is_pnpm = false;
    visit(text, |path, value| {
        is_pnpm |= matches!(path, ["lockfileVersion" | "packages", ..]);
        match path {
            ["packages", key, field @ ..] => {
                packages.entry(plain(key).to_owned()).or_default().set(field, value)
            }
            ["importers", member, rest @ ..] => requests.extend(Request::at(member, rest, value)),
            _ => requests.extend(Request::at(".", path, value)),
        }
    })?;
    if !is_pnpm {
        bail!("it has no lockfileVersion");
    }
    let mut pins = BTreeMap::new();
    for (key, details) in &packages {
        if let Some(mut pin) = details.pin(key) {
            pin.is_transitive = !requests.is_empty();
            pins.insert(key.as_str(), pin);
        }
    }
    for Request { member, name, target } in requests {
        let keys = [format!("{name}@{target}"), format!("{name}/{target}"), target];
        let Some(key) = keys.iter().find(|key| pins.contains_key(key.as_str())) else { continue };
        if let Some(pin) = pins.get_mut(key.as_str()) {
            pin.is_transitive = false;
            pin.asked_in.get_or_insert(member);
            pin.add_alias(&name);
        }
    }
    Ok(pins.into_values().collect())
}

impl Details {
    fn set(&mut self, field: &[&str], value: &str) {
        match field {
            ["name"] => self.name = Some(value.to_owned()),
            ["version"] => self.version = Some(value.to_owned()),
            ["resolution", "tarball"] => value.clone_into(&mut self.tarball),
            ["resolution", "repo"] => self.repo = Some(value.to_owned()),
            ["resolution", "commit"] => value.clone_into(&mut self.commit),
            _ => {}
        }
    }

    /// `key` is `name@1.0.0`, or `name/1.0.0_peer` in version 5.
    fn pin(&self, key: &str) -> Option<Pin> {
        let after_scope = if key.starts_with('@') { key.find('/')? + 1 } else { 0 };
        let name_ends = after_scope + key[after_scope..].find(['@', '/'])?;
        let in_key = key[name_ends + 1..].split('_').next()?;
        let name = self.name.as_deref().unwrap_or(&key[..name_ends]);
        let mut pin = Pin::new(name, self.version.as_deref().unwrap_or(in_key))?;
        match &self.repo {
            Some(url) => pin.set_commit(url, &self.commit),
            None => pin.resolve(&self.tarball),
        }
        pin.declared = Pin::new(name, in_key)?.version;
        Some(pin)
    }
}

impl Request {
    fn at(member: &str, path: &[&str], value: &str) -> Option<Self> {
        let ([group, name] | [group, name, "version"]) = path else { return None };
        let member = if member == "." { "" } else { member };
        GROUPS.contains(group).then(|| Self {
            member: member.to_owned(),
            name: (*name).to_owned(),
            target: plain(value).to_owned(),
        })
    }
}

/// Without the leading slash of the versions before 9, and the peers in brackets.
fn plain(key: &str) -> &str {
    key.split_once('(').map_or(key, |(key, _peers)| key).trim_start_matches('/')
}

/// The globs of the members' folders.
pub(crate) fn workspace_globs(text: &str) -> Result<Vec<String>> {
    let mut globs = Vec::new();
    visit(text, |path, value| {
        if path == ["packages"] {
            globs.push(value.to_owned());
        }
    })?;
    Ok(globs)
}

/// Gives each value with the keys that lead to it, without building the document. An empty
/// mapping counts as an empty value.
fn visit(text: &str, mut found: impl FnMut(&[&str], &str)) -> Result<()> {
    /// A mapping, with the key whose value is being read, or a list.
    enum Level {
        Mapping(Option<String>),
        List,
    }

    let mut parser = Parser::new_from_str(text);
    let mut levels = Vec::new();
    let mut has_just_opened = false;
    loop {
        let event = parser.next_token()?.0;
        let was_empty =
            std::mem::replace(&mut has_just_opened, matches!(event, Event::MappingStart(..)));
        let value = match event {
            Event::StreamEnd => return Ok(()),
            Event::MappingStart(..) => {
                levels.push(Level::Mapping(None));
                continue;
            }
            Event::SequenceStart(..) => {
                levels.push(Level::List);
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => {
                levels.pop();
                was_empty.then(String::new)
            }
            Event::Scalar(text, ..) => match levels.last_mut() {
                Some(Level::Mapping(key @ None)) => {
                    *key = Some(text);
                    continue;
                }
                _ => Some(text),
            },
            Event::Alias(_) => None,
            _ => continue,
        };
        if let Some(value) = value {
            let mut path = Vec::new();
            for level in &levels {
                if let Level::Mapping(Some(key)) = level {
                    path.push(key.as_str());
                }
            }
            found(&path, &value);
        }
        if let Some(Level::Mapping(key)) = levels.last_mut() {
            *key = None;
        }
    }
}
