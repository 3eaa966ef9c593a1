//! Runs other programs.

use std::io::{Read, Seek};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use wait_timeout::ChildExt;

const TIME_LIMIT: Duration = Duration::from_mins(20);

/// With its output on the terminal.
pub(crate) fn show(command: &mut Command) -> Result<()> {
    let status = command
        .status()
        .with_context(|| format!("cannot run {}", command.get_program().display()))?;
    ensure!(status.success(), "{} ended with {status}", describe(command));
    Ok(())
}

/// Its standard output. A failure's error holds all that it printed.
pub(crate) fn read(command: &mut Command) -> Result<String> {
    let mut files = [tempfile::tempfile()?, tempfile::tempfile()?];
    command.stdin(Stdio::null()).stdout(files[0].try_clone()?).stderr(files[1].try_clone()?);
    let mut child = command
        .spawn()
        .with_context(|| format!("cannot run {}", command.get_program().display()))?;
    let Some(status) = child.wait_timeout(TIME_LIMIT)? else {
        child.kill()?;
        bail!("{} hangs", describe(command));
    };
    let mut printed = [String::new(), String::new()];
    for (file, text) in files.iter_mut().zip(&mut printed) {
        file.rewind()?;
        file.read_to_string(text)?;
    }
    let [stdout, stderr] = printed;
    ensure!(status.success(), "{} ended with {status}:\n{stdout}{stderr}", describe(command));
    Ok(stdout)
}

fn describe(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    shell_words::join(words.map(|word| word.to_string_lossy()))
}
