//! The lock files that tell a dependency's version.

#[derive(Clone, Copy)]
pub enum LockFormat {
    Npm,
    Pnpm,
    Yarn,
    Cargo,
    Python,
    Go,
}

pub const LOCK_FILES: &[(&str, LockFormat)] = &[
    ("package-lock.json", LockFormat::Npm),
    ("pnpm-lock.yaml", LockFormat::Pnpm),
    ("yarn.lock", LockFormat::Yarn),
    ("Cargo.lock", LockFormat::Cargo),
    ("uv.lock", LockFormat::Python),
    ("poetry.lock", LockFormat::Python),
    ("go.mod", LockFormat::Go),
];

pub const MAX_LOCK_FILE_BYTES: u64 = 64 << 20;
/// The locked version of a dependency that is known to be gone.
pub const NOT_LOCKED: &str = "none";
/// For the whole batch of questions to GitHub.
pub const ONLINE_TIMEOUT_SECONDS: u64 = 20;
