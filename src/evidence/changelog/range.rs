//! The part of a changelog that speaks of an upgrade.

use super::sections::Section;
use crate::package::{Precedence, Version};
use crate::spec::Ecosystem;

/// The sections of the releases after `after`, up to and with `up_to`.
///
/// `None` unless the file reaches both ends, for only then does its silence say something.
pub(crate) fn between<'a>(
    sections: &'a [Section],
    ecosystem: Ecosystem,
    after: &Version,
    up_to: &Version,
) -> Option<Vec<&'a Section>> {
    let (start, end) = (order(after, ecosystem)?, order(up_to, ecosystem)?);
    let found = within(sections, ecosystem, after, up_to);
    let mut reaches_start = false;
    let mut reaches_end = false;
    for version in sections.iter().filter_map(|section| section.version.as_ref()) {
        if let Some(place) = order(version, ecosystem) {
            reaches_start |= place <= start || is_next(after, version);
            reaches_end |= place >= end;
        }
    }
    (reaches_start && reaches_end && !found.is_empty()).then_some(found)
}

/// Whatever the file has of that range, be it only a part.
pub(crate) fn within<'a>(
    sections: &'a [Section],
    ecosystem: Ecosystem,
    after: &Version,
    up_to: &Version,
) -> Vec<&'a Section> {
    let (Some(start), Some(end)) = (order(after, ecosystem), order(up_to, ecosystem)) else {
        return Vec::new();
    };
    let is_inside = |section: &&Section| {
        let place = section.version.as_ref().and_then(|version| order(version, ecosystem));
        place.is_some_and(|place| start < place && place <= end)
    };
    sections.iter().filter(is_inside).collect()
}

/// A title may say `1.2` where the ecosystem insists on `1.2.0`.
fn order(version: &Version, ecosystem: Ecosystem) -> Option<Precedence> {
    let padded = || Version::parse(&format!("{}.0", version.as_str()))?.precedence(ecosystem);
    version.precedence(ecosystem).or_else(padded)
}

/// Whether `later` is the next patch, minor or major release, or the final of a pre-release.
fn is_next(earlier: &Version, later: &Version) -> bool {
    let [major, minor, patch] = numbers(earlier).map(u64::from);
    let steps = [
        [major, minor, patch],
        [major, minor, patch + 1],
        [major, minor + 1, 0],
        [major + 1, 0, 0],
    ];
    steps.contains(&numbers(later).map(u64::from))
}

fn numbers(version: &Version) -> [u32; 3] {
    let written = version.as_str().trim_start_matches(['v', 'V']);
    let release = written.split(|c: char| !c.is_ascii_digit() && c != '.').next().unwrap_or("");
    let mut parts = release.split('.').map(|part| part.parse().unwrap_or(0));
    std::array::from_fn(|_| parts.next().unwrap_or(0))
}
