//! How an entry records where it is worked around: `` `src/app.js:12` (k3v9q0d) ``.
//!
//! The line is for people, and is the one of the day of adoption. The fingerprint finds the code today.

use std::fmt;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

use super::finding::Finding;
use crate::base::read::inside_path;
use crate::ledger::Record;
use crate::spec::Field;

/// What would not read back from a code span.
const ESCAPED: &AsciiSet = &CONTROLS.add(b'`').add(b'%').add(b' ').add(b'\\');

#[derive(PartialEq)]
pub(super) struct Place {
    pub(super) path: String,
    line: usize,
    pub(super) fingerprint: String,
}

impl Place {
    pub(super) fn of(finding: &Finding) -> Self {
        Self { path: finding.path.clone(), line: finding.line, fingerprint: finding.fingerprint() }
    }

    /// Other text in the field is someone's remark.
    pub(super) fn recorded_in(record: Record) -> Vec<Self> {
        Self::all_in(record.value(Field::Places).unwrap_or_default())
    }

    fn all_in(value: &str) -> Vec<Self> {
        let parts: Vec<&str> = value.split('`').collect();
        parts.windows(2).filter_map(|pair| Self::parse(pair[0], pair[1])).collect()
    }

    fn parse(code: &str, after: &str) -> Option<Self> {
        let (path, line) = code.rsplit_once(':')?;
        let (fingerprint, _) = after.trim_start().strip_prefix('(')?.split_once(')')?;
        Some(Self {
            path: inside_path(&percent_decode_str(path).decode_utf8().ok()?)?,
            line: line.parse().ok()?,
            fingerprint: fingerprint.to_owned(),
        })
    }

    pub(super) fn position(&self) -> String {
        format!("{}:{}", self.path, self.line)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = utf8_percent_encode(&self.path, ESCAPED);
        write!(f, "`{path}:{}` ({})", self.line, self.fingerprint)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_path_reads_back_among_remarks() {
        for path in ["a.js", "a b/`c`.js", "100%41/é.py", "xy:1/(y).go"] {
            let place = Place { path: path.into(), line: 7, fingerprint: "k3v9q0d".into() };
            let value = format!("the `shim` and {place}, {place} too");
            let read = Place::all_in(&value);
            assert!(read.len() == 2 && read[0] == place, "{value}");
        }
    }

    #[test]
    fn a_place_outside_the_project_is_none() {
        assert!(Place::all_in("`../a.js:1` (k3v9q0d), `%2E%2E/a.js:1` (k3v9q0d)").is_empty());
    }
}
