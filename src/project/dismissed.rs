//! The findings of `scan` that the team has called false alarms: a JSON object on each line, sorted,
//! so that two branches' additions seldom meet.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::root::Project;
use super::write::Writer;
use crate::base::error::stop;
use crate::base::text::quote;
use crate::ledger::{Level, Problem};
use crate::spec::{DISMISSED_FILE, MAX_TRACKING_FILE_BYTES};

#[derive(Serialize, Deserialize)]
pub(crate) struct Dismissal {
    pub(crate) path: String,
    pub(crate) fingerprint: String,
    /// For whoever reads the file.
    #[serde(default)]
    pub(crate) text: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) reason: Option<String>,
    /// Whatever else someone wrote on its line.
    #[serde(flatten)]
    pub(crate) other: serde_json::Map<String, serde_json::Value>,
}

#[derive(Default)]
pub(crate) struct Dismissals {
    listed: Vec<Dismissal>,
    pub(crate) problems: Vec<Problem>,
}

impl Project {
    pub(crate) fn dismissals(&self) -> Dismissals {
        match self.read(DISMISSED_FILE, MAX_TRACKING_FILE_BYTES) {
            Ok(text) => Dismissals::parse(&text.unwrap_or_default()),
            Err(error) => {
                let problems = vec![Problem::unreadable(DISMISSED_FILE, &error)];
                Dismissals { listed: Vec::new(), problems }
            }
        }
    }
}

impl Dismissals {
    fn parse(text: &str) -> Self {
        let mut dismissals = Self::default();
        for (index, line) in text.lines().enumerate() {
            if line.trim().is_empty() {
                continue;
            }
            match serde_json::from_str(line) {
                Ok(dismissal) => dismissals.listed.push(dismissal),
                Err(_) => dismissals.problems.push(broken_line(index + 1, line)),
            }
        }
        dismissals
    }

    /// Fails if any line is broken.
    pub(crate) fn whole(self) -> Result<Self> {
        match self.problems.first() {
            Some(problem) => Err(problem.to_error()),
            None => Ok(self),
        }
    }

    /// By path and fingerprint.
    pub(crate) fn index(&self) -> BTreeMap<(&str, &str), &Dismissal> {
        self.listed.iter().map(|dismissal| (dismissal.key(), dismissal)).collect()
    }

    /// A reason that is written already is never replaced.
    pub(crate) fn add(&mut self, new: Dismissal) -> Result<()> {
        let Some(old) = self.listed.iter_mut().find(|old| old.key() == new.key()) else {
            self.listed.push(new);
            return Ok(());
        };
        match (&old.reason, new.reason) {
            (None, reason) => old.reason = reason,
            (Some(written), Some(reason)) if *written != reason => {
                return Err(stop(
                    format!("it is dismissed already, as {}", quote(written, 100)),
                    format!("to change the reason, edit {DISMISSED_FILE}"),
                ));
            }
            (Some(_), _) => {}
        }
        Ok(())
    }

    pub(crate) fn save(mut self, writer: &mut Writer) -> Result<()> {
        self.listed.sort_by(|one, other| one.key().cmp(&other.key()));
        let mut text = String::new();
        for dismissal in &self.listed {
            text += &serde_json::to_string(dismissal)?;
            text.push('\n');
        }
        writer.stage(DISMISSED_FILE, Some(&text))
    }
}

impl Dismissal {
    fn key(&self) -> (&str, &str) {
        (&self.path, &self.fingerprint)
    }
}

fn broken_line(number: usize, line: &str) -> Problem {
    let is_conflict =
        ["<<<<<<<", "|||||||", "=======", ">>>>>>>"].iter().any(|marker| line.starts_with(marker));
    let (message, hint) = if is_conflict {
        ("git left a conflict here", "delete the markers, and keep the lines of both sides")
    } else {
        (
            "this line is not a JSON object with a `path` and a `fingerprint`",
            "mend the line, or delete it and run `upkin scan dismiss` again",
        )
    };
    Problem::new(Level::Error, DISMISSED_FILE, (number, line), message.into(), hint.into())
}
