//! Something that is wrong at a place in a file, with its mend.

use serde::Serialize;

use crate::base::error::{fail, hint};
use crate::base::text::shorten;
use crate::markdown::Splice;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Level {
    Error,
    Warning,
}

impl Level {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Problem {
    pub(crate) file: String,
    pub(crate) line: usize,
    pub(crate) level: Level,
    pub(crate) message: String,
    /// The offending line, shortened.
    pub(crate) text: String,
    pub(crate) hint: String,
    #[serde(rename = "fixable", serialize_with = "is_some")]
    pub(super) fix: Option<Splice>,
}

fn is_some<S: serde::Serializer>(fix: &Option<Splice>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bool(fix.is_some())
}

impl Problem {
    pub(crate) fn new(
        level: Level,
        file: &str,
        (line, text): (usize, &str),
        message: String,
        hint: String,
    ) -> Self {
        Self {
            file: file.to_owned(),
            line,
            level,
            message,
            text: shorten(&text[..text.floor_char_boundary(1000)], 120),
            hint,
            fix: None,
        }
    }

    /// One that is the whole file's, and no line's.
    pub(crate) fn of_file(level: Level, file: &str, message: &str, hint: &str) -> Self {
        Self::new(level, file, (1, ""), message.to_owned(), hint.to_owned())
    }

    /// A file that cannot be read at all.
    pub(crate) fn unreadable(file: &str, error: &anyhow::Error) -> Self {
        Self::of_file(Level::Error, file, &format!("{error:#}"), hint(error))
    }

    pub(crate) fn is_fixable(&self) -> bool {
        self.fix.is_some()
    }

    pub(crate) fn to_error(&self) -> anyhow::Error {
        fail(format!("{}:{}: {}", self.file, self.line, self.message), &self.hint)
    }
}
