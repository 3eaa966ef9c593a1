//! Notes as the model hands them over: a tool's JSON reply, markdown, or a local project's files.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::base::error::{fail, stop};
use crate::base::read::{inside_path, read_text};
use crate::base::text::quote;
use crate::project::Project;
use crate::spec::{EXTENSION, MAX_REGISTRY_BYTES, MAX_TRACKING_FILE_BYTES};

#[derive(Default)]
pub(crate) struct Note {
    pub(crate) title: String,
    pub(crate) permalink: String,
    pub(super) path: String,
    /// Version 0.22 has none.
    pub(super) checksum: Option<String>,
    /// The server searches this too, so an anchor must not stand in it.
    pub(super) front_matter: String,
    pub(super) body: String,
    pub(super) kind: Kind,
}

#[derive(Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Read,
    /// A search hit, whose body is trimmed and may be cut short.
    Hit { cut: bool },
    /// The reply to an edit that succeeded. It has no body.
    Edited,
}

/// What markdown on standard input cannot say about itself.
pub(crate) struct Given {
    pub(crate) title: Option<String>,
    pub(crate) permalink: Option<String>,
    pub(crate) checksum: Option<String>,
}

#[derive(Default)]
pub(crate) struct Supplied {
    pub(crate) notes: Vec<Note>,
    /// Whether the last page of a search says that there are more.
    pub(crate) has_more: bool,
}

impl Supplied {
    /// Reads `files`, which are relative to a local memory project's folder.
    pub(crate) fn from_files(memory_project: &str, files: &[String]) -> Result<Self> {
        let folder = Project::at(&local_folder(memory_project)?);
        let read = |file: &String| {
            let relative = if Path::new(file).is_absolute() {
                folder.relative(Path::new(file))
            } else {
                inside_path(file)
            };
            let path = relative.filter(|path| path.ends_with(EXTENSION)).ok_or_else(|| {
                fail(
                    format!(
                        "{} is not a note of the memory project {memory_project}",
                        quote(file, 100)
                    ),
                    "give a search hit's `file_path`",
                )
            })?;
            let Some((text, encoding)) =
                read_text(&folder.resolve(&path)?, MAX_TRACKING_FILE_BYTES)?
            else {
                return Err(fail(
                    format!("{path} is not in the memory project {memory_project}"),
                    "check --project, or give the note on standard input",
                ));
            };
            let checksum = Sha256::digest(encoding.encode(&text)?)
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect();
            let mut note = Note { checksum: Some(checksum), path, ..Note::from_markdown(&text) };
            let unextended = note.path.trim_end_matches(EXTENSION);
            if note.title.is_empty() {
                note.title = unextended.rsplit('/').next().unwrap_or_default().to_owned();
            }
            if note.permalink.is_empty() {
                note.permalink.clone_from(&note.path);
            }
            Ok(note)
        };
        let notes = files
            .iter()
            .map(|file| read(file).with_context(|| format!("cannot read {}", quote(file, 100))));
        Ok(Self { notes: notes.collect::<Result<_>>()?, has_more: false }.distinct())
    }

    pub(crate) fn from_input(input: &str, given: Given) -> Result<Self> {
        let mut supplied = Self::default();
        if input.trim_start().starts_with(['{', '[']) {
            for reply in serde_json::Deserializer::from_str(input).into_iter() {
                supplied.add(&reply.map_err(|error| {
                    fail(
                        format!("the input is not valid JSON: {error}"),
                        "pass the tool's reply unchanged",
                    )
                })?)?;
            }
        } else if !input.trim().is_empty() {
            refuse_failure(input)?;
            let mut note = Note::from_markdown(input);
            note.title = given.title.unwrap_or(note.title);
            note.permalink = given.permalink.unwrap_or(note.permalink);
            note.checksum = given.checksum;
            if note.permalink.is_empty() {
                return Err(fail(
                    "the note's permalink is not known",
                    "give --permalink, --note-title and --checksum from a JSON read",
                ));
            }
            supplied.notes.push(note);
        }
        Ok(supplied.distinct())
    }

