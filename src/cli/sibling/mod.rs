//! `sibling`.

mod add;
mod command;
mod context;
mod list;
mod reciprocate;
mod reconcile;

pub(super) use command::Sibling;
