//! A Basic Memory project whose files are on this machine.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;
use sha2::{Digest, Sha256};

use super::note::Note;
use crate::base::error::fail;
use crate::base::read::{inside_path, read_text};
use crate::base::text::quote;
use crate::project::Project;
use crate::spec::{EXTENSION, MAX_REGISTRY_BYTES, MAX_TRACKING_FILE_BYTES};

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

/// Basic Memory's own settings, if it is set up on this machine.
pub(crate) fn local_settings() -> Option<Value> {
    let folder = match std::env::var_os("BASIC_MEMORY_CONFIG_DIR") {
        Some(folder) => PathBuf::from(folder),
        None => std::env::home_dir()?.join(".basic-memory"),
    };
    let (text, _) = read_text(&folder.join("config.json"), MAX_REGISTRY_BYTES).ok()??;
    serde_json::from_str(&text).ok()
}

fn local_folder(memory_project: &str) -> Result<PathBuf> {
    let settings = local_settings().unwrap_or_default();
    let entry = &settings["projects"][memory_project];
    if entry["mode"] != "cloud"
        && let Some(path) = entry.as_str().or(entry["path"].as_str())
        && let Ok(folder) = Path::new(path).canonicalize()
    {
        return Ok(folder);
    }
    Err(fail(
        format!("the memory project {} has no folder on this machine", quote(memory_project, 60)),
        "leave out --file, and give the note on standard input with --permalink, --note-title and --checksum",
    ))
}
