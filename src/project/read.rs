//! The one way in which a project's files are read.

use std::path::PathBuf;

use anyhow::Result;

use super::Project;
use crate::base::encoding::Encoding;
use crate::base::error::fail;
use crate::base::read::read_text;

impl Project {
    /// `None` if there is no such file.
    pub(crate) fn read(&self, path: &str, max_bytes: u64) -> Result<Option<String>> {
        Ok(self.read_encoded(path, max_bytes)?.map(|(text, _)| text))
    }

    pub(super) fn read_encoded(
        &self,
        path: &str,
        max_bytes: u64,
    ) -> Result<Option<(String, Encoding)>> {
        read_text(&self.resolve(path)?, max_bytes)
    }

    /// Where `path` really is. A link may lead elsewhere in the project, but not out of it.
    pub(crate) fn resolve(&self, path: &str) -> Result<PathBuf> {
        let mut resolved = self.root.clone();
        for part in path.split('/') {
            resolved.push(part);
            if part == ".." || resolved.is_symlink() {
                let inside = |target: &PathBuf| {
                    target.starts_with(&self.root) && !target.starts_with(self.root.join(".git"))
                };
                resolved = resolved.canonicalize().ok().filter(inside).ok_or_else(|| {
                    fail(
                        "it is a link that leads out of the project, or nowhere",
                        "put the file itself in the link's place",
                    )
                })?;
            }
        }
        Ok(resolved)
    }
}
