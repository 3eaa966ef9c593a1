//! What other commands say in passing about a sibling's record.

use anyhow::Result;

use super::kin::Kin;
use super::reconcile::Sides;
use crate::base::text::{closest, count};
use crate::ledger::Record;
use crate::project::{Account, Project};
use crate::rules::{Finding, Pairing};
use crate::spec::{Section, Tracker};

/// Shared patterns that a sibling on this machine does not record.
pub(crate) fn missing_reciprocal<'a>(
    project: &Project,
    ours: &'a Account,
) -> Result<Vec<Finding<'a>>> {
    let mut findings = Vec::new();
    for kin in Kin::readable(project) {
        let is_tracked = ours.ledgers.iter().any(|ledger| kin.owns(&ledger.name));
        if !is_tracked || kin.checkout.is_none() {
            continue;
        }
        let sides = Sides::require(project, &kin)?;
        let pairing = sides.pairing(&ours.ledgers);
        for record in ours.open() {
            let is_shared =
                record.section == Some(Section::SharedPattern) && !record.ledger.name.private;
            if !is_shared || !is_only_ours(&pairing, record) {
                continue;
            }
            let mut reason = format!("{} has no such entry", kin.sibling.name);
            if let Some((_, theirs)) = pairing.near.iter().find(|(ours, _)| ours.id == record.id) {
                reason += &format!(", unless it is \"{}\"", theirs.title);
            }
            findings.push(Finding {
                kind: "missing-reciprocal",
                reason,
                advice: "reconcile with the sibling",
                record,
            });
        }
    }
    Ok(findings)
}

fn is_only_ours(pairing: &Pairing, record: Record) -> bool {
    pairing.only_ours.iter().any(|other| other.id == record.id)
}

/// What to tell whoever just logged `record`.
pub(crate) fn reciprocity_note(project: &Project, record: Record) -> Option<String> {
    if record.ledger.name.tracker != Tracker::Synergy || record.ledger.name.private {
        return None;
    }
    let name = record.ledger.subject();
    let kin = match Kin::named(project, name) {
        Ok(kin) if kin.checkout.is_some() => kin,
        _ => return Some(absence_note(project, record)),
    };
    let sides = match Sides::require(project, &kin) {
        Ok(sides) => sides,
        Err(error) => return Some(format!("The record of {name} was not compared: {error:#}")),
    };
    let pairing = sides.pairing(std::slice::from_ref(record.ledger));
    let is_near = |theirs: &Record| pairing.near.iter().any(|(_, near)| near.id == theirs.id);
    let unmatched = pairing.only_theirs.iter().filter(|theirs| !is_near(theirs)).count();
    let mut facts = Vec::new();
    if is_only_ours(&pairing, record) {
        facts.push("lacks this entry".to_owned());
    }
    if unmatched > 0 {
        facts.push(format!("has {} that this project lacks", count(unmatched, "entry")));
    }
    if facts.is_empty() {
        return None;
    }
    Some(format!("The two records differ: {name} {}.", facts.join(" and ")))
}

fn absence_note(project: &Project, record: Record) -> String {
    let name = record.ledger.subject();
    let registered = project.siblings().entries;
    let is_registered = registered.iter().any(|sibling| sibling.file == record.ledger.name);
    match closest(name, registered.iter().map(|sibling| &sibling.name)) {
        Some(meant) if !is_registered => {
            format!("No sibling is registered as {name}. Did you mean {meant}?")
        }
        _ => format!("{name} is not on this machine. Suggest logging the reciprocal entry there."),
    }
}
