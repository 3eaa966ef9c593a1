//! Which files are the project's own source, and their text.

use std::fs;

use anyhow::Result;
use glob::Pattern;

use crate::base::encoding::decode;
use crate::base::text::is_listed;
use crate::project::Project;
use crate::spec::{
    GENERATED_MARKS, MAX_REGISTRY_BYTES, MAX_SCANNED_FILE_BYTES, UNSCANNED_FOLDERS,
    UNSCANNED_ROOT_FOLDERS, manager_of,
};

/// A generator says so within this many bytes of the top.
const HEADER_BYTES: usize = 600;
/// No person writes lines that are this long on average.
const MINIFIED_LINE_BYTES: usize = 500;

/// What is vendored or generated, by its path.
pub(super) struct Foreign {
    vendors: Vec<String>,
    marked: Vec<Pattern>,
}

impl Foreign {
    pub(super) fn of(project: &Project) -> Result<Self> {
        let vendors = project.vendors().entries;
        let attributes = project.read(".gitattributes", MAX_REGISTRY_BYTES)?.unwrap_or_default();
        Ok(Self {
            vendors: vendors.iter().map(|vendor| format!("{}/", vendor.prefix)).collect(),
            marked: attributes.lines().filter_map(marked_foreign).collect(),
        })
    }

    pub(super) fn is_vendored(&self, path: &str) -> bool {
        self.vendors.iter().any(|vendor| path.starts_with(vendor))
            || self.marked.iter().any(|pattern| pattern.matches(path))
    }

    /// By its name and those of its folders.
    pub(super) fn looks_foreign(path: &str) -> bool {
        let (folders, name) = path.rsplit_once('/').unwrap_or(("", path));
        let is_built = [".min.", ".bundle.", ".generated.", "_pb2.", ".pb.", "-lock."]
            .iter()
            .any(|mark| name.contains(mark));
        is_built
            || manager_of(name).is_some()
            || folders.split('/').any(|folder| is_listed(UNSCANNED_FOLDERS, folder))
            || folders.split('/').take(1).any(|top| is_listed(UNSCANNED_ROOT_FOLDERS, top))
    }
}

/// The pattern of a line of .gitattributes that marks files as vendored or generated.
fn marked_foreign(line: &str) -> Option<Pattern> {
    let mut words = line.split_whitespace();
    let pattern = words.next().filter(|first| !first.starts_with('#'))?;
    let is_mark = |word: &str| {
        matches!(word.trim_end_matches("=true"), "linguist-vendored" | "linguist-generated")
    };
    if !words.any(is_mark) {
        return None;
    }
    let anywhere = if pattern.contains('/') { "" } else { "**/" };
    Pattern::new(&format!("{anywhere}{}", pattern.trim_start_matches('/'))).ok()
}

/// `None` for a link, a folder, or a file that is gone or too large. A link may lead out of the project.
pub(super) fn bytes_of(project: &Project, path: &str) -> Result<Option<Vec<u8>>> {
    let file = project.root.join(path);
    match file.symlink_metadata() {
        Ok(found) if found.is_file() && found.len() <= MAX_SCANNED_FILE_BYTES => {
            Ok(Some(fs::read(file)?))
        }
        Err(error) if error.kind() == std::io::ErrorKind::PermissionDenied => Err(error.into()),
        _ => Ok(None),
    }
}

/// `None` for a binary file.
pub(super) fn text_of(bytes: Vec<u8>) -> Option<String> {
    decode(bytes).ok().map(|(text, _)| text)
}

pub(super) fn is_generated(text: &str) -> bool {
    let header = text[..text.floor_char_boundary(HEADER_BYTES)].to_lowercase();
    let lines = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).count() + 1;
    GENERATED_MARKS.iter().any(|mark| header.contains(mark))
        || text.len() / lines > MINIFIED_LINE_BYTES
}
