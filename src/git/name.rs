//! The names of branches and remotes.

use std::ffi::OsStr;
use std::fmt;

use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};

use crate::base::text::quote;

const BRANCHES: &str = "refs/heads/";

/// Without `refs/heads/`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct BranchName(String);

/// Only git's configuration makes one, so it is never taken for a path or a URL.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct RemoteName(pub(super) String);

impl BranchName {
    pub(crate) fn parse(name: &str) -> Result<Self> {
        Self::try_from(name.to_owned())
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    /// Which no tag or remote's branch of the same name can shadow.
    pub(super) fn full(&self) -> String {
        format!("{BRANCHES}{self}")
    }

    pub(super) fn from_full(name: &str) -> Option<Self> {
        Some(Self(name.strip_prefix(BRANCHES)?.to_owned()))
    }
}

impl TryFrom<String> for BranchName {
    type Error = anyhow::Error;

    fn try_from(name: String) -> Result<Self> {
        if name.starts_with('-') || !is_ref_name(&name) {
            bail!("{} is not the name of a branch", quote(&name, 80));
        }
        Ok(Self(name))
    }
}

impl RemoteName {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    /// The folder of refs in which git tracks its branches, with a final slash.
    pub(super) fn tracking_refs(&self) -> String {
        format!("refs/remotes/{self}/")
    }
}

impl fmt::Display for BranchName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Display for RemoteName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl AsRef<OsStr> for RemoteName {
    fn as_ref(&self) -> &OsStr {
        self.0.as_ref()
    }
}

/// Neither an option, a refspec, a revision range nor a transport helper's command.
pub(crate) fn is_plain_git_name(name: &str) -> bool {
    is_ref_name(name) && !name.starts_with(['-', '+', '/', '.'])
}

fn is_ref_name(name: &str) -> bool {
    let is_forbidden = |c: char| c.is_whitespace() || c.is_control() || "~^:?*[\\".contains(c);
    !name.is_empty() && !name.contains("..") && !name.contains("@{") && !name.contains(is_forbidden)
}
