//! Both projects' records of each other, side by side. Reads only.

use std::collections::HashSet;

use serde::Serialize;

use super::Kin;
use super::name::own_names;
use crate::base::text::{closest, count, fold};
use crate::ledger::{FileName, Ledger, Record};
use crate::project::{Account, Project};
use crate::rules::{Calendar, Finding, Pairing};
use crate::spec::{Escalation, Field, Section, Term, Tracker};

/// The sibling's files, and what it calls this project.
pub(crate) struct Sides<'a> {
    kin: &'a Kin,
    pub(crate) theirs: Account,
    pub(super) our_name: String,
    /// Its registry may file this project under another name.
    our_file: Option<FileName>,
}

#[derive(Serialize)]
pub(crate) struct Reconciliation<'a> {
    pub(crate) name: &'a str,
    pub(crate) our_name: &'a str,
    pub(crate) pairs: Vec<Pair<'a>>,
    pub(crate) near: Vec<Pair<'a>>,
    pub(crate) only_ours: Vec<Record<'a>>,
    pub(crate) only_theirs: Vec<Record<'a>>,
    /// Their "They Have / We Don't", which is about what this project has.
    pub(crate) they_lack: Vec<Record<'a>>,
    pub(crate) unverified: Vec<Finding<'a>>,
    /// What the sibling tracks as friction with this project.
    pub(crate) against_us: Vec<Record<'a>>,
    /// Their entries that we lack, on dependencies that both track.
    pub(crate) their_friction: Vec<Record<'a>>,
    /// Entries that both have, where only they have a workaround.
    pub(crate) their_workarounds: Vec<Pair<'a>>,
}

#[derive(Serialize)]
pub(crate) struct Pair<'a> {
    pub(crate) ours: Record<'a>,
    pub(crate) theirs: Record<'a>,
    pub(crate) differences: Vec<String>,
}

impl<'a> Sides<'a> {
    /// `None` if the sibling is not on this machine.
    pub(crate) fn read(project: &Project, kin: &'a Kin) -> Option<Self> {
        let checkout = kin.checkout.as_ref()?;
        let mut files = checkout.tracking_files();
        // What is private there could be copied into a committed file here.
        files.retain(|file| !file.private || kin.sibling.file.private);
        let registered = checkout.siblings().entries;
        let names: Vec<String> = own_names(project, Some(checkout)).map(|own| own.name).collect();
        let registration = |name: &str| {
            registered.iter().find(|entry| crate::package::PackageName::new(&entry.name).is(name))
        };
        let in_use = |name: &&String| {
            registration(name).is_some() || files.iter().any(|file| file.is_for(name))
        };
        let our_name = names.iter().find(in_use).or(names.first())?.clone();
        let our_file = registration(&our_name).map(|entry| entry.file.clone());
        Some(Self { kin, theirs: checkout.load(&files), our_name, our_file })
    }

    pub(crate) fn about_us(&self, tracker: Tracker) -> impl Iterator<Item = Record<'_>> {
        let is_ours = move |ledger: &&Ledger| {
            ledger.name.tracker == tracker
                && (ledger.name.is_for(&self.our_name)
                    || Some(&ledger.name) == self.our_file.as_ref())
        };
        self.theirs.ledgers.iter().filter(is_ours).flat_map(Ledger::records)
    }

    fn about_them<'b>(&'b self, ours: &'b [Ledger]) -> impl Iterator<Item = Record<'b>> {
        ours.iter().filter(|ledger| self.kin.owns(&ledger.name)).flat_map(Ledger::records)
    }

    pub(super) fn pairing<'b>(&'b self, ours: &'b [Ledger]) -> Pairing<'b> {
        let two_sided = |record: &Record| record.section != Some(Section::TheyHave);
        Pairing::of(
            self.about_them(ours).filter(two_sided),
            self.about_us(Tracker::Synergy).filter(two_sided),
        )
    }

    pub(crate) fn reconcile<'b>(
        &'b self,
        ours: &'b Account,
        calendar: &Calendar,
    ) -> Reconciliation<'b> {
        let pairing = self.pairing(&ours.ledgers);
        let (mut their_friction, mut their_workarounds) = (Vec::new(), Vec::new());
        for theirs in
            self.theirs.ledgers.iter().filter(|ledger| ledger.name.tracker == Tracker::Upstream)
        {
            let same_package = |ledger: &&Ledger| {
                ledger.name.tracker == Tracker::Upstream && ledger.name.is_for(&theirs.name.stem)
            };
            if let Some(ours) = ours.ledgers.iter().find(same_package) {
                let mut shared = Pairing::of(ours.records(), theirs.records());
                their_friction.append(&mut shared.only_theirs);
                let helps = |(ours, theirs): &(Record, Record)| {
                    !ours.closed && mitigation(*theirs) > mitigation(*ours)
                };
                their_workarounds.extend(shared.pairs.into_iter().filter(helps).map(Pair::of));
            }
        }
        Reconciliation {
            name: &self.kin.sibling.name,
            our_name: &self.our_name,
            pairs: pairing.pairs.into_iter().map(Pair::of).collect(),
            near: pairing.near.into_iter().map(Pair::of).collect(),
            only_ours: pairing.only_ours,
            only_theirs: pairing.only_theirs,
            they_lack: self
                .about_us(Tracker::Synergy)
                .filter(|record| !record.closed && record.section == Some(Section::TheyHave))
                .collect(),
            unverified: self
                .about_them(&ours.ledgers)
                .filter_map(|record| calendar.overdue(record, Escalation::Unverified))
                .collect(),
            against_us: self.about_us(Tracker::Upstream).filter(|record| !record.closed).collect(),
            their_friction,
            their_workarounds,
        }
    }
}

