//! What a dependency's own repository, its forge and its installed copy can tell.

mod address;
mod cache;
mod commits;
mod download;
mod fetch;
mod folder;
pub(crate) mod github;
mod history;
mod installed;
mod parallel;
mod policy;
mod query;
mod releases;
mod shelf;
mod snapshot;
mod tag;
#[cfg(test)]
#[cfg(unix)]
mod tests;
mod timeline;

pub(crate) use address::Address;
pub(crate) use cache::Cache;
pub(crate) use fetch::Fetch;
pub(crate) use installed::Installed;
pub(crate) use policy::Policy;
pub(crate) use query::{History, Place, Query};
