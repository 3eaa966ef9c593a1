//! Keeps false alarms away.

use anyhow::Result;
use serde::Serialize;

use super::finding::Finding;
use super::survey::Survey;
use crate::base::text::shorten;
use crate::project::{Account, Dismissal, Writer};
use crate::spec::DISMISSED_FILE;
use crate::upstream::Reach;

const MAX_TEXT_CHARS: usize = 80;

#[derive(Serialize)]
pub(crate) struct Dismissed {
    pub(crate) dismissed: Vec<Finding>,
    pub(crate) file: &'static str,
    /// Git ignores the file, so the team will not get it.
    pub(crate) ignored: bool,
}

pub(crate) fn dismiss(
    writer: &mut Writer,
    account: &Account,
    ids: &[String],
    reason: Option<&str>,
) -> Result<Dismissed> {
    let project = &writer.project;
    let survey = Survey::of(project, account, Reach::Offline)?;
    let mut dismissals = project.dismissals().whole()?;
    let mut dismissed = Vec::new();
    for id in ids {
        let finding = survey.find(id)?;
        dismissals.add(Dismissal {
            path: finding.path.clone(),
            fingerprint: finding.fingerprint(),
            text: shorten(&finding.text, MAX_TEXT_CHARS),
            reason: reason.map(str::to_owned),
            other: serde_json::Map::new(),
        })?;
        dismissed.push(finding.clone());
    }
    let ignored = project.repository().is_some() && !project.would_be_committed(DISMISSED_FILE)?;
    dismissals.save(writer)?;
    Ok(Dismissed { dismissed, file: DISMISSED_FILE, ignored })
}