/// Higher is better. Free text counts as partial.
fn mitigation(record: Record) -> u8 {
    match (record.term(Field::Workaround), record.value(Field::Workaround)) {
        (Some(Term::Full), _) => 2,
        (Some(Term::None), _) | (_, None) => 0,
        (_, Some(text)) => u8::from(!text.starts_with("n/a")),
    }
}

impl<'a> Pair<'a> {
    fn of((ours, theirs): (Record<'a>, Record<'a>)) -> Self {
        let mut differences = Vec::new();
        if ours.closed != theirs.closed {
            differences.push(
                if ours.closed { "closed here, open there" } else { "open here, closed there" }
                    .to_owned(),
            );
        }
        if !ours.closed && !theirs.closed {
            if ours.section != theirs.section {
                differences.push(format!("in {} here, {} there", ours.heading(), theirs.heading()));
            }
            let status =
                |record: Record<'a>| record.entry.value(Field::Status)?.split_whitespace().next();
            if let Some((here, there)) =
                status(ours).zip(status(theirs)).filter(|(here, there)| fold(here) != fold(there))
            {
                differences.push(format!(
                    "{} here, {} there",
                    here.trim_end_matches(','),
                    there.trim_end_matches(',')
                ));
            }
            if [ours, theirs]
                .iter()
                .all(|record| record.term(Field::ConvergencePath) == Some(Term::AdoptTheirs))
            {
                differences.push("each side means to adopt the other's way".to_owned());
            }
        }
        Self { ours, theirs, differences }
    }
}

/// Shared patterns that a sibling on this machine does not record.
pub(crate) fn missing_reciprocal<'a>(project: &Project, ours: &'a Account) -> Vec<Finding<'a>> {
    let mut findings = Vec::new();
    for kin in Kin::readable(project)
        .iter()
        .filter(|kin| ours.ledgers.iter().any(|ledger| kin.owns(&ledger.name)))
    {
        let Some(sides) = Sides::read(project, kin) else { continue };
        let pairing = sides.pairing(&ours.ledgers);
        let alone: HashSet<&str> =
            pairing.only_ours.iter().map(|record| record.entry.id.as_str()).collect();
        let is_missing = |record: &Record| {
            record.section == Some(Section::SharedPattern)
                && !record.ledger.name.private
                && alone.contains(record.id.as_str())
        };
        findings.extend(ours.open().filter(is_missing).map(|record| {
            let near = pairing.near.iter().find(|(ours, _)| ours.id == record.id);
            let unless = near
                .map(|(_, theirs)| format!(", unless it is \"{}\"", theirs.title))
                .unwrap_or_default();
            let reason = format!("{} has no such entry{unless}", kin.sibling.name);
            Finding {
                kind: "missing-reciprocal",
                reason,
                advice: "reconcile with the sibling",
                record,
            }
        }));
    }
    findings
}

/// What to tell whoever just logged `record`.
pub(crate) fn reciprocity_note(project: &Project, record: Record) -> Option<String> {
    if record.ledger.name.tracker != Tracker::Synergy || record.ledger.name.private {
        return None;
    }
    let name = record.ledger.subject();
    let kin = Kin::named(project, name).ok();
    let Some(sides) = kin.as_ref().and_then(|kin| Sides::read(project, kin)) else {
        let registered = project.siblings().entries;
        let meant = closest(name, registered.iter().map(|sibling| &sibling.name))
            .filter(|_| registered.iter().all(|sibling| sibling.file != record.ledger.name));
        return Some(match meant {
            Some(meant) => format!("No sibling is registered as {name}. Did you mean {meant}?"),
            None => format!(
                "{name} is not on this machine. Suggest logging the reciprocal entry there."
            ),
        });
    };
    let pairing = sides.pairing(std::slice::from_ref(record.ledger));
    let lacks_this = pairing
        .only_ours
        .iter()
        .any(|other| other.id == record.id)
        .then(|| "lacks this entry".to_owned());
    let unmatched = pairing
        .only_theirs
        .iter()
        .filter(|theirs| pairing.near.iter().all(|(_, near)| near.id != theirs.id))
        .count();
    let has_more = (unmatched > 0)
        .then(|| format!("has {} that this project lacks", count(unmatched, "entry")));
    let facts: Vec<String> = lacks_this.into_iter().chain(has_more).collect();
    (!facts.is_empty()).then(|| format!("The two records differ: {name} {}.", facts.join(" and ")))
}
