//! Which of two versions is the newer, by each ecosystem's own rules.

use semver::Prerelease;

use super::gem_version::GemVersion;
use crate::spec::Ecosystem;

/// The newer is the greater. Only those of one ecosystem compare sensibly.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Precedence(Scheme);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Scheme {
    Semantic(Numbers, Prerelease),
    Python(pep440_rs::Version),
    /// As in `1.0.0-RC2`.
    Composer(Numbers, Stability, u64),
    Ruby(GemVersion),
}

/// Changelogs leave the third out, and some packages have a fourth.
type Numbers = [u64; 4];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Stability {
    Dev,
    Alpha,
    Beta,
    Candidate,
    Stable,
    Patch,
}

impl Precedence {
    pub(super) fn of(version: &str, ecosystem: Ecosystem) -> Option<Self> {
        let scheme = match ecosystem {
            Ecosystem::Python => Scheme::Python(version.parse().ok()?),
            Ecosystem::Composer => composer(version)?,
            Ecosystem::Npm | Ecosystem::Cargo | Ecosystem::Go => semantic(version)?,
            Ecosystem::Ruby => Scheme::Ruby(GemVersion::parse(version)?),
            Ecosystem::Nix => return None,
        };
        Some(Self(scheme))
    }
}

fn semantic(version: &str) -> Option<Scheme> {
    let (numbers, suffix) = split(version)?;
    Some(Scheme::Semantic(numbers, Prerelease::new(suffix).ok()?))
}

fn composer(version: &str) -> Option<Scheme> {
    let (numbers, suffix) = split(version)?;
    let word = suffix.trim_end_matches(|c: char| c.is_ascii_digit());
    let stability = match word.trim_end_matches(['.', '-']).to_lowercase().as_str() {
        "dev" => Stability::Dev,
        "alpha" | "a" => Stability::Alpha,
        "beta" | "b" => Stability::Beta,
        "rc" => Stability::Candidate,
        "" | "stable" => Stability::Stable,
        "patch" | "pl" | "p" => Stability::Patch,
        _ => return None,
    };
    Some(Scheme::Composer(numbers, stability, suffix[word.len()..].parse().unwrap_or(0)))
}

/// The leading numbers and what follows them. Build metadata counts for nothing.
fn split(version: &str) -> Option<(Numbers, &str)> {
    let version = version.split_once('+').map_or(version, |(release, _)| release);
    let end = version.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(version.len());
    let (dotted, suffix) = version.split_at(end);
    let mut numbers = Numbers::default();
    for (index, part) in dotted.trim_end_matches('.').split('.').enumerate() {
        *numbers.get_mut(index)? = part.parse().ok()?;
    }
    Some((numbers, suffix.strip_prefix('-').unwrap_or(suffix)))
}
