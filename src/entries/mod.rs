//! The everyday work on tracking files: log, update, resolve and check.

pub(crate) mod check;
mod log;
mod resolve;
mod scrub;

pub(crate) use log::log;
pub(crate) use resolve::{Fate, fate, resolve};
pub(crate) use scrub::Scrubber;
