//! What siblings track about dependencies: the cross-project memory that needs no service.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Kin;
use crate::base::text::{quote, shorten};
use crate::ledger::{Ledger, Record};
use crate::package::PackageName;
use crate::project::{Account, Project};
use crate::rules::Pairing;
use crate::spec::{Field, Tracker};

/// A sibling on this machine, with its files.
pub(crate) struct Neighbour {
    pub(crate) name: String,
    pub(crate) private: bool,
    pub(crate) account: Account,
}

#[derive(Serialize)]
pub(crate) struct Known<'a> {
    pub(crate) sibling: &'a str,
    pub(crate) private: bool,
    pub(crate) package: &'a str,
    /// Our entry on the same thing.
    pub(crate) tracked_as: Option<String>,
    #[serde(flatten)]
    pub(crate) record: Record<'a>,
}

impl Neighbour {
    /// With the names of those that are not on this machine.
    pub(crate) fn all(
        project: &Project,
        wanted: impl Fn(&crate::ledger::FileName) -> bool,
    ) -> (Vec<Self>, Vec<String>) {
        let (mut found, mut missing) = (Vec::new(), Vec::new());
        for Kin { sibling, checkout, .. } in Kin::readable(project) {
            match checkout {
                Some(checkout) => {
                    let account = checkout.load(
                        checkout
                            .tracking_files()
                            .iter()
                            .filter(|file| !file.private && wanted(file)),
                    );
                    found.push(Self { name: sibling.name, private: sibling.file.private, account });
                }
                None => missing.push(sibling.name),
            }
        }
        (found, missing)
    }
}

fn friction(account: &Account) -> impl Iterator<Item = &Ledger> {
    account.ledgers.iter().filter(|ledger| ledger.name.tracker == Tracker::Upstream)
}

/// About `package`, or else about whatever this project depends on or tracks.
pub(crate) fn known<'a>(
    project: &Project,
    ours: &Account,
    neighbours: &'a [Neighbour],
    package: Option<&str>,
) -> Vec<Known<'a>> {
    let names: std::collections::BTreeSet<PackageName> = match package {
        Some(package) => [PackageName::new(package)].into(),
        None => {
            let tracked = friction(ours).map(|ledger| ledger.name.package());
            project
                .workspace()
                .dependencies()
                .into_keys()
                .chain(project.vendor_packages().unwrap_or_default())
                .chain(tracked)
                .collect()
        }
    };
    let mut known = Vec::new();
    for neighbour in neighbours {
        for theirs in
            friction(&neighbour.account).filter(|ledger| names.contains(&ledger.name.package()))
        {
            let pairing = Pairing::of(
                friction(ours)
                    .filter(|ledger| ledger.name.is_for(&theirs.name.stem))
                    .flat_map(Ledger::records),
                theirs.records(),
            );
            let twins: BTreeMap<&str, &str> = pairing
                .pairs
                .iter()
                .map(|(ours, theirs)| (theirs.entry.id.as_str(), ours.entry.id.as_str()))
                .collect();
            known.extend(theirs.open().map(|record| Known {
                sibling: &neighbour.name,
                private: neighbour.private,
                package: theirs.subject(),
                tracked_as: twins.get(record.id.as_str()).map(|id| (*id).to_owned()),
                record,
            }));
        }
    }
    known
}

/// What to tell whoever just logged `record`.
pub(crate) fn similar_entries(project: &Project, record: Record) -> Vec<String> {
    let name = &record.ledger.name;
    let (neighbours, _) = Neighbour::all(project, |file| {
        [file.tracker, name.tracker] == [Tracker::Upstream; 2] && file.is_for(&name.stem)
    });
    let remark = |neighbour: &Neighbour| {
        let pairing = Pairing::of(std::iter::once(record), neighbour.account.records());
        let (_, theirs) = pairing.pairs.first().or(pairing.near.first())?;
        let workaround = theirs
            .value(Field::Workaround)
            .map(|how| format!(" Workaround: {}", quote(how, 200)))
            .unwrap_or_default();
        let traits = [(neighbour.private, " (private)"), (theirs.closed, " (closed there)")]
            .map(|(holds, word)| if holds { word } else { "" });
        Some(format!(
            "{}{} has a similar entry{}: {}.{workaround}",
            shorten(&neighbour.name, 60),
            traits[0],
            traits[1],
            quote(&theirs.title, 120)
        ))
    };
    neighbours.iter().filter_map(remark).collect()
}

#[derive(Serialize)]
pub(crate) struct Shared<'a> {
    pub(crate) package: &'a str,
    /// Each project's name, and how many entries it has open.
    pub(crate) projects: Vec<(&'a str, usize)>,
    /// The entries that more than one of them has.
    pub(crate) titles: Vec<&'a str>,
}

/// The packages with open entries in more than one project.
pub(crate) fn shared_friction<'a>(projects: &[(&'a str, &'a Account)]) -> Vec<Shared<'a>> {
    let mut by_package: BTreeMap<String, Vec<(&str, &Ledger)>> = BTreeMap::new();
    for (name, account) in projects {
        for ledger in friction(account).filter(|ledger| ledger.open().next().is_some()) {
            by_package.entry(ledger.name.stem.to_lowercase()).or_default().push((name, ledger));
        }
    }
    let shared = |files: Vec<(&'a str, &'a Ledger)>| {
        let couples = files.iter().enumerate().flat_map(|(index, (_, one))| {
            files[index + 1..].iter().map(move |(_, other)| (one, other))
        });
        let pairs = couples.flat_map(|(one, other)| Pairing::of(one.open(), other.open()).pairs);
        let titles: std::collections::BTreeSet<&str> =
            pairs.map(|(record, _)| record.entry.title.as_str()).collect();
        Shared {
            package: files[0].1.subject(),
            projects: files.iter().map(|(name, ledger)| (*name, ledger.open().count())).collect(),
            titles: titles.into_iter().collect(),
        }
    };
    by_package.into_values().filter(|files| files.len() > 1).map(shared).collect()
}
