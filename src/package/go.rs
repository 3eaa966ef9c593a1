//! `go.mod`, which is both manifest and lock file.

use super::manifest::{Manifest, Pin};
use super::name::PackageName;
use crate::spec::Ecosystem;

pub(super) fn manifest(text: &str) -> Manifest {
    let mut manifest = Manifest::new(Ecosystem::Go, None);
    let mut block = None;
    for line in text.lines() {
        let code = line.split_once("//").map_or(line, |(code, _comment)| code);
        let words: Vec<&str> = code.split_whitespace().map(|word| word.trim_matches('"')).collect();
        match (block, &words[..]) {
            (None, [directive, "("]) => block = Some(*directive),
            (Some(_), [")"]) => block = None,
            (None, ["module", name]) => manifest.name = Some(PackageName::new(name)),
            (None, ["require", name, version])
            | (Some("require"), [name, version])
            | (None, ["replace", name, .., "=>", _, version])
            | (Some("replace"), [name, .., "=>", _, version]) => manifest.require(name, version),
            _ => {}
        }
    }
    manifest
}

pub(super) fn pins(text: &str) -> Vec<Pin> {
    let required = manifest(text).dependencies;
    required.iter().filter_map(|(name, version)| Pin::new(name, version)).collect()
}
