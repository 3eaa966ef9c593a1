//! What is said about the account: its status, a sprint's end, a trend review and a retrospective.

pub(crate) mod digest;
pub(crate) mod report;
pub(crate) mod retro;
mod sprint;
pub(crate) mod trend;

pub(crate) use sprint::SprintReport;
