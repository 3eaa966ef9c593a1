//! `Gemfile` and `Gemfile.lock`.

use anyhow::{Result, bail};

use super::document::ANY_VERSION;
use super::lock::{Pin, Requests};
use super::manifest::Manifest;
use crate::spec::Ecosystem;

/// A Gemfile is a program, of which only the plain `gem "name"` lines are read.
pub(super) fn manifest(text: &str) -> Manifest {
    let mut manifest = Manifest::new(Ecosystem::Ruby, None);
    for line in text.lines() {
        let parts: Vec<&str> = line.split(['"', '\'']).map(str::trim).collect();
        match parts[..] {
            ["gem" | "gem(", name, ",", range, ..] => manifest.require(name, range),
            ["gem" | "gem(", name, ..] => manifest.require(name, ANY_VERSION),
            _ => {}
        }
    }
    manifest
}

pub(super) fn pins(text: &str) -> Result<Vec<Pin>> {
    let mut pins = Vec::new();
    let mut requests = Requests::default();
    let mut has_requests = false;
    let mut section = "";
    let mut remote = "";
    let mut revision = "";
    for line in text.lines().filter(|line| !line.is_empty()) {
        let content = line.trim_start();
        match (line.len() - content.len(), section) {
            (0, _) => {
                section = content;
                has_requests |= section == "DEPENDENCIES";
            }
            (2, "GIT") => {
                remote = content.strip_prefix("remote: ").unwrap_or(remote);
                revision = content.strip_prefix("revision: ").unwrap_or(revision);
            }
            (4, "GEM" | "GIT" | "PATH") => {
                let Some(mut pin) = spec(content) else {
                    bail!("{content:?} is not a gem with its version")
                };
                if section == "GIT" {
                    pin.set_commit(remote, revision);
                }
                pins.push(pin);
            }
            (2, "DEPENDENCIES") => {
                requests.add(content.split([' ', '!']).next().unwrap_or(content), None)
            }
            _ => {}
        }
    }
    if pins.is_empty() && (!has_requests || !requests.is_empty()) {
        bail!("it lists no gems in the way that Bundler does");
    }
    for pin in &mut pins {
        pin.is_transitive = requests.leave_out(&pin.name, pin.declared.as_str());
    }
    Ok(pins)
}

/// `name (1.2.0)`, or with a platform, `name (1.2.0-x86_64-linux)`.
fn spec(line: &str) -> Option<Pin> {
    let (name, version) = line.strip_suffix(')')?.split_once(" (")?;
    Pin::new(name, version.split('-').next()?)
}
