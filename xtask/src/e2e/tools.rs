//! Pinned copies of other programs, installed under `target/` on first use.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::{build, process};

const CLAUDE_CODE: &str = "@anthropic-ai/claude-code@2.1.353";

/// The folder that holds `claude`.
pub(super) fn claude() -> Result<PathBuf> {
    npm_package("claude-code", CLAUDE_CODE)
}

fn npm_package(name: &str, pin: &str) -> Result<PathBuf> {
    let folder = installed(name, pin, |folder| {
        process::read(
            Command::new("npm")
                .args(["install", "--no-audit", "--no-fund", "--prefix"])
                .arg(folder)
                .arg(pin),
        )
        .map(drop)
    })?;
    Ok(folder.join("node_modules/.bin"))
}

fn installed(name: &str, pin: &str, install: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    let folder = build::target().join("e2e").join(name);
    let stamp = folder.join("pinned");
    if fs::read_to_string(&stamp).ok().as_deref() != Some(pin) {
        eprintln!("installing {pin}");
        fs::remove_dir_all(&folder).ok();
        fs::create_dir_all(&folder)?;
        install(&folder)?;
        fs::write(stamp, pin)?;
    }
    Ok(folder)
}
