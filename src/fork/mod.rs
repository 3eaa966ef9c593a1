//! Brings a fork's upstream in without losing local intent.
//!
//! The todos hold the triage. A small file in the git folder holds what `abort` and `finish` need.

mod abort;
mod analysis;
mod apply;
mod checkout;
mod finish;
mod history;
mod item;
mod plan;
mod state;
mod todo;
mod upstream;
mod verify;

pub(crate) use abort::abort;
pub(crate) use analysis::{Analysis, OneSided};
pub(crate) use apply::apply;
pub(crate) use finish::finish;
pub(crate) use history::Recalled;
pub(crate) use item::Item;
pub(crate) use plan::{Standing, Triage, decide, plan};
use upstream::Upstream;
