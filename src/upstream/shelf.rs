//! One repository's folder in the cache: the clone, its state, and the histories made from it.
//!
//! Whoever fetches or removes holds the lock. A reader needs none, since a history counts only for
//! the state that was read before it was made.

use std::fs::{self, File, TryLockError};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

use super::address::Address;
use super::query::{History, Query, Unanswerable};
use crate::base::read::folder_bytes;
use crate::git::BareClone;
use crate::spec::VERSION;

const CLONE: &str = "git";
const INCOMING: &str = "incoming";
/// Written last, so a shelf without it is empty. Its time is that of the last use.
const STATE: &str = "state";
const HISTORY_PREFIX: &str = "history-";

pub(super) type Answer = Result<History, Unanswerable>;

#[derive(PartialEq)]
pub(super) struct Shelf {
    folder: PathBuf,
}

impl Shelf {
    pub(super) fn of(cache: &Path, address: &Address) -> Self {
        // No stranger may be able to make up an address with another's shelf.
        let digest = Sha256::digest(format!("{}/{}", address.host(), address.repository()));
        let digest: String = digest[..12].iter().map(|byte| format!("{byte:02x}")).collect();
        Self { folder: cache.join(format!("{}-{digest}", address.name().replace('.', "-"))) }
    }

    pub(super) fn all(cache: &Path) -> io::Result<Vec<Self>> {
        let children = match fs::read_dir(cache) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            children => children?,
        };
        let mut shelves = Vec::new();
        for child in children {
            let child = child?;
            if child.file_type()?.is_dir() {
                shelves.push(Self { folder: child.path() });
            }
        }
        Ok(shelves)
    }

    pub(super) fn bare_clone(&self) -> BareClone {
        BareClone::at(self.folder.join(CLONE))
    }

    pub(super) fn bytes(&self) -> u64 {
        folder_bytes(&self.folder)
    }

    /// `None` if there is no clone.
    pub(super) fn state(&self) -> Result<Option<Vec<u8>>> {
        let path = self.folder.join(STATE);
        match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            state => Ok(Some(state.with_context(|| format!("cannot read {}", path.display()))?)),
        }
    }

    /// Notes what the clone now has. If that changed, the histories are out of date.
    pub(super) fn record_state(&self) -> Result<Vec<u8>> {
        let clone = self.bare_clone();
        let state = fingerprint((clone.tips()?, clone.packs()?)).to_le_bytes().to_vec();
        if self.state()?.as_ref() != Some(&state) {
            for child in fs::read_dir(&self.folder)?.flatten() {
                if child.file_name().to_string_lossy().starts_with(HISTORY_PREFIX) {
                    fs::remove_file(child.path()).ok();
                }
            }
        }
        self.write(STATE, &state)?;
        Ok(state)
    }

    pub(super) fn last_use(&self) -> SystemTime {
        let modified = fs::metadata(self.folder.join(STATE)).and_then(|state| state.modified());
        modified.unwrap_or(SystemTime::UNIX_EPOCH)
    }

    /// A cache that cannot be written is still of use.
    pub(super) fn note_use(&self) {
        if let Ok(state) = File::options().write(true).open(self.folder.join(STATE)) {
            state.set_modified(SystemTime::now()).ok();
        }
    }

    /// `None` if there is none, or it is damaged, or of another state or version of upkin.
    pub(super) fn recall(&self, query: &Query, state: &[u8]) -> Option<Answer> {
        let stored = fs::read(self.folder.join(history_name(query))).ok()?;
        let (seal, body) = stored.split_first_chunk()?;
        if *seal != seal_of(state, body) {
            return None;
        }
        postcard::from_bytes(body).ok()
    }

    pub(super) fn remember(&self, query: &Query, state: &[u8], answer: &Answer) -> Result<()> {
        let body = postcard::to_allocvec(answer)?;
        Ok(self.write(&history_name(query), &[&seal_of(state, &body)[..], &body].concat())?)
    }

    /// Does not bring back a folder that was deleted.
    fn write(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        let mut aside = tempfile::NamedTempFile::new_in(&self.folder)?;
        aside.write_all(bytes)?;
        aside.persist(self.folder.join(name))?;
        Ok(())
    }

    /// Waits for any other holder, whose fetch is bounded. Dropping the file releases it.
    pub(super) fn lock(&self) -> io::Result<File> {
        let file = self.lock_file()?;
        file.lock()?;
        Ok(file)
    }

    /// `None` if somebody is at work.
    pub(super) fn try_lock(&self) -> io::Result<Option<File>> {
        let file = self.lock_file()?;
        match file.try_lock() {
            Ok(()) => Ok(Some(file)),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(error),
        }
    }

    /// Beside the shelf, so that it outlasts it.
    fn lock_file(&self) -> io::Result<File> {
        let path = self.folder.with_added_extension("lock");
        File::options().create(true).truncate(false).write(true).open(path)
    }

    /// Empties the shelf, and gives the place for a clone that no reader sees yet.
    pub(super) fn make_room(&self) -> io::Result<BareClone> {
        self.remove()?;
        fs::create_dir_all(&self.folder)?;
        Ok(BareClone::at(self.folder.join(INCOMING)))
    }

    pub(super) fn accept_incoming(&self) -> io::Result<()> {
        fs::rename(self.folder.join(INCOMING), self.folder.join(CLONE))
    }

    pub(super) fn remove(&self) -> io::Result<()> {
        unless_gone(fs::remove_file(self.folder.join(STATE)))?;
        unless_gone(fs::remove_dir_all(&self.folder))
    }
}

fn unless_gone(removal: io::Result<()>) -> io::Result<()> {
    match removal {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        removal => removal,
    }
}

fn history_name(query: &Query) -> String {
    let Query { package, ecosystem, address: _, folder, after, in_use } = query;
    let versions = [after, in_use].map(|version| version.as_ref().map(|it| it.as_str()));
    format!("{HISTORY_PREFIX}{:016x}", fingerprint((&**package, ecosystem, folder, versions)))
}

fn seal_of(state: &[u8], body: &[u8]) -> [u8; 8] {
    fingerprint((VERSION, state, body)).to_le_bytes()
}

/// Another build may hash in another way, and then makes its histories anew.
fn fingerprint(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
