//! The everyday work on tracking files: list, log, update, resolve and check.

pub(crate) mod check;
pub(crate) mod conflict;
mod fate;
mod list;
mod log;
mod masked;
mod resolve;
mod scrub;
mod update;

pub(crate) use fate::{Fate, fate};
pub(crate) use list::{Listing, Shown};
pub(crate) use log::log;
pub(crate) use masked::Masked;
pub(crate) use resolve::{Ending, Resolved, resolve};
pub(crate) use scrub::Scrubber;
pub(crate) use update::{Amendment, Updated, update};
