//! Chooses a file's parser. By `match`, so that a hook links only those that it reaches.

use anyhow::{Result, bail};

use super::document::package_tables;
use super::manifest::{Manifest, Pin};
use super::{cargo, composer, go, npm, python};
use crate::base::text::join;
use crate::spec::{Ecosystem, LockFormat};

/// `None` where the manifest is a program, which cannot be read without running it.
pub(crate) fn parse_manifest(ecosystem: Ecosystem, text: &str) -> Result<Option<Manifest>> {
    let manifest = match ecosystem {
        Ecosystem::Npm => npm::manifest(text)?,
        Ecosystem::Cargo => cargo::manifest(text)?,
        Ecosystem::Python => python::manifest(text)?,
        Ecosystem::Go => go::manifest(text),
        Ecosystem::Composer => composer::manifest(text)?,
        Ecosystem::Ruby | Ecosystem::Nix => return Ok(None),
    };
    Ok(Some(manifest))
}

pub(crate) fn parse_lock_file(format: LockFormat, text: &str) -> Result<Vec<Pin>> {
    if text.contains("\n<<<<<<< ") {
        bail!("it has conflict markers");
    }
    match format {
        LockFormat::Npm => npm::package_lock(text),
        LockFormat::Pnpm => npm::pnpm_lock(&tidy(text)),
        LockFormat::Yarn => npm::yarn_lock(&tidy(text)),
        LockFormat::Cargo | LockFormat::Python => package_tables(&tidy(text)),
        LockFormat::Go => Ok(go::pins(&tidy(text))),
    }
}

/// The parsers are stricter about the ends of lines than editors are.
fn tidy(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\u{a0}', " ");
    let lines = text.trim_end().split(['\n', '\r']).map(str::trim_end);
    join(lines, "\n") + "\n"
}
