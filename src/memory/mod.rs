//! Basic Memory. The model makes the calls, so any server works and the user sees each write; this
//! module decides what the calls are. It never writes a note.

mod compare;
mod draft;
mod lookup;
mod note;
mod plan;
mod section;
mod sync;

pub(crate) use compare::Comparison;
pub(crate) use draft::{Candidate, Generaliser, Offer, as_urls};
pub(crate) use lookup::{Choice, Subject};
pub(crate) use note::{Given, Note, Supplied, local_settings};
pub(crate) use plan::Plan;
use section::Owned;
pub(crate) use sync::SyncReport;
