//! Finds the workarounds that a project already has, and says which are dead.

mod finding;

pub(crate) use finding::Finding;
