//! Notes as the model hands them over: a tool's JSON reply, markdown, or a local project's files.

use anyhow::Result;
use serde_json::Value;

use super::local::read_notes;
use super::note::{Kind, Note, refuse_lone_returns};
use crate::base::error::{fail, stop};
use crate::base::text::quote;

/// The server cuts a search hit's text at this length, and older ones do not say so.
const MAX_HIT_CHARS: usize = 4000;

pub(crate) struct Source {
    pub(crate) memory_project: String,
    /// The user has picked the note, so its title is not compared.
    pub(crate) chosen: bool,
    pub(crate) origin: Origin,
}

pub(crate) enum Origin {
    Files(Vec<String>),
    Input(String, Given),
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

impl Source {
    pub(super) fn read(&self) -> Result<Supplied> {
        let mut supplied = Supplied::default();
        match &self.origin {
            Origin::Files(files) => supplied.notes = read_notes(&self.memory_project, files)?,
            Origin::Input(input, _) if input.trim().is_empty() => {}
            Origin::Input(input, _) if input.trim_start().starts_with(['{', '[']) => {
                supplied.add_replies(input)?
            }
            Origin::Input(input, given) => supplied.notes.push(note_of_markdown(input, given)?),
        }
        supplied.drop_repeats();
        Ok(supplied)
    }
}

impl Supplied {
    fn add_replies(&mut self, input: &str) -> Result<()> {
        for reply in serde_json::Deserializer::from_str(input).into_iter() {
            match reply {
                Ok(reply) => self.add(&reply)?,
                Err(error) => {
                    let message = format!("the input is not valid JSON: {error}");
                    return Err(fail(message, "pass the tool's reply unchanged"));
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, reply: &Value) -> Result<()> {
        match (reply, reply["error"].as_str()) {
            (Value::Array(replies), _) => {
                return replies.iter().try_for_each(|reply| self.add(reply));
            }
            (Value::String(message), _) => refuse_failure(message)?,
            _ if !reply["result"].is_null() => return self.add(&reply["result"]),
            (_, Some("NOTE_NOT_FOUND")) => return Ok(()),
            (_, Some(error)) if reply["operation"].is_string() => {
                return Err(deferred(&format!("the edit failed with {}", quote(error, 200))));
            }
            (_, Some("NOTE_ALREADY_EXISTS")) => {
                return Err(deferred("the note exists already, and was left as it is"));
            }
            (_, Some(error)) => return Err(failure(error)),
            _ if reply["results"].is_array() => {
                self.has_more = reply["has_more"] == true;
                return self.add(&reply["results"]);
            }
            _ => {}
        }
        let note = note_of_reply(reply)?;
        // A search also finds observations and relations, and `append` makes a note that nobody wanted.
        let is_entity = reply["type"].as_str().is_none_or(|kind| kind == "entity");
        if is_entity && reply["fileCreated"] != true {
            self.notes.push(note);
        }
        Ok(())
    }

    /// A note that was both found and read counts once, as read.
    fn drop_repeats(&mut self) {
        self.notes.sort_by_cached_key(|note| (note.permalink.clone(), note.kind != Kind::Read));
        self.notes.dedup_by(|note, first| {
            note.permalink == first.permalink && (note.path == first.path || note.path.is_empty())
        });
    }
}

fn note_of_reply(reply: &Value) -> Result<Note> {
    if !reply["permalink"].is_string() {
        return Err(fail(
            "the input is not a reply of Basic Memory",
            "call the tool with output_format=\"json\" and pass its reply unchanged",
        ));
    }
    let text = |key: &str| reply[key].as_str().unwrap_or_default().to_owned();
    let mut note = Note {
        title: text("title"),
        permalink: text("permalink"),
        path: text("file_path"),
        checksum: reply["checksum"].as_str().map(str::to_owned),
        ..Note::from_markdown(&text("content"))
    };
    note.front_matter += &reply["frontmatter"].to_string();
    if reply["operation"].is_string() || reply["action"] == "created" {
        note.kind = Kind::Edited;
    } else if reply["content"].is_null() {
        note.kind = Kind::Hit { cut: true };
    } else if !reply["score"].is_null() {
        let cut = reply["content_truncated"] == true || note.body.chars().count() >= MAX_HIT_CHARS;
        note.kind = Kind::Hit { cut };
    }
    Ok(note)
}

fn note_of_markdown(input: &str, given: &Given) -> Result<Note> {
    refuse_failure(input)?;
    refuse_lone_returns(input)?;
    let mut note = Note::from_markdown(input);
    note.title = given.title.clone().unwrap_or(note.title);
    note.permalink = given.permalink.clone().unwrap_or(note.permalink);
    note.checksum.clone_from(&given.checksum);
    if note.permalink.is_empty() {
        return Err(fail(
            "the note's permalink is not known",
            "give --permalink, --note-title and --checksum from a JSON read",
        ));
    }
    Ok(note)
}

pub(super) fn deferred(why: &str) -> anyhow::Error {
    stop(format!("deferred: {why}"), "report it and go on; do not retry in this run")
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
