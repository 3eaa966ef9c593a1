//! A scan, held against what the team has recorded and dismissed.

use anyhow::Result;
use serde::Serialize;

use super::finding::Finding;
use super::run::Scan;
use super::ties::tie;
use crate::base::error::fail;
use crate::base::text::quote;
use crate::project::{Account, Project};
use crate::spec::Verdict;
use crate::upstream::Reach;

#[derive(Serialize)]
pub(crate) struct Survey {
    pub(crate) findings: Vec<Finding>,
    pub(crate) dismissed: Vec<FalseAlarm>,
    /// How many were read.
    pub(crate) files: usize,
    /// Only in a dry run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) would_fetch: Option<Vec<String>>,
    pub(crate) notes: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct FalseAlarm {
    #[serde(flatten)]
    pub(crate) finding: Finding,
    pub(crate) reason: Option<String>,
}

impl Survey {
    pub(crate) fn of(project: &Project, account: &Account, reach: Reach) -> Result<Self> {
        let dismissals = project.dismissals().whole()?;
        let dismissals = dismissals.index();
        let Scan { findings: mut found, files, notes, would_fetch } = Scan::of(project, reach)?;
        tie(&mut found, account);

        let mut findings = Vec::new();
        let mut dismissed = Vec::new();
        for finding in found {
            let fingerprint = finding.fingerprint();
            let dismissal = dismissals.get(&(finding.path.as_str(), fingerprint.as_str()));
            match dismissal.map(|dismissal| dismissal.reason.clone()) {
                Some(reason) => dismissed.push(FalseAlarm { finding, reason }),
                None => findings.push(finding),
            }
        }
        Ok(Self { findings, dismissed, files, would_fetch, notes })
    }

    pub(crate) fn with_verdict(&self, verdict: Verdict) -> Vec<&Finding> {
        self.findings.iter().filter(|finding| finding.verdict == verdict).collect()
    }

    /// Dismissed or not.
    pub(super) fn find(&self, id: &str) -> Result<&Finding> {
        let dismissed = self.dismissed.iter().map(|alarm| &alarm.finding);
        self.findings.iter().chain(dismissed).find(|finding| finding.id == id).ok_or_else(|| {
            fail(
                format!("no finding has the id {}", quote(id, 40)),
                "`upkin scan --all` shows each id; one changes with its file or its words",
            )
        })
    }
}
