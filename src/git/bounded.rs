//! Runs a git that talks to a stranger's server: with no terminal, and only so long and so large.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use wait_timeout::ChildExt;

use crate::base::read::folder_bytes;

const LOOK_EVERY: Duration = Duration::from_millis(100);
/// For git to take its lock files away.
const GRACE: Duration = Duration::from_secs(1);
const MAX_MESSAGE_BYTES: u64 = 64 << 10;

#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    pub(crate) deadline: Instant,
    /// Of the whole clone on the disk.
    pub(crate) max_bytes: u64,
}

#[derive(Debug)]
pub(crate) enum Transfer {
    Done,
    TooSlow,
    TooLarge,
    /// With all that git said.
    Failed(String),
}

/// `folder` is where the command writes.
pub(super) fn run(
    command: &mut Command,
    input: &[u8],
    folder: &Path,
    bounds: Bounds,
) -> io::Result<Transfer> {
    // Files, since a pipe would have to be served while the clock is watched.
    let mut request = tempfile::tempfile()?;
    request.write_all(input)?;
    request.rewind()?;
    let said = tempfile::tempfile()?;
    command.stdin(request).stdout(Stdio::null()).stderr(said.try_clone()?);
    detach(command);

    let mut child = command.spawn()?;
    let outcome = watch(&mut child, said, folder, bounds);
    if child.try_wait()?.is_none() {
        end(&mut child)?;
    }
    outcome
}

fn watch(child: &mut Child, mut said: File, folder: &Path, bounds: Bounds) -> io::Result<Transfer> {
    loop {
        let status = child.wait_timeout(LOOK_EVERY)?;
        if folder_bytes(folder) + said.metadata()?.len() > bounds.max_bytes {
            return Ok(Transfer::TooLarge);
        }
        match status {
            Some(status) if status.success() => return Ok(Transfer::Done),
            Some(_) => break,
            None if Instant::now() >= bounds.deadline => return Ok(Transfer::TooSlow),
            None => {}
        }
    }
    let mut message = Vec::new();
    said.rewind()?;
    said.take(MAX_MESSAGE_BYTES).read_to_end(&mut message)?;
    Ok(Transfer::Failed(String::from_utf8_lossy(&message).into_owned()))
}

/// A session of its own has no terminal on which ssh or a credential helper could ask, and can be
/// ended as a whole.
#[cfg(unix)]
#[allow(unsafe_code)]
fn detach(command: &mut Command) {
    use std::os::unix::process::CommandExt;

    let leave = || {
        rustix::process::setsid()?;
        // An interrupt no longer reaches it.
        #[cfg(target_os = "linux")]
        rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::TERM))?;
        Ok(())
    };
    // SAFETY: `leave` makes system calls only. It neither allocates nor takes a lock.
    unsafe { command.pre_exec(leave) };
}

#[cfg(windows)]
fn detach(command: &mut Command) {
    const DETACHED_PROCESS: u32 = 8;
    std::os::windows::process::CommandExt::creation_flags(command, DETACHED_PROCESS);
}

#[cfg(unix)]
fn end(child: &mut Child) -> io::Result<()> {
    use rustix::process::{Pid, Signal, kill_process_group};

    // Either signal fails only if the group has ended already.
    let group = Pid::from_child(child);
    kill_process_group(group, Signal::TERM).ok();
    child.wait_timeout(GRACE)?;
    kill_process_group(group, Signal::KILL).ok();
    child.wait().map(drop)
}

#[cfg(windows)]
fn end(child: &mut Child) -> io::Result<()> {
    Command::new("taskkill").args(["/T", "/F", "/PID", &child.id().to_string()]).output()?;
    child.wait_timeout(GRACE).map(drop)
}
