//! Reads a tag's name as whose release it is, and which.

use crate::package::{Precedence, Version};
use crate::spec::Ecosystem;

/// Words that say no more than that this is a release.
const FILLERS: [&str; 8] = ["r", "rel", "release", "releases", "tags", "v", "ver", "version"];
const MIN_COMMIT_DIGITS: usize = 7;

/// Whose tag it is, in a form in which `@scope/name@`, `scope-name-v` and `release/scope/name/` are
/// the same. Empty for a bare tag.
pub(super) fn owner(prefix: &str) -> String {
    let lower = prefix.to_lowercase();
    let mut words: Vec<&str> = lower.split(|c: char| !c.is_alphanumeric()).collect();
    words.retain(|word| !word.is_empty());
    if words.last() == Some(&"v") {
        words.pop();
    }
    words.into_iter().skip_while(|word| FILLERS.contains(word)).collect()
}

/// The owner and the version. A name may hold digits too, so the version starts at the first number
/// that a dot and a digit follow; in `rel_1_2_3`, underscores stand for the dots.
pub(super) fn read(tag: &str) -> Option<(String, Version)> {
    let last_part = tag.rfind(['/', '@']).map_or(0, |index| index + 1);
    let mut numbers = Vec::new();
    for (index, c) in tag.char_indices().skip_while(|&(index, _)| index < last_part) {
        if c.is_ascii_digit() && !tag[..index].ends_with(|c: char| c.is_ascii_digit()) {
            numbers.push(index);
        }
    }
    let joined_by = |joint: char| {
        numbers.iter().copied().find(|&start| {
            let rest = tag[start..].trim_start_matches(|c: char| c.is_ascii_digit());
            rest.strip_prefix(joint).is_some_and(starts_with_digit)
        })
    };
    let (start, version) = if let Some(start) = joined_by('.') {
        (start, tag[start..].to_owned())
    } else if let Some(start) = joined_by('_') {
        (start, tag[start..].replace('_', "."))
    } else {
        let start = *numbers.last()?;
        tag[start..].parse::<u64>().ok()?;
        (start, tag[start..].to_owned())
    };
    Some((owner(&tag[..start]), Version::parse(&version)?))
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// Where an ecosystem has no order of its own, semantic versioning's stands in.
pub(super) fn precedence(version: &Version, ecosystem: Option<Ecosystem>) -> Option<Precedence> {
    match ecosystem {
        None | Some(Ecosystem::Nix) => version.precedence(Ecosystem::Npm),
        Some(ecosystem) => version.precedence(ecosystem),
    }
}

/// Whether it comes before the release of the same numbers.
pub(super) fn is_prerelease(version: &Version, ecosystem: Option<Ecosystem>) -> bool {
    let text = version.as_str().trim_start_matches(['v', 'V']);
    let numbers = text.split(|c: char| !c.is_ascii_digit() && c != '.').next().unwrap_or(text);
    let Some(release) = Version::parse(numbers.trim_end_matches('.')) else { return false };
    precedence(version, ecosystem) < precedence(&release, ecosystem)
}

/// The start of the commit's id in a git dependency's version, or in one of Go's pseudo-versions.
pub(super) fn commit_in(version: &Version) -> Option<&str> {
    let last =
        version.as_str().rsplit(['#', '@', '+', '-']).find(|part| *part != "incompatible")?;
    let is_id = last.len() >= MIN_COMMIT_DIGITS && last.chars().all(|c| c.is_ascii_hexdigit());
    is_id.then_some(last)
}
