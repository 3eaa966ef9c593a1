//! Finds the workarounds that a project already has, and says which are dead.

mod comments;
mod condition;
mod departed;
mod files;
mod finding;
mod lexer;
mod links;
mod online;
mod outsiders;
mod promises;
mod reading;
mod remark;
mod run;
mod settings;
mod support;
#[cfg(test)]
mod tests;
mod wording;

pub(crate) use finding::Finding;
pub(crate) use run::Scan;
