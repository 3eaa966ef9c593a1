//! A dependency's way from the versions in which an entry was seen to those in use.

use serde::Serialize;

use crate::base::text::quote;
use crate::package::{Version, Versions};
use crate::spec::Ecosystem;

/// An open entry whose dependency is not at the version that it was seen in.
#[derive(Clone, Serialize)]
pub(crate) struct Moved {
    pub(crate) package: String,
    pub(crate) from: Versions,
    /// Empty if the dependency is gone.
    pub(crate) to: Versions,
}

impl Moved {
    pub(crate) fn change(&self) -> String {
        let from = quote(&self.from.to_string(), 40);
        if self.to.is_empty() {
            format!("was {from}, is gone")
        } else {
            format!("{from} to {}", quote(&self.to.to_string(), 40))
        }
    }
}

/// The release that was left and the one that it became; twice the oldest in use if nothing moved up.
pub(super) fn range(
    ecosystem: Ecosystem,
    from: &Versions,
    to: &Versions,
) -> Option<(Version, Version)> {
    let order = |version: &&Version| version.precedence(ecosystem);
    let releases = |versions| Versions::iter(versions).filter(|version| order(version).is_some());
    let went: Vec<&Version> = releases(from).filter(|version| !to.contains(version)).collect();
    let came = releases(to).filter(|version| !from.contains(version));
    // A copy that came is taken for the nearest one below it that went.
    for new in sorted(came, ecosystem) {
        let below = went.iter().copied().filter(|old| order(old) < order(&new));
        let stayed = releases(from).filter(|old| order(old) < order(&new));
        if let Some(old) = below.max_by_key(order).or(stayed.max_by_key(order)) {
            return Some((old.clone(), new.clone()));
        }
    }
    let oldest = releases(to).min_by_key(order)?;
    let merged = went.iter().copied().filter(|old| order(old) < order(&oldest)).max_by_key(order);
    Some((merged.unwrap_or(oldest).clone(), oldest.clone()))
}

fn sorted<'a>(
    versions: impl Iterator<Item = &'a Version>,
    ecosystem: Ecosystem,
) -> Vec<&'a Version> {
    let mut versions: Vec<&Version> = versions.collect();
    versions.sort_by_key(|version| version.precedence(ecosystem));
    versions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_range_is_that_of_the_copy_that_moved() {
        for (from, to, wanted) in [
            ("1.9.0", "1.10.0", "1.9.0 1.10.0"),
            ("1.0.0, 2.0.0", "1.0.1, 2.0.0", "1.0.0 1.0.1"),
            ("1.0.0, 2.0.0", "1.0.0, 2.1.0", "2.0.0 2.1.0"),
            ("0.9.0, 1.0.0", "1.1.0", "1.0.0 1.1.0"),
            ("1.0.0, 2.0.0", "2.0.0", "1.0.0 2.0.0"),
            ("1.0.0", "1.0.0, 2.0.0", "1.0.0 2.0.0"),
            ("1.0.0, 2.0.0", "1.0.0, 2.0.0", "1.0.0 1.0.0"),
            ("2.0.0", "1.0.0", "1.0.0 1.0.0"),
            ("1.0.0", "1.0.0#0123456789", ""),
        ] {
            let range =
                range(Ecosystem::Npm, &Versions::from_field(from), &Versions::from_field(to));
            let shown = range.map(|(old, new)| format!("{} {}", old.as_str(), new.as_str()));
            assert_eq!(shown.unwrap_or_default(), wanted, "{from} to {to}");
        }
    }
}
