//! The findings that make one entry, and what that entry says unless it is told.

use anyhow::Result;

use super::finding::Finding;
use super::survey::Survey;
use super::ties::link_key;
use crate::base::error::fail;
use crate::base::text::{join, quote, shorten};
use crate::evidence::references;
use crate::spec::Ecosystem;

const MAX_TITLE_CHARS: usize = 70;

pub(super) struct Cause {
    /// The one that was named, which speaks for the others.
    lead: Finding,
    /// With the lead.
    pub(super) findings: Vec<Finding>,
}

impl Cause {
    /// The causes of the findings with these ids. `as_one` takes them all for the same.
    pub(super) fn all_of(survey: &Survey, ids: &[String], as_one: bool) -> Result<Vec<Self>> {
        let mut causes: Vec<Self> = Vec::new();
        let mut taken: Vec<&str> = Vec::new();
        for id in ids {
            let lead = survey.find(id)?;
            let mut findings = Vec::new();
            for finding in std::iter::once(lead).chain(&survey.findings) {
                if !taken.contains(&finding.id.as_str()) && share_cause(lead, finding) {
                    taken.push(&finding.id);
                    findings.push(finding.clone());
                }
            }
            match causes.last_mut() {
                Some(cause) if as_one => cause.findings.extend(findings),
                _ if findings.is_empty() => {}
                _ => causes.push(Self { lead: lead.clone(), findings }),
            }
        }
        Ok(causes)
    }

    /// The id of the entry that records it already.
    pub(super) fn entry(&self) -> Option<&str> {
        self.findings.iter().find_map(|finding| finding.entry.as_deref())
    }

    pub(super) fn link(&self) -> Option<&String> {
        self.findings.iter().find_map(|finding| finding.links.first())
    }

    pub(super) fn ecosystem(&self) -> Option<Ecosystem> {
        self.findings.iter().find_map(|finding| finding.ecosystem)
    }

    /// Its package, else the name of its link's repository.
    pub(super) fn subject(&self) -> Result<String> {
        let hint = "name the package with --package";
        let mut packages = self.findings.iter().filter_map(|finding| finding.package.as_ref());
        if let Some(package) = packages.next() {
            let is_one_link = self.findings.iter().all(|other| share_cause(&self.lead, other));
            return match packages.find(|other| *other != package) {
                Some(other) if !is_one_link => Err(fail(
                    format!("these are about {} and {}", quote(package, 60), quote(other, 60)),
                    format!("adopt them one at a time, or {hint}"),
                )),
                _ => Ok(package.to_string()),
            };
        }
        let repository = self.link().and_then(|link| references(link).pop()?.repository);
        match repository.as_deref().and_then(|repository| repository.rsplit('/').next()) {
            Some(name) => Ok(name.to_owned()),
            None => Err(fail(format!("nothing tells what {} is about", self.lead.id), hint)),
        }
    }

    /// The finding's words, and its issue's number, since many comments say the same.
    pub(super) fn title(&self) -> String {
        let words = self.lead.text.split_whitespace().filter(|word| !word.contains("://"));
        let words = shorten(&join(words, " "), MAX_TITLE_CHARS);
        let words = words.trim_end_matches([':', ',', '.', '(', ' ']);
        let mut title = if words.is_empty() { "Workaround" } else { words }.to_owned();
        if let Some(reference) = self.link().and_then(|link| references(link).pop())
            && !title.contains(&format!("#{}", reference.number))
        {
            title += &format!(" (#{})", reference.number);
        }
        title
    }

    pub(super) fn body(&self) -> String {
        self.lead.text.clone()
    }
}

/// The same link, or the same package and words. What is about no package needs the same file too.
fn share_cause(one: &Finding, other: &Finding) -> bool {
    if one.entry.is_some() && other.entry.is_some() && one.entry != other.entry {
        return false;
    }
    if let (Some(link), Some(other_link)) = (one.links.first(), other.links.first()) {
        return link_key(link) == link_key(other_link);
    }
    one.package == other.package
        && (one.package.is_some() || one.path == other.path)
        && one.fingerprint() == other.fingerprint()
}
