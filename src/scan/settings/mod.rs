//! Workarounds that are settings: patches, overrides, pins, ignore lists and exemptions.

mod bots;
mod cargo;
mod composer;
mod file;
mod go;
mod kinds;
mod npm;
mod patches;
mod pins;
mod reason;
mod scope;
mod selector;
#[cfg(test)]
mod tests;
mod uv;

pub(super) use kinds::{findings, is_settings_file};
