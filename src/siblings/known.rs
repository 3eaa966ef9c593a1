//! What siblings track about dependencies: the cross-project memory that needs no service.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::kin::Kin;
use crate::base::text::{quote, shorten};
use crate::ledger::{FileName, Ledger, Record};
use crate::package::PackageName;
use crate::project::{Account, Locked, Project};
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
        wanted: impl Fn(&FileName) -> bool,
    ) -> (Vec<Self>, Vec<String>) {
        let mut found = Vec::new();
        let mut missing = Vec::new();
        for Kin { sibling, checkout, .. } in Kin::readable(project) {
            let Some(checkout) = checkout else {
                missing.push(sibling.name);
                continue;
            };
            let mut files = checkout.tracking_files();
            files.retain(|file| !file.private && wanted(file));
            let account = checkout.load(&files);
            found.push(Self { name: sibling.name, private: sibling.file.private, account });
        }
        (found, missing)
    }

    /// Its open entries in one of its files, each with our entry on the same thing.
    fn known<'a>(&'a self, theirs: &'a Ledger, ours: &Account) -> Vec<Known<'a>> {
        let package = theirs.name.package();
        let our_files = friction(ours).filter(|ledger| ledger.name.package() == package);
        let pairing = Pairing::of(our_files.flat_map(Ledger::records), theirs.records());
        let mut known = Vec::new();
        for record in theirs.open() {
            let pair = pairing.pairs.iter().find(|(_, twin)| twin.id == record.id);
            known.push(Known {
                sibling: &self.name,
                private: self.private,
                package: theirs.subject(),
                tracked_as: pair.map(|(ours, _)| ours.id.clone()),
                record,
            });
        }
        known
    }

    fn remark_on(&self, record: Record) -> Option<String> {
        let pairing = Pairing::of(std::iter::once(record), self.account.records());
        let (_, theirs) = pairing.pairs.first().or(pairing.near.first())?;
        let name = shorten(&self.name, 60);
        let private = if self.private { " (private)" } else { "" };
        let closed = if theirs.closed { " (closed there)" } else { "" };
        let title = quote(&theirs.title, 120);
        let mut remark = format!("{name}{private} has a similar entry{closed}: {title}.");
        if let Some(how) = theirs.value(Field::Workaround) {
            remark += &format!(" Workaround: {}", quote(how, 200));
        }
        Some(remark)
    }
}

pub(super) fn friction(account: &Account) -> impl Iterator<Item = &Ledger> {
    account.ledgers.iter().filter(|ledger| ledger.name.tracker == Tracker::Upstream)
}

#[derive(Serialize)]
pub(crate) struct Knowledge<'a> {
    pub(crate) entries: Vec<Known<'a>>,
    /// The siblings that are not on this machine.
    pub(crate) missing: Vec<String>,
    /// How many are.
    #[serde(skip)]
    pub(crate) asked: usize,
    /// Why some of this project's dependencies are not known.
    #[serde(skip)]
    pub(crate) warnings: Vec<String>,
}

impl<'a> Knowledge<'a> {
    /// About `package`, or else about whatever this project depends on or tracks.
    pub(crate) fn of(
        project: &Project,
        neighbours: &'a [Neighbour],
        missing: Vec<String>,
        package: Option<&str>,
    ) -> Self {
        let ours = project.account_of(Some(Tracker::Upstream));
        let mut warnings = Vec::new();
        let packages = match package {
            Some(package) => BTreeSet::from([PackageName::new(package)]),
            None => packages_in_use(project, &ours, &mut warnings),
        };
        let mut entries = Vec::new();
        for neighbour in neighbours {
            for theirs in friction(&neighbour.account) {
                if packages.contains(&theirs.name.package()) {
                    entries.append(&mut neighbour.known(theirs, &ours));
                }
            }
        }
        Self { entries, missing, asked: neighbours.len(), warnings }
    }
}

fn packages_in_use(
    project: &Project,
    ours: &Account,
    warnings: &mut Vec<String>,
) -> BTreeSet<PackageName> {
    let workspace = project.workspace();
    let mut packages: BTreeSet<PackageName> = workspace.dependencies().into_keys().collect();
    let locked = Locked::read(project);
    packages.extend(locked.requests());
    warnings.extend(BTreeSet::from_iter(workspace.unreadable.into_iter().chain(locked.unreadable)));
    match project.vendor_packages() {
        Ok(vendored) => packages.extend(vendored),
        Err(error) => warnings.push(format!("vendored packages are left out: {error:#}")),
    }
    packages.extend(friction(ours).map(|ledger| ledger.name.package()));
    packages
}

/// What to tell whoever just logged `record`.
pub(crate) fn similar_entries(project: &Project, record: Record) -> Vec<String> {
    let ours = &record.ledger.name;
    if ours.tracker != Tracker::Upstream {
        return Vec::new();
    }
    let is_same_package = |file: &FileName| file.tracker == ours.tracker && file.is_for(&ours.stem);
    let (neighbours, _) = Neighbour::all(project, is_same_package);
    neighbours.iter().filter_map(|neighbour| neighbour.remark_on(record)).collect()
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
    let mut by_package: BTreeMap<PackageName, Vec<(&str, &Ledger)>> = BTreeMap::new();
    for (name, account) in projects {
        for ledger in friction(account).filter(|ledger| ledger.open().next().is_some()) {
            by_package.entry(ledger.name.package()).or_default().push((name, ledger));
        }
    }
    by_package.values().filter(|files| files.len() > 1).map(|files| Shared::of(files)).collect()
}

impl<'a> Shared<'a> {
    /// `files` are about one package, each with its project's name.
    fn of(files: &[(&'a str, &'a Ledger)]) -> Self {
        let mut titles = BTreeSet::new();
        for (index, (_, one)) in files.iter().enumerate() {
            for (_, other) in &files[index + 1..] {
                let pairs = Pairing::of(one.open(), other.open()).pairs;
                titles.extend(pairs.iter().map(|(record, _)| record.entry.title.as_str()));
            }
        }
        Self {
            package: files[0].1.subject(),
            projects: files.iter().map(|(name, ledger)| (*name, ledger.open().count())).collect(),
            titles: titles.into_iter().collect(),
        }
    }
}
