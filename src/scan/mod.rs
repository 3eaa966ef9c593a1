//! Finds the workarounds that a project already has, and says which are dead.

mod finding;
mod promises;
mod support;

pub(crate) use finding::Finding;
