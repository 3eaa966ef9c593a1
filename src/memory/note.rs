//! A note of Basic Memory, as much of it as was handed over.

use anyhow::Result;

use crate::base::error::fail;
use crate::markdown::front_matter;

#[derive(Default)]
pub(crate) struct Note {
    pub(crate) title: String,
    pub(crate) permalink: String,
    pub(super) path: String,
    /// Version 0.22 has none.
    pub(super) checksum: Option<String>,
    /// The server searches this too, so an anchor must not stand in it.
    pub(super) front_matter: String,
    pub(super) body: String,
    pub(super) kind: Kind,
}

#[derive(Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Read,
    /// A search hit, whose body is trimmed and may be cut short.
    Hit { cut: bool },
    /// The reply to an edit or a write that succeeded. It has no body.
    Edited,
}

impl Note {
    pub(super) fn from_markdown(text: &str) -> Self {
        let (head, body) = front_matter::split(text);
        let value = |key| front_matter::value(head, key).unwrap_or_default().to_owned();
        Self {
            title: value("title"),
            permalink: value("permalink"),
            front_matter: head.to_owned(),
            body: body.to_owned(),
            ..Self::default()
        }
    }
}

/// Read as one line, such a note would have no title, and pass for another subject's.
pub(super) fn refuse_lone_returns(text: &str) -> Result<()> {
    if text.trim_end().contains('\r') && !text.trim_end().contains('\n') {
        return Err(fail(
            "the note's lines end in CR alone",
            "save it with LF or CRLF line endings",
        ));
    }
    Ok(())
}
