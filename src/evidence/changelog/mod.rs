//! Changelogs as projects write them: markdown, reStructuredText or plain text, often all in one file.

mod blocks;
mod links;
mod range;
mod sections;
#[cfg(test)]
mod tests;
mod title;

pub(crate) use range::{between, within};
pub(crate) use sections::{Item, Section, is_changelog, sections};
