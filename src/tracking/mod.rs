//! The everyday work on tracking files: log, resolve, check, and the short reports for the model.

pub(crate) mod check;
pub(crate) mod digest;
mod log;
pub(crate) mod report;
mod resolve;
pub(crate) mod retro;
mod sprint;
pub(crate) mod trend;

pub(crate) use log::log;
pub(crate) use resolve::{Fate, resolve};
pub(crate) use sprint::SprintReport;
