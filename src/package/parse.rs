//! Chooses a file's parser. By `match`, so that a hook links only those that it reaches.

use anyhow::{Result, bail};

use super::lock::Lock;
use super::manifest::Manifest;
use super::{bun, cargo, composer, go, npm, pnpm, python, requirements, ruby, yarn};
use crate::base::text::join;
use crate::spec::{Ecosystem, LockFormat};

/// `None` where the manifest is a program, which cannot be read without running it.
pub(crate) fn parse_manifest(ecosystem: Ecosystem, text: &str) -> Result<Option<Manifest>> {
    let manifest = match ecosystem {
        Ecosystem::Npm => npm::manifest(text)?,
        Ecosystem::Cargo => cargo::manifest(text)?,
        Ecosystem::Python => python::manifest(text)?,
        Ecosystem::Go => go::manifest(&tidy(text)),
        Ecosystem::Composer => composer::manifest(text)?,
        Ecosystem::Ruby => ruby::manifest(&tidy(text)),
        Ecosystem::Nix => return Ok(None),
    };
    Ok(Some(manifest))
}

pub(crate) fn parse_lock_file(format: LockFormat, text: &str) -> Result<Lock> {
    if text.starts_with("<<<<<<< ") || text.contains("\n<<<<<<< ") {
        bail!("it has conflict markers");
    }
    let pins = match format {
        LockFormat::Npm => npm::package_lock(text)?,
        LockFormat::Pnpm => pnpm::pins(&tidy(text))?,
        LockFormat::Yarn => return yarn::lock(&tidy(text)),
        LockFormat::Bun => bun::pins(text)?,
        LockFormat::Cargo => cargo::pins(&tidy(text))?,
        LockFormat::Python => python::pins(&tidy(text))?,
        LockFormat::Pipenv => python::pipenv_pins(text)?,
        LockFormat::Requirements => return Ok(requirements::lock(&tidy(text))),
        LockFormat::Go => go::pins(&tidy(text))?,
        LockFormat::Composer => composer::pins(text)?,
        LockFormat::Bundler => ruby::pins(&tidy(text))?,
    };
    Ok(Lock { pins, ..Lock::default() })
}

/// The parsers are stricter about the ends of lines than editors are.
fn tidy(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\u{a0}', " ");
    let lines = text.trim_end().split(['\n', '\r']).map(str::trim_end);
    join(lines, "\n") + "\n"
}
