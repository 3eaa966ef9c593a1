//! Markdown as spans into its source, for tracking files, todos, notes and changelogs alike. No I/O.

pub(crate) mod date;
pub(crate) mod front_matter;
pub(crate) mod inline;
pub(crate) mod outline;
mod skeleton;
mod span;
mod splice;

pub(crate) use span::Span;
pub(crate) use splice::Splice;
