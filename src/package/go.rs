//! `go.mod`, which is both manifest and lock file.

use anyhow::{Result, bail};

use super::lock::Pin;
use super::manifest::Manifest;
use super::name::PackageName;
use crate::spec::Ecosystem;

#[derive(Default)]
struct GoMod<'a> {
    module: Option<&'a str>,
    required: Vec<Required<'a>>,
    replacements: Vec<Replacement<'a>>,
    /// The first line that asks for something in no form that Go knows.
    fault: Option<&'a str>,
}

struct Required<'a> {
    name: &'a str,
    version: &'a str,
    is_indirect: bool,
}

struct Replacement<'a> {
    name: &'a str,
    /// `None` replaces every version.
    version: Option<&'a str>,
    /// A module and its version; `None` for a folder.
    with: Option<(&'a str, &'a str)>,
}

impl<'a> GoMod<'a> {
    fn read(text: &'a str) -> Self {
        let mut file = Self::default();
        let mut block = None;
        for line in text.lines() {
            let (code, comment) = line.split_once("//").unwrap_or((line, ""));
            let words: Vec<&str> =
                code.split_whitespace().map(|word| word.trim_matches('"')).collect();
            match (block.as_ref(), &words[..]) {
                (_, []) => {}
                (None, [directive, "("]) => block = Some(*directive),
                (None, [opening]) if opening.ends_with('(') => block = opening.strip_suffix('('),
                (Some(_), [")"]) => block = None,
                (None, [directive, arguments @ ..]) | (Some(directive), arguments) => {
                    if !file.add(directive, arguments, comment) {
                        file.fault.get_or_insert(line);
                    }
                }
            }
        }
        file
    }

    /// Whether it was understood.
    fn add(&mut self, directive: &str, arguments: &[&'a str], comment: &str) -> bool {
        match (directive, arguments) {
            ("module", [name]) => self.module = Some(name),
            ("require", [name, version]) => {
                let is_indirect = comment.trim_start().starts_with("indirect");
                self.required.push(Required { name, version, is_indirect });
            }
            ("replace", [name, "=>", target @ ..]) => self.replace(name, None, target),
            ("replace", [name, version, "=>", target @ ..]) => {
                self.replace(name, Some(version), target)
            }
            ("require" | "replace", _) => return arguments == ["()"],
            _ => {}
        }
        true
    }

    fn replace(&mut self, name: &'a str, version: Option<&'a str>, target: &[&'a str]) {
        let with = match *target {
            [module, version] if !module.starts_with(['.', '/']) => Some((module, version)),
            _ => None,
        };
        self.replacements.push(Replacement { name, version, with });
    }

    /// One for the very version goes before one for every version.
    fn replacement(&self, required: &Required) -> Option<&Replacement<'a>> {
        let of = |version| {
            self.replacements.iter().find(|it| it.name == required.name && it.version == version)
        };
        of(Some(required.version)).or(of(None))
    }

    fn pin(&self, required: &Required) -> Option<Pin> {
        let mut pin = Pin::new(required.name, required.version)?;
        pin.is_transitive = required.is_indirect;
        let replacement = self.replacement(required);
        pin.is_redirected = replacement.is_some();
        if let Some((module, version)) = replacement.and_then(|replacement| replacement.with) {
            pin.version = Pin::new(module, version)?.version;
            pin.name = PackageName::new(module);
            pin.add_alias(required.name);
        }
        Some(pin)
    }
}

pub(super) fn manifest(text: &str) -> Manifest {
    let file = GoMod::read(text);
    let mut manifest = Manifest::new(Ecosystem::Go, file.module);
    for required in &file.required {
        if let Some(pin) = file.pin(required) {
            manifest.require(required.name, pin.version.as_str());
        }
    }
    manifest
}

pub(super) fn pins(text: &str) -> Result<Vec<Pin>> {
    let file = GoMod::read(text);
    if let Some(line) = file.fault {
        bail!("{:?} is not a module with its version", line.trim());
    }
    Ok(file.required.iter().filter_map(|required| file.pin(required)).collect())
}
