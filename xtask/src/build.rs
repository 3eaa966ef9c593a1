//! Leaves `plugin/` ready to load.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
use upkin::spec::{Hook, NAME};

use crate::{codegen, process, root};

pub(crate) fn plugin() -> Result<()> {
    codegen::run(false)?;
    process::show(cargo().args(["build", "--release", "--locked", "--bins", "--package", NAME]))?;
    fs::create_dir_all(root().join("plugin/bin"))?;
    for name in Hook::all().map(|hook| hook.executable).chain([NAME]) {
        let built = target().join(format!("release/{name}{EXE_SUFFIX}"));
        // A running executable cannot be overwritten, but it can be unlinked.
        fs::remove_file(executable(name)).ok();
        fs::copy(&built, executable(name))
            .with_context(|| format!("cannot copy {}", built.display()))?;
    }
    Ok(())
}

pub(crate) fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(root());
    // `cargo run` sets these for this program. Build scripts that watch them would run again.
    for (name, _) in std::env::vars_os() {
        if ["CARGO_PKG_", "CARGO_MANIFEST_"]
            .iter()
            .any(|prefix| name.to_string_lossy().starts_with(prefix))
        {
            command.env_remove(name);
        }
    }
    command
}

pub(crate) fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

pub(crate) fn executable(name: &str) -> PathBuf {
    root().join(format!("plugin/bin/{name}{EXE_SUFFIX}"))
}
