//! The arguments of the Basic Memory tools that the model is to call.

use serde::Serialize;

use super::note::Note;
use crate::spec::SEARCH_PAGE_SIZE;

const OUTPUT_FORMAT: &str = "json";

/// Those of `search_notes`, but for the project.
#[derive(Serialize)]
pub(crate) struct Search {
    query: String,
    search_type: &'static str,
    page_size: u32,
    output_format: &'static str,
}

impl Search {
    pub(super) fn in_titles(query: String) -> Self {
        Self {
            query,
            search_type: "title",
            page_size: SEARCH_PAGE_SIZE,
            output_format: OUTPUT_FORMAT,
        }
    }

    pub(super) fn in_text(query: String) -> Self {
        Self { search_type: "text", ..Self::in_titles(query) }
    }
}

/// Those of `read_note`, but for the project.
#[derive(Serialize)]
pub(crate) struct Read {
    identifier: String,
    output_format: &'static str,
}

impl Read {
    pub(super) fn of(identifier: &str) -> Self {
        Self { identifier: identifier.to_owned(), output_format: OUTPUT_FORMAT }
    }
}

/// Those of `edit_note`.
#[derive(Serialize)]
pub(crate) struct Edit {
    identifier: String,
    project: String,
    operation: &'static str,
    pub(super) find_text: String,
    pub(super) content: String,
    expected_replacements: u32,
    output_format: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected_checksum: Option<String>,
}

impl Edit {
    pub(super) fn replacing(note: &Note, memory_project: &str, old: &str, new: String) -> Self {
        Self {
            identifier: note.permalink.clone(),
            project: memory_project.to_owned(),
            operation: "find_replace",
            find_text: old.to_owned(),
            content: new,
            expected_replacements: 1,
            output_format: OUTPUT_FORMAT,
            expected_checksum: note.checksum.clone(),
        }
    }
}

/// Those of `write_note`.
#[derive(Serialize)]
pub(crate) struct Write {
    title: String,
    directory: &'static str,
    project: String,
    content: String,
    /// Left out, the server's settings would decide.
    overwrite: bool,
    output_format: &'static str,
}

impl Write {
    pub(super) fn new(
        memory_project: &str,
        title: String,
        directory: &'static str,
        content: String,
    ) -> Self {
        Self {
            title,
            directory,
            project: memory_project.to_owned(),
            content,
            overwrite: false,
            output_format: OUTPUT_FORMAT,
        }
    }
}
