//! Errors that name their mend.

use std::{fmt, io};

#[derive(Debug)]
pub(crate) struct Hinted {
    pub(crate) message: String,
    pub(crate) hint: String,
    /// Nothing is wrong and nothing changed, but someone has to choose.
    pub(crate) needs_decision: bool,
}

impl fmt::Display for Hinted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Hinted {}

/// A failure: exit code 2.
pub(crate) fn fail(message: impl Into<String>, hint: impl Into<String>) -> anyhow::Error {
    Hinted { message: message.into(), hint: hint.into(), needs_decision: false }.into()
}

/// A stop for a decision: exit code 1.
pub(crate) fn stop(message: impl Into<String>, hint: impl Into<String>) -> anyhow::Error {
    Hinted { message: message.into(), hint: hint.into(), needs_decision: true }.into()
}

pub(crate) fn needs_decision(error: &anyhow::Error) -> bool {
    error.downcast_ref::<Hinted>().is_some_and(|hinted| hinted.needs_decision)
}

/// The mend for any error, including those of the operating system.
pub(crate) fn hint(error: &anyhow::Error) -> &str {
    if let Some(hinted) = error.downcast_ref::<Hinted>() {
        return &hinted.hint;
    }
    match error.downcast_ref::<io::Error>().map(io::Error::kind) {
        Some(io::ErrorKind::NotFound) => "check the path",
        Some(io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem) => {
            "check the permissions of the file and its folder"
        }
        Some(
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge,
        ) => "free some disk space and run the command again",
        _ => "mend the cause above and run the command again",
    }
}