    fn add(&mut self, reply: &Value) -> Result<()> {
        let text = |key: &str| reply[key].as_str().unwrap_or_default().to_owned();
        match (reply, reply["error"].as_str()) {
            (Value::Array(replies), _) => {
                return replies.iter().try_for_each(|reply| self.add(reply));
            }
            (Value::String(message), _) => refuse_failure(message)?,
            _ if !reply["result"].is_null() => return self.add(&reply["result"]),
            (_, Some("NOTE_NOT_FOUND")) => return Ok(()),
            (_, Some(error)) if reply["operation"].is_string() => {
                return Err(stop(
                    format!("deferred: the edit failed with {}", quote(error, 200)),
                    "report it and go on; do not retry in this run",
                ));
            }
            (_, Some(error)) => return Err(failure(error)),
            _ if reply["results"].is_array() => {
                self.has_more = reply["has_more"] == true;
                return self.add(&reply["results"]);
            }
            _ => {}
        }
        if !reply["permalink"].is_string() {
            return Err(fail(
                "the input is not a reply of Basic Memory",
                "call the tool with output_format=\"json\" and pass its reply unchanged",
            ));
        }
        let mut note = Note {
            title: text("title"),
            permalink: text("permalink"),
            path: text("file_path"),
            ..Note::from_markdown(&text("content"))
        };
        note.front_matter += &reply["frontmatter"].to_string();
        note.checksum = reply["checksum"].as_str().map(str::to_owned);
        if reply["operation"].is_string() {
            note.kind = Kind::Edited;
        } else if !reply["score"].is_null() || reply["content"].is_null() {
            note.kind = Kind::Hit {
                cut: reply["content_truncated"] == true
                    || reply["content"].is_null()
                    || note.body.chars().count() >= 4000,
            };
        }
        // A search also finds observations and relations, and `append` makes a note that nobody wanted.
        if reply["type"].as_str().is_none_or(|kind| kind == "entity")
            && reply["fileCreated"] != true
        {
            self.notes.push(note);
        }
        Ok(())
    }

    /// A note that was both found and read counts once, as read.
    fn distinct(mut self) -> Self {
        self.notes.sort_by(|one, other| {
            (&one.permalink, one.kind != Kind::Read)
                .cmp(&(&other.permalink, other.kind != Kind::Read))
        });
        self.notes.dedup_by(|note, first| {
            note.permalink == first.permalink && (note.path == first.path || note.path.is_empty())
        });
        self
    }
}

impl Note {
    fn from_markdown(text: &str) -> Self {
        let mut lines = text.split_inclusive('\n');
        let opens = lines.next().filter(|line| line.trim_end() == "---");
        let inner: Vec<&str> = lines.by_ref().take_while(|line| line.trim_end() != "---").collect();
        let body: String = lines.collect();
        if opens.is_none() || body.is_empty() && !text.trim_end().ends_with("\n---") {
            return Self { body: text.to_owned(), ..Self::default() };
        }
        let value = |key: &str| {
            let value = inner.iter().find_map(|line| line.strip_prefix(key)?.strip_prefix(':'));
            value.unwrap_or_default().trim().trim_matches(['\'', '"']).to_owned()
        };
        Self {
            title: value("title"),
            permalink: value("permalink"),
            front_matter: text[..text.len() - body.len()].to_owned(),
            body,
            ..Self::default()
        }
    }
}

/// These come as successes, and do not mean that there is no note.
fn refuse_failure(text: &str) -> Result<()> {
    let heading = text.trim_start().lines().next().unwrap_or_default();
    let failed = ["# Project Index Required", "# Search Failed", "# Edit Failed", "# Error"]
        .iter()
        .any(|lead| heading.starts_with(lead));
    if failed { Err(failure(heading)) } else { Ok(()) }
}

fn failure(said: &str) -> anyhow::Error {
    fail(
        format!("Basic Memory answered {}", quote(said, 200)),
        "that does not mean that the note is missing; tell the user, and leave the entry for later",
    )
}

/// Basic Memory's own settings, if it is set up on this machine.
pub(crate) fn local_settings() -> Option<Value> {
    let folder = std::env::var_os("BASIC_MEMORY_CONFIG_DIR")
        .map(PathBuf::from)
        .or_else(|| Some(std::env::home_dir()?.join(".basic-memory")))?;
    serde_json::from_str(&read_text(&folder.join("config.json"), MAX_REGISTRY_BYTES).ok()??.0).ok()
}

fn local_folder(memory_project: &str) -> Result<PathBuf> {
    let settings = local_settings().unwrap_or_default();
    let entry = &settings["projects"][memory_project];
    let path = entry.as_str().or(entry["path"].as_str()).filter(|_| entry["mode"] != "cloud");
    path.and_then(|path| Path::new(path).canonicalize().ok()).ok_or_else(|| {
        fail(
            format!("the memory project {} has no folder on this machine", quote(memory_project, 60)),
            "leave out --file, and give the note on standard input with --permalink, --note-title and --checksum",
        )
    })
}
