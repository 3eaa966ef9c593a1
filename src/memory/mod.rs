//! Basic Memory. The model makes the calls, so any server works and the user sees each write; this
//! module decides what the calls are. It never writes a note.

mod call;
mod compare;
mod draft;
mod local;
mod lookup;
mod mark;
mod note;
mod offer;
mod plan;
mod request;
mod section;
mod settings;
mod start;
mod supplied;
mod sync;

pub(crate) use compare::Compared;
pub(crate) use draft::{Candidate, Candidates};
pub(crate) use mark::{Marked, await_confirmation, mark};
pub(crate) use offer::Offer;
pub(crate) use plan::Plan;
pub(crate) use request::{Planned, Request};
pub(crate) use settings::is_set_up;
pub(crate) use start::Introduction;
pub(crate) use supplied::{Given, Origin, Source};
pub(crate) use sync::{Searches, SyncReport};
