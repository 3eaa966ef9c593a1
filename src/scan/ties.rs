//! Which entry records which finding.

use std::collections::{BTreeSet, HashMap, HashSet};

use anyhow::Result;
use serde::Serialize;

use super::finding::Finding;
use super::places::Place;
use super::run::Scan;
use crate::evidence::references;
use crate::ledger::Record;
use crate::project::{Account, Project};
use crate::spec::{Field, Tracker};
use crate::upstream::Reach;

/// An open entry whose recorded workaround is nowhere to be found.
#[derive(Serialize)]
pub(crate) struct Vanished<'a> {
    #[serde(flatten)]
    pub(crate) record: Record<'a>,
    /// Where it was, each as `path:line`.
    pub(crate) places: Vec<String>,
}

/// What a set of entries says of links and places.
struct Claims<'a> {
    by_link: HashMap<String, Vec<Record<'a>>>,
    by_fingerprint: HashMap<String, Vec<(Record<'a>, Place)>>,
}

impl<'a> Claims<'a> {
    fn of(records: impl IntoIterator<Item = Record<'a>>) -> Self {
        let mut claims = Self { by_link: HashMap::new(), by_fingerprint: HashMap::new() };
        for record in records {
            for link in links_of(record) {
                claims.by_link.entry(link).or_default().push(record);
            }
            for place in Place::recorded_in(record) {
                let fingerprint = place.fingerprint.clone();
                claims.by_fingerprint.entry(fingerprint).or_default().push((record, place));
            }
        }
        claims
    }

    /// The entries that may mean each finding, the likeliest first.
    fn on(&self, findings: &[Finding]) -> Vec<Vec<Record<'a>>> {
        let present: HashSet<(&str, String)> =
            findings.iter().map(|finding| (finding.path.as_str(), finding.fingerprint())).collect();
        findings.iter().map(|finding| self.claimants(finding, &present)).collect()
    }

    fn claimants(&self, finding: &Finding, present: &HashSet<(&str, String)>) -> Vec<Record<'a>> {
        let mut in_place = Vec::new();
        let mut moved = Vec::new();
        for (record, place) in self.by_fingerprint.get(&finding.fingerprint()).into_iter().flatten()
        {
            let has_left = !present.contains(&(place.path.as_str(), place.fingerprint.clone()));
            let is_its_package =
                finding.package.as_ref().is_some_and(|name| record.ledger.name.is_for(name));
            if place.path == finding.path {
                in_place.push(*record);
            } else if has_left || is_its_package {
                moved.push(*record);
            }
        }
        let mut linked = Vec::new();
        for link in &finding.links {
            linked.extend(self.by_link.get(&link_key(link)).into_iter().flatten());
        }
        [in_place, linked, moved].concat()
    }
}

/// Sets each finding's `entry`.
pub(super) fn tie(findings: &mut [Finding], account: &Account) {
    let claimants = Claims::of(account.open_in(Tracker::Upstream)).on(findings);
    for (finding, records) in findings.iter_mut().zip(claimants) {
        finding.entry = records.first().map(|record| record.id.clone());
    }
}

/// Where an entry is worked around today, unless another open entry needs that code too.
pub(crate) fn workarounds_of(
    project: &Project,
    account: &Account,
    record: Record,
) -> Result<Vec<Finding>> {
    let can_be_tied = !links_of(record).is_empty() || !Place::recorded_in(record).is_empty();
    if record.ledger.name.tracker != Tracker::Upstream || !can_be_tied {
        return Ok(Vec::new());
    }
    let findings = Scan::of(project, Reach::Offline)?.findings;
    let claimants = Claims::of(account.open_in(Tracker::Upstream).chain([record])).on(&findings);
    let mut own = Vec::new();
    for (mut finding, records) in findings.into_iter().zip(claimants) {
        if !records.is_empty() && records.iter().all(|claimant| claimant.id == record.id) {
            finding.entry = Some(record.id.clone());
            own.push(finding);
        }
    }
    Ok(own)
}

/// Reads the recorded files, and the whole tree only if something has left them.
pub(crate) fn vanished<'a>(project: &Project, account: &'a Account) -> Result<Vec<Vanished<'a>>> {
    let mut missing = Vec::new();
    let mut paths = BTreeSet::new();
    for record in account.open_in(Tracker::Upstream) {
        let places = Place::recorded_in(record);
        if !places.is_empty() {
            let positions = places.iter().map(Place::position).collect();
            missing.push(Vanished { record, places: positions });
            paths.extend(places.into_iter().map(|place| place.path));
        }
    }
    if !missing.is_empty() {
        drop_found(&mut missing, &Scan::of_files(project, &Vec::from_iter(paths))?);
    }
    if !missing.is_empty() {
        drop_found(&mut missing, &Scan::of(project, Reach::Offline)?);
    }
    Ok(missing)
}

fn drop_found(missing: &mut Vec<Vanished>, scan: &Scan) {
    let claimants = Claims::of(missing.iter().map(|entry| entry.record)).on(&scan.findings);
    let found: HashSet<&String> = claimants.iter().flatten().map(|record| &record.id).collect();
    missing.retain(|entry| !found.contains(&entry.record.id));
}

/// The same for every spelling of a link to one issue or pull request.
pub(super) fn link_key(link: &str) -> String {
    match references(link).first() {
        Some(reference) if reference.repository.is_some() => reference.to_string(),
        _ => link.to_owned(),
    }
}

fn links_of(record: Record) -> Vec<String> {
    let Some(filed) = record.filed_as() else { return Vec::new() };
    let mut links = vec![record.value(Field::Link).unwrap_or(filed).to_owned()];
    for reference in references(filed) {
        if reference.repository.is_some() {
            links.push(reference.to_string());
        }
    }
    links
}
