//! One writer at a time for a folder, across processes.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};

use super::text::digest;
use crate::spec::NAME;

/// Tells a child which locks its ancestors hold. A git hook that runs upkin would otherwise wait
/// for the upkin that is waiting for the hook.
pub(crate) const HELD_VARIABLE: &str = "UPKIN_HELD_LOCKS";

static HELD: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Released when it is dropped.
pub(crate) struct Lock {
    key: String,
    _file: File,
}

impl Lock {
    /// Waits for any other holder, unless that is this process or one that is waiting for it.
    pub(crate) fn take(folder: &Path) -> Result<Self> {
        let key = digest(&[&folder.to_string_lossy()]);
        // The folder itself is the lock, so there is no file to leave behind. Windows and some
        // network file systems cannot lock a folder; there, a temporary file stands in.
        let file = File::open(folder)
            .and_then(|folder| acquire(folder, &key))
            .or_else(|_| acquire(stand_in(&key)?, &key))
            .with_context(|| format!("cannot lock {}", folder.display()))?;
        HELD.lock().unwrap_or_else(PoisonError::into_inner).push(key.clone());
        Ok(Self { key, _file: file })
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let mut held = HELD.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(index) = held.iter().position(|key| *key == self.key) {
            held.swap_remove(index);
        }
    }
}

/// The value of [`HELD_VARIABLE`] for a child of this process.
pub(crate) fn held() -> String {
    let inherited = std::env::var(HELD_VARIABLE).unwrap_or_default();
    let own = HELD.lock().unwrap_or_else(PoisonError::into_inner).join(" ");
    format!("{inherited} {own}").trim().to_owned()
}

fn acquire(file: File, key: &str) -> io::Result<File> {
    match file.try_lock() {
        Ok(()) => {}
        Err(TryLockError::WouldBlock) if held().split(' ').any(|held| held == key) => {}
        Err(TryLockError::WouldBlock) => file.lock()?,
        Err(TryLockError::Error(error)) => return Err(error),
    }
    Ok(file)
}

fn stand_in(key: &str) -> io::Result<File> {
    let path = std::env::temp_dir().join(format!("{NAME}-{key}.lock"));
    File::options().create(true).truncate(false).write(true).open(path)
}
