//! Entries that may be fixed by now: their dependency moved or went, or their issue was closed.
//! Nothing here resolves an entry.

mod baseline;
mod changelog;
pub(crate) mod online;
pub(crate) mod upgrades;

use serde::Serialize;

pub(crate) use changelog::evidence;

use crate::base::text::quote;
use crate::ledger::Record;
use crate::package::Versions;
use crate::project::{Account, Locked, Project};
use crate::spec::Tracker;
use baseline::Baselines;

/// An open entry whose dependency is not at the version that it was seen in.
#[derive(Serialize)]
pub(crate) struct Moved<'a> {
    #[serde(skip)]
    pub(crate) record: Record<'a>,
    pub(crate) package: String,
    #[serde(skip)]
    pub(crate) ecosystem: Option<crate::spec::Ecosystem>,
    pub(crate) from: Versions,
    /// Empty if the dependency is gone.
    pub(crate) to: Versions,
}

impl Moved<'_> {
    pub(crate) fn change(&self) -> String {
        let from = quote(&self.from.to_string(), 40);
        if self.to.is_empty() {
            format!("was {from}, is gone")
        } else {
            format!("{from} to {}", quote(&self.to.to_string(), 40))
        }
    }
}

/// Uses no network.
pub(crate) fn moved<'a>(
    project: &Project,
    account: &'a Account,
    locked: &Locked,
) -> Vec<Moved<'a>> {
    let mut baselines = Baselines::new(project);
    let mut moved = Vec::new();
    // Without a lock file to read, nothing can be said to have moved.
    for ledger in account
        .ledgers
        .iter()
        .filter(|ledger| ledger.name.tracker == Tracker::Upstream && locked.files > 0)
    {
        let (package, to) = locked
            .of(&ledger.name)
            .map_or((ledger.subject(), Versions::default()), |(name, versions)| {
                (name, versions.clone())
            });
        if to.is_empty() && !locked.unreadable.is_empty() {
            continue;
        }
        for record in ledger.open() {
            let from = baseline::recorded(record).or_else(|| baselines.of(record, !to.is_empty()));
            moved.extend(from.filter(|from| *from != to).map(|from| {
                Moved {
                    record,
                    package: package.to_owned(),
                    ecosystem: locked
                        .package(&ledger.name.package())
                        .and_then(|package| package.ecosystems.first().copied()),
                    from,
                    to: to.clone(),
                }
            }));
        }
    }
    moved
}
