//! `memory`.

mod args;
mod candidates;
mod command;
mod compare;
mod mark;
mod page;
mod plan;
mod search;
mod sync;

pub(super) use command::Memory;
