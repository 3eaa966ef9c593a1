//! Work that has been worked out and checked, but not done.

use anyhow::Result;

/// Whatever can be refused is refused before a value of this trait exists.
pub(crate) trait Change {
    /// What there is to report.
    type Outcome;

    /// Changes nothing.
    fn preview(self) -> Result<Preview<Self::Outcome>>;

    fn commit(self) -> Result<Self::Outcome>;
}

pub(crate) struct Preview<T> {
    pub(crate) outcome: T,
    /// `None` where the outcome says it better than a diff.
    pub(crate) diff: Option<String>,
}
