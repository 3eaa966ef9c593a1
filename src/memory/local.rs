//! A Basic Memory project whose files are on this machine.

use std::path::Path;

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

use super::note::{Note, refuse_lone_returns};
use super::settings::local_folder;
use crate::base::error::fail;
use crate::base::read::{inside_path, read_text};
use crate::base::text::quote;
use crate::project::Project;
use crate::spec::{EXTENSION, MAX_TRACKING_FILE_BYTES};

/// `files` are relative to the memory project's folder.
pub(super) fn read_notes(memory_project: &str, files: &[String]) -> Result<Vec<Note>> {
    let folder = Project::at(&local_folder(memory_project)?);
    let mut notes = Vec::new();
    for file in files {
        let note = read_note(&folder, memory_project, file);
        notes.push(note.with_context(|| format!("cannot read {}", quote(file, 100)))?);
    }
    Ok(notes)
}

fn read_note(folder: &Project, memory_project: &str, file: &str) -> Result<Note> {
    let relative = if Path::new(file).is_absolute() {
        folder.relative(Path::new(file))
    } else {
        inside_path(file)
    };
    let Some(path) = relative.filter(|path| path.ends_with(EXTENSION)) else {
        let message =
            format!("{} is not a note of the memory project {memory_project}", quote(file, 100));
        return Err(fail(message, "give a search hit's `file_path`"));
    };
    let Some((text, encoding)) = read_text(&folder.resolve(&path)?, MAX_TRACKING_FILE_BYTES)?
    else {
        let message = format!("{path} is not in the memory project {memory_project}");
        return Err(fail(message, "check --project, or give the note on standard input"));
    };
    refuse_lone_returns(&text)?;
    let mut note = Note::from_markdown(&text);
    let digest = Sha256::digest(encoding.encode(&text)?);
    note.checksum = Some(digest.iter().map(|byte| format!("{byte:02x}")).collect());
    if note.title.is_empty() {
        let name = path.rsplit('/').next().unwrap_or_default();
        note.title = name.trim_end_matches(EXTENSION).to_owned();
    }
    if note.permalink.is_empty() {
        note.permalink.clone_from(&path);
    }
    note.path = path;
    Ok(note)
}
