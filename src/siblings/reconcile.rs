//! Both projects' records of each other, side by side. Reads only.

use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use super::kin::Kin;
use super::known::friction;
use super::name::own_names;
use crate::base::text::fold;
use crate::ledger::{FileName, Ledger, Record};
use crate::package::PackageName;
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
pub(crate) struct Reconciliations<'a> {
    pub(crate) siblings: Vec<Reconciliation<'a>>,
    pub(crate) missing: Vec<Missing<'a>>,
}

/// A sibling that is not on this machine.
#[derive(Serialize)]
pub(crate) struct Missing<'a> {
    pub(crate) name: &'a str,
    /// Where it was looked for.
    pub(crate) path: String,
}

#[derive(Serialize)]
pub(crate) struct Reconciliation<'a> {
    pub(crate) name: &'a str,
    #[serde(skip)]
    pub(crate) path: &'a Path,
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

impl<'a> Reconciliations<'a> {
    pub(crate) fn of(
        all: &'a [Kin],
        present: &'a [Sides],
        ours: &'a Account,
        calendar: &Calendar,
    ) -> Self {
        let missing = all
            .iter()
            .filter(|kin| kin.checkout.is_none())
            .map(|kin| Missing { name: &kin.sibling.name, path: kin.path.display().to_string() });
        Self {
            siblings: present.iter().map(|sides| sides.reconcile(ours, calendar)).collect(),
            missing: missing.collect(),
        }
    }
}

impl<'a> Sides<'a> {
    /// Of each that is on this machine.
    pub(crate) fn present(project: &Project, all: &'a [Kin]) -> Result<Vec<Self>> {
        let present = all.iter().filter(|kin| kin.checkout.is_some());
        present.map(|kin| Self::require(project, kin)).collect()
    }

    pub(super) fn require(project: &Project, kin: &'a Kin) -> Result<Self> {
        let checkout = kin.require_checkout()?;
        let mut files = checkout.tracking_files();
        // What is private there could be copied into a committed file here.
        files.retain(|file| !file.private || kin.sibling.file.private);
        let registered = checkout.siblings().entries;
        let registration = |name: &str| {
            let name = PackageName::new(name);
            registered.iter().find(|entry| name.is(&entry.name))
        };
        let is_in_use =
            |name: &str| registration(name).is_some() || files.iter().any(|file| file.is_for(name));

        let mut names = own_names(project, Some(checkout))?;
        let best = names.iter().position(|own| is_in_use(&own.name)).unwrap_or(0);
        let our_name = names.swap_remove(best).name;
        let our_file = registration(&our_name).map(|entry| entry.file.clone());
        Ok(Self { kin, theirs: checkout.load(&files), our_name, our_file })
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

    fn reconcile<'b>(&'b self, ours: &'b Account, calendar: &Calendar) -> Reconciliation<'b> {
        let pairing = self.pairing(&ours.ledgers);
        let mut their_friction = Vec::new();
        let mut their_workarounds = Vec::new();
        for theirs in friction(&self.theirs) {
            let package = theirs.name.package();
            let Some(ours) = friction(ours).find(|ledger| ledger.name.package() == package) else {
                continue;
            };
            let mut shared = Pairing::of(ours.records(), theirs.records());
            their_friction.append(&mut shared.only_theirs);
            for (ours, theirs) in shared.pairs {
                if !ours.closed && mitigation(theirs) > mitigation(ours) {
                    their_workarounds.push(Pair::of((ours, theirs)));
                }
            }
        }
        Reconciliation {
            name: &self.kin.sibling.name,
            path: &self.kin.path,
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
        let differences = match (ours.closed, theirs.closed) {
            (true, true) => Vec::new(),
            (true, false) => vec!["closed here, open there".to_owned()],
            (false, true) => vec!["open here, closed there".to_owned()],
            (false, false) => differences(ours, theirs),
        };
        Self { ours, theirs, differences }
    }
}

/// Of two entries that are both open.
fn differences(ours: Record, theirs: Record) -> Vec<String> {
    let mut differences = Vec::new();
    if ours.section != theirs.section {
        differences.push(format!("in {} here, {} there", ours.heading(), theirs.heading()));
    }
    if let Some(here) = status(ours)
        && let Some(there) = status(theirs)
        && fold(here) != fold(there)
    {
        differences.push(format!("{here} here, {there} there"));
    }
    let adopts = |record: Record| record.term(Field::ConvergencePath) == Some(Term::AdoptTheirs);
    if adopts(ours) && adopts(theirs) {
        differences.push("each side means to adopt the other's way".to_owned());
    }
    differences
}

/// The field's first word, which need not be one of its terms.
fn status(record: Record<'_>) -> Option<&str> {
    let word = record.entry.value(Field::Status)?.split_whitespace().next()?;
    Some(word.trim_end_matches(','))
}
