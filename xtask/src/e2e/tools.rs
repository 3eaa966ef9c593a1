//! Pinned copies of other programs, installed under `target/` on first use.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::{build, process};

const CLAUDE_CODE: &str = "@anthropic-ai/claude-code@2.1.353";

const BASIC_MEMORY: &str = "basic-memory==0.24.1";

/// A git that has `git subtree`, which some distributions leave out.
pub(crate) fn git_with_subtree() -> Result<PathBuf> {
    let has_subtree = |git: &PathBuf| {
        process::read(Command::new(git).arg("--exec-path"))
            .is_ok_and(|folder| Path::new(folder.trim()).join("git-subtree").exists())
    };
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path)
        .map(|folder| folder.join("git"))
        .find(has_subtree)
        .context("no git on PATH has `git subtree`; install one")
}

/// The `basic-memory` executable.
pub(super) fn basic_memory() -> Result<PathBuf> {
    python_package("basic-memory", BASIC_MEMORY)
}

pub(super) fn python_package(name: &str, pin: &str) -> Result<PathBuf> {
    let folder = installed(name, pin, |folder| {
        process::read(Command::new(python()?).args(["-m", "venv"]).arg(folder))?;
        process::read(Command::new(folder.join("bin/pip")).args(["install", "--quiet", pin]))
            .map(drop)
    })?;
    Ok(folder.join("bin").join(name))
}

/// Python 3.12 or later: on PATH, or among pyenv's versions.
fn python() -> Result<PathBuf> {
    let pyenv = std::env::var_os("PYENV_ROOT")
        .map(PathBuf::from)
        .or_else(|| Some(std::env::home_dir()?.join(".pyenv")));
    let mut versions: Vec<PathBuf> = pyenv
        .iter()
        .flat_map(|root| fs::read_dir(root.join("versions")))
        .flatten()
        .flatten()
        .map(|version| version.path().join("bin/python"))
        .collect();
    versions.sort();
    let is_recent = |python: &PathBuf| {
        process::read(
            Command::new(python)
                .args(["-c", "import sys, ensurepip; sys.exit(sys.version_info < (3, 12))"]),
        )
        .is_ok()
    };
    let found = ["python3.12", "python3.13", "python3"]
        .map(PathBuf::from)
        .into_iter()
        .chain(versions)
        .find(is_recent);
    found.context(
        "Basic Memory needs Python 3.12 or later with venv; install one and put it on PATH",
    )
}

/// The folder that holds `claude`.
pub(super) fn claude() -> Result<PathBuf> {
    npm_package("claude-code", CLAUDE_CODE)
}

pub(super) fn npm_package(name: &str, pin: &str) -> Result<PathBuf> {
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
