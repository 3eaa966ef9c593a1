//! A place in a text.

/// In bytes.
pub(crate) type Span = std::ops::Range<usize>;
