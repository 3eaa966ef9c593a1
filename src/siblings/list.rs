//! The siblings, and where they are.

use anyhow::Result;
use serde::Serialize;

use super::kin::Kin;
use crate::project::Project;

#[derive(Serialize)]
pub(crate) struct Listing {
    pub(crate) siblings: Vec<Listed>,
}

#[derive(Serialize)]
pub(crate) struct Listed {
    pub(crate) name: String,
    pub(crate) file: String,
    remote: Option<String>,
    #[serde(rename = "bm-entity")]
    memory_note: Option<String>,
    pub(crate) relationship: Option<String>,
    pub(crate) private: bool,
    pub(crate) registered: bool,
    pub(crate) path: String,
    pub(crate) found: bool,
}

impl Listing {
    pub(crate) fn of(project: &Project) -> Result<Self> {
        Ok(Self { siblings: Kin::all(project)?.into_iter().map(Listed::of).collect() })
    }
}

impl Listed {
    fn of(Kin { sibling, registered, path, checkout }: Kin) -> Self {
        Self {
            name: sibling.name,
            file: sibling.file.path,
            remote: sibling.remote,
            memory_note: sibling.memory_note,
            relationship: sibling.relationship,
            private: sibling.file.private,
            registered,
            path: path.display().to_string(),
            found: checkout.is_some(),
        }
    }
}
