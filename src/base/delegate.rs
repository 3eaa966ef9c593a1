//! A hook leaves heavy work to the `upkin` beside it, and so stays small.

use std::env::consts::EXE_SUFFIX;
use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;

use crate::spec::NAME;

/// The JSON that a hidden subcommand prints in `folder`.
pub(crate) fn ask_upkin<T: DeserializeOwned>(
    folder: &Path,
    subcommand: &str,
    argument: impl AsRef<OsStr>,
) -> Result<T> {
    let upkin = std::env::current_exe()?.with_file_name(format!("{NAME}{EXE_SUFFIX}"));
    let mut command = Command::new(&upkin);
    command.current_dir(folder).args(["--json", subcommand]).arg(argument);
    let output = command.output().with_context(|| format!("cannot run {}", upkin.display()))?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(serde_json::from_slice(&output.stdout)?)
}
