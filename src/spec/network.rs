//! Where dependencies' repositories are fetched from, and how much of them.

pub struct Forge {
    pub host: &'static str,
    /// What stands for the host in a manifest, as in `github:owner/name`.
    pub shorthand: Option<&'static str>,
    /// Whether a repository's path may be longer than `owner/name`.
    pub has_subgroups: bool,
}

/// The hosts that need nobody's permission. The first is the one that a bare `owner/name` means.
pub const FORGES: &[Forge] = &[
    Forge { host: "github.com", shorthand: Some("github"), has_subgroups: false },
    Forge { host: "gitlab.com", shorthand: Some("gitlab"), has_subgroups: true },
    Forge { host: "bitbucket.org", shorthand: Some("bitbucket"), has_subgroups: false },
    Forge { host: "codeberg.org", shorthand: None, has_subgroups: false },
    Forge { host: "git.sr.ht", shorthand: Some("sourcehut"), has_subgroups: false },
];

/// The git setting, with any number of values, that allows further hosts.
pub const HOST_SETTING: &str = "upkin.host";

/// A limit that a git setting can change.
pub struct Allowance {
    pub setting: &'static str,
    pub default: u64,
}

/// For all that one run fetches of one repository.
pub const FETCH_SECONDS: Allowance = Allowance { setting: "upkin.fetchSeconds", default: 120 };
pub const CLONE_MIB: Allowance = Allowance { setting: "upkin.cloneMiB", default: 512 };
pub const CACHE_MIB: Allowance = Allowance { setting: "upkin.cacheMiB", default: 2048 };

pub const FETCHES_AT_ONCE: usize = 6;
/// Of one package's history, so many commits are read,
pub const MAX_HISTORY_COMMITS: usize = 50_000;
/// and so many of those with their diffs.
pub const MAX_DIFFED_COMMITS: usize = 1500;
/// A commit that changes more files is a sweep, and its diff tells nothing.
pub const MAX_DIFFED_FILES: usize = 60;
/// A larger file of a dependency's repository is not read.
pub const MAX_UPSTREAM_FILE_BYTES: u64 = 2 << 20;
/// Of one commit's diff, so much is read.
pub const MAX_PATCH_BYTES: usize = 128 << 10;
/// Of one tree, so many manifests are read in search of a package's folder.
pub const MAX_UPSTREAM_MANIFESTS: usize = 400;
