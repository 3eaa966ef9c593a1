//! Finds the workarounds that a project already has, and says which are dead.

mod adopt;
mod age;
mod cause;
mod comments;
mod condition;
mod departed;
mod dismiss;
mod files;
mod finding;
mod lexer;
mod links;
mod online;
mod outsiders;
mod places;
mod promises;
mod reading;
mod remark;
mod run;
mod sarif;
mod settings;
mod support;
mod survey;
#[cfg(test)]
mod tests;
mod ties;
mod wording;

pub(crate) use adopt::{Adopted, Wording, adopt};
pub(crate) use dismiss::{Dismissed, dismiss};
pub(crate) use finding::Finding;
pub(crate) use sarif::Sarif;
pub(crate) use survey::{FalseAlarm, Survey};
pub(crate) use ties::{Vanished, vanished, workarounds_of};
