//! The package ecosystems: their manifests, package managers and lock files.

pub struct EcosystemRow {
    /// What may stand before a package's name, as in the note title `npm:left-pad`.
    pub prefixes: &'static [&'static str],
    pub manifest: &'static str,
    /// The first is the usual one.
    pub managers: &'static [Manager],
}

pub struct Manager {
    pub name: &'static str,
    pub lock_files: &'static [LockFile],
    /// Brings the lock file in line with the manifest.
    pub lock: &'static str,
    /// Whether that command also installs, and so has to run before the checks.
    pub installs: bool,
    pub checks: &'static [Verification],
}

pub struct LockFile {
    pub name: &'static str,
    /// `None` if upkin reads no versions from it.
    pub format: Option<LockFormat>,
}

#[derive(Clone, Copy, Debug)]
pub enum LockFormat {
    Npm,
    Pnpm,
    Yarn,
    Cargo,
    Python,
    Go,
}

/// A command that shows whether a project still works.
pub struct Verification {
    pub command: &'static str,
    /// The script that the manifest must have for it.
    pub script: Option<&'static str>,
}

const fn read(name: &'static str, format: LockFormat) -> LockFile {
    LockFile { name, format: Some(format) }
}

const fn unread(name: &'static str) -> LockFile {
    LockFile { name, format: None }
}

const fn script(name: &'static str, command: &'static str) -> Verification {
    Verification { command, script: Some(name) }
}

const GO_MOD: &str = "go.mod";

table! {
    Ecosystem: EcosystemRow {
        Npm => NPM,
        Cargo => CARGO,
        Python => PYTHON,
        Go => GO,
        Composer => COMPOSER,
        Ruby => RUBY,
        Nix => NIX,
    }
}

const NPM: EcosystemRow = EcosystemRow {
    prefixes: &["npm"],
    manifest: "package.json",
    managers: &[
        Manager {
            name: "npm",
            lock_files: &[
                read("package-lock.json", LockFormat::Npm),
                unread("npm-shrinkwrap.json"),
            ],
            lock: "npm install",
            installs: true,
            checks: &[script("check", "npm run check"), script("test", "npm test")],
        },
        Manager {
            name: "pnpm",
            lock_files: &[read("pnpm-lock.yaml", LockFormat::Pnpm)],
            lock: "pnpm install",
            installs: true,
            checks: &[script("check", "pnpm run check"), script("test", "pnpm test")],
        },
        Manager {
            name: "yarn",
            lock_files: &[read("yarn.lock", LockFormat::Yarn)],
            lock: "yarn install",
            installs: true,
            checks: &[script("check", "yarn run check"), script("test", "yarn test")],
        },
        // `bun test` is bun's own runner, not the script.
        Manager {
            name: "bun",
            lock_files: &[unread("bun.lock"), unread("bun.lockb")],
            lock: "bun install",
            installs: true,
            checks: &[script("check", "bun run check"), script("test", "bun run test")],
        },
    ],
};

const CARGO: EcosystemRow = EcosystemRow {
    prefixes: &["crate", "cargo"],
    manifest: "Cargo.toml",
    managers: &[Manager {
        name: "cargo",
        lock_files: &[read("Cargo.lock", LockFormat::Cargo)],
        lock: "cargo update --workspace",
        installs: false,
        checks: &[Verification { command: "cargo test --workspace", script: None }],
    }],
};

const PYTHON: EcosystemRow = EcosystemRow {
    prefixes: &["pypi"],
    manifest: "pyproject.toml",
    managers: &[
        Manager {
            name: "uv",
            lock_files: &[read("uv.lock", LockFormat::Python)],
            lock: "uv lock",
            installs: false,
            checks: &[],
        },
        Manager {
            name: "poetry",
            lock_files: &[read("poetry.lock", LockFormat::Python)],
            lock: "poetry lock",
            installs: false,
            checks: &[],
        },
        Manager {
            name: "pipenv",
            lock_files: &[unread("Pipfile.lock")],
            lock: "pipenv lock",
            installs: false,
            checks: &[],
        },
    ],
};

const GO: EcosystemRow = EcosystemRow {
    prefixes: &["go"],
    manifest: GO_MOD,
    managers: &[Manager {
        name: "go",
        lock_files: &[read(GO_MOD, LockFormat::Go), unread("go.sum")],
        lock: "go mod tidy",
        installs: false,
        checks: &[],
    }],
};

const COMPOSER: EcosystemRow = EcosystemRow {
    prefixes: &["composer"],
    manifest: "composer.json",
    managers: &[Manager {
        name: "composer",
        lock_files: &[unread("composer.lock")],
        lock: "composer update --lock",
        installs: false,
        checks: &[],
    }],
};

const RUBY: EcosystemRow = EcosystemRow {
    prefixes: &[],
    manifest: "Gemfile",
    managers: &[Manager {
        name: "bundle",
        lock_files: &[unread("Gemfile.lock")],
        lock: "bundle install",
        installs: false,
        checks: &[],
    }],
};

const NIX: EcosystemRow = EcosystemRow {
    prefixes: &[],
    manifest: "flake.nix",
    managers: &[Manager {
        name: "nix",
        lock_files: &[unread("flake.lock")],
        lock: "nix flake lock",
        installs: false,
        checks: &[],
    }],
};

/// A lock file that tells a dependency's version.
#[derive(Clone, Copy)]
pub struct VersionSource {
    pub file: &'static str,
    pub format: LockFormat,
    pub ecosystem: Ecosystem,
}

pub fn version_sources() -> Vec<VersionSource> {
    let mut sources = Vec::new();
    for ecosystem in Ecosystem::all() {
        for file in ecosystem.managers.iter().flat_map(|manager| manager.lock_files) {
            if let Some(format) = file.format {
                sources.push(VersionSource { file: file.name, format, ecosystem });
            }
        }
    }
    sources
}

/// The package manager that writes a file of this name. A manifest is a person's work, even Go's.
pub fn manager_of(file_name: &str) -> Option<&'static Manager> {
    Ecosystem::all()
        .filter(|ecosystem| ecosystem.manifest != file_name)
        .flat_map(|ecosystem| ecosystem.managers)
        .find(|manager| manager.lock_files.iter().any(|file| file.name == file_name))
}

pub const MAX_LOCK_FILE_BYTES: u64 = 64 << 20;
/// The locked version of a dependency that is known to be gone.
pub const NOT_LOCKED: &str = "none";
/// For the whole batch of questions to GitHub.
pub const ONLINE_TIMEOUT_SECONDS: u64 = 20;
