//! Packages: their names and versions, and what manifests and lock files say of them. No I/O.

mod cargo;
mod composer;
mod document;
mod go;
mod manifest;
mod name;
mod npm;
mod parse;
mod precedence;
mod python;
#[cfg(test)]
mod tests;
mod version;

pub(crate) use manifest::Manifest;
pub(crate) use name::PackageName;
pub(crate) use parse::{parse_lock_file, parse_manifest};
pub(crate) use precedence::Precedence;
pub(crate) use version::{Version, Versions};
