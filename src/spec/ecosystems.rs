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
    pub upgrade: Option<Upgrading>,
    /// Whether `lock` also installs, and so has to run before the checks.
    pub installs: bool,
    pub checks: &'static [Verification],
}

/// The commands that move one package to a release. `{name}` and `{version}` stand for those,
/// `{current}` for the version in use, and `{request}` for both in npm's form, with any alias.
#[derive(Clone, Copy)]
pub struct Upgrading {
    /// For a package that a manifest asks for. It is run in that manifest's folder.
    pub direct: &'static str,
    /// Changes only the lock file, and is run in its folder.
    pub transitive: &'static str,
}

/// Yarn 1 writes a file of the same name, and has other commands.
pub const CLASSIC_YARN: Upgrading =
    Upgrading { direct: "yarn upgrade {request}", transitive: "yarn upgrade {name}" };

pub struct LockFile {
    pub name: &'static str,
    /// `None` if upkin reads no versions from it.
    pub format: Option<LockFormat>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LockFormat {
    Npm,
    Pnpm,
    Yarn,
    Bun,
    Cargo,
    Python,
    Pipenv,
    Requirements,
    Go,
    Composer,
    Bundler,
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
const REQUIREMENTS: &str = "requirements.txt";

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
                read("npm-shrinkwrap.json", LockFormat::Npm),
            ],
            lock: "npm install",
            upgrade: Some(Upgrading {
                direct: "npm install {request}",
                transitive: "npm update {name}",
            }),
            installs: true,
            checks: &[script("check", "npm run check"), script("test", "npm test")],
        },
        Manager {
            name: "pnpm",
            lock_files: &[read("pnpm-lock.yaml", LockFormat::Pnpm)],
            lock: "pnpm install",
            upgrade: Some(Upgrading {
                direct: "pnpm update {request}",
                transitive: "pnpm update --recursive {name}",
            }),
            installs: true,
            checks: &[script("check", "pnpm run check"), script("test", "pnpm test")],
        },
        Manager {
            name: "yarn",
            lock_files: &[read("yarn.lock", LockFormat::Yarn)],
            lock: "yarn install",
            upgrade: Some(Upgrading {
                direct: "yarn up {request}",
                transitive: "yarn up --recursive {name}",
            }),
            installs: true,
            checks: &[script("check", "yarn run check"), script("test", "yarn test")],
        },
        // `bun test` is bun's own runner, not the script.
        Manager {
            name: "bun",
            lock_files: &[read("bun.lock", LockFormat::Bun), unread("bun.lockb")],
            lock: "bun install",
            upgrade: Some(Upgrading { direct: "bun add {request}", transitive: "bun update" }),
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
        upgrade: Some(Upgrading {
            direct: "cargo add {name}@{version}",
            transitive: "cargo update {name}@{current} --precise {version}",
        }),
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
            upgrade: Some(Upgrading {
                direct: "uv lock --upgrade-package {name}=={version}",
                transitive: "uv lock --upgrade-package {name}=={version}",
            }),
            installs: false,
            checks: &[],
        },
        Manager {
            name: "poetry",
            lock_files: &[read("poetry.lock", LockFormat::Python)],
            lock: "poetry lock",
            upgrade: Some(Upgrading {
                direct: "poetry add {name}@^{version}",
                transitive: "poetry update {name}",
            }),
            installs: false,
            checks: &[],
        },
        Manager {
            name: "pipenv",
            lock_files: &[read("Pipfile.lock", LockFormat::Pipenv)],
            lock: "pipenv lock",
            upgrade: Some(Upgrading {
                direct: "pipenv update {name}=={version}",
                transitive: "pipenv update {name}",
            }),
            installs: false,
            checks: &[],
        },
        Manager {
            name: "pip",
            lock_files: &[read(REQUIREMENTS, LockFormat::Requirements)],
            lock: "pip install -r requirements.txt",
            upgrade: Some(Upgrading {
                direct: "pip install {name}=={version}",
                transitive: "pip install {name}=={version}",
            }),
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
        upgrade: Some(Upgrading {
            direct: "go get {name}@v{version}",
            transitive: "go get {name}@v{version}",
        }),
        installs: false,
        checks: &[],
    }],
};

const COMPOSER: EcosystemRow = EcosystemRow {
    prefixes: &["composer"],
    manifest: "composer.json",
    managers: &[Manager {
        name: "composer",
        lock_files: &[read("composer.lock", LockFormat::Composer)],
        lock: "composer update --lock",
        upgrade: Some(Upgrading {
            direct: "composer require {name}:^{version}",
            transitive: "composer update {name}",
        }),
        installs: false,
        checks: &[],
    }],
};

const RUBY: EcosystemRow = EcosystemRow {
    prefixes: &["gem"],
    manifest: "Gemfile",
    managers: &[Manager {
        name: "bundle",
        lock_files: &[read("Gemfile.lock", LockFormat::Bundler)],
        lock: "bundle install",
        upgrade: Some(Upgrading {
            direct: "bundle update {name}",
            transitive: "bundle update {name}",
        }),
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
        upgrade: None,
        installs: false,
        checks: &[],
    }],
};

/// A kind of lock file that tells a dependency's version.
#[derive(Clone, Copy)]
pub struct VersionSource {
    pub file: &'static str,
    pub format: LockFormat,
    pub ecosystem: Ecosystem,
    pub upgrade: Option<Upgrading>,
}

pub fn version_sources() -> Vec<VersionSource> {
    let mut sources = Vec::new();
    for ecosystem in Ecosystem::all() {
        for manager in ecosystem.managers {
            for file in manager.lock_files {
                if let Some(format) = file.format {
                    let upgrade = manager.upgrade;
                    sources.push(VersionSource { file: file.name, format, ecosystem, upgrade });
                }
            }
        }
    }
    sources
}

impl VersionSource {
    /// Requirements also go by `requirements-dev.txt`, `dev-requirements.txt` and `requirements/dev.txt`.
    pub fn matches(&self, path: &str) -> bool {
        let mut parts = path.rsplit('/');
        let name = parts.next().unwrap_or(path);
        if self.format != LockFormat::Requirements {
            return name == self.file;
        }
        let word = "requirements";
        name.strip_suffix(".txt").is_some_and(|stem| {
            stem.starts_with(word) || stem.ends_with(word) || parts.next() == Some(word)
        })
    }
}

/// The package manager that writes a file of this name. A manifest is a person's work, even Go's,
/// and so may a list of requirements be.
pub fn manager_of(file_name: &str) -> Option<&'static Manager> {
    Ecosystem::all()
        .filter(|ecosystem| ecosystem.manifest != file_name && file_name != REQUIREMENTS)
        .flat_map(|ecosystem| ecosystem.managers)
        .find(|manager| manager.lock_files.iter().any(|file| file.name == file_name))
}

/// Lock files whose format upkin does not read, each with the one that makes it obsolete, and its
/// ecosystem if upkin knows that.
pub const UNREAD_LOCK_FILES: &[(&str, Option<&str>, Option<Ecosystem>)] = &[
    ("bun.lockb", Some("bun.lock"), Some(Ecosystem::Npm)),
    ("deno.lock", None, Some(Ecosystem::Npm)),
    ("pdm.lock", None, Some(Ecosystem::Python)),
    ("pylock.toml", Some("uv.lock"), Some(Ecosystem::Python)),
    ("pixi.lock", None, Some(Ecosystem::Python)),
    ("conda-lock.yml", None, Some(Ecosystem::Python)),
    ("mix.lock", None, None),
    ("pubspec.lock", None, None),
    ("Podfile.lock", None, None),
    ("Package.resolved", None, None),
    ("packages.lock.json", None, None),
    ("gradle.lockfile", None, None),
];

/// All that release 0.1.0 read, and only in the root.
pub const FIRST_LOCK_FILES: &[&str] = &[
    "package-lock.json",
    "pnpm-lock.yaml",
    "yarn.lock",
    "Cargo.lock",
    "uv.lock",
    "poetry.lock",
    GO_MOD,
];

/// A lock file below one of these is someone else's, or a specimen.
pub const FOREIGN_FOLDERS: &[&str] = &[
    "node_modules",
    "bower_components",
    "vendor",
    "_vendor",
    "third_party",
    "third-party",
    ".venv",
    "venv",
    "site-packages",
    "fixture",
    "fixtures",
    "__fixtures__",
    "test-fixtures",
    "test_fixtures",
    "testdata",
    "test-data",
    "test_data",
    "example",
    "examples",
    "samples",
    "template",
    "templates",
];
/// Tests may have a lock file of their own, but one in a folder further down is a specimen.
pub const TEST_FOLDERS: &[&str] = &["test", "tests", "__tests__", "spec"];
/// How many folders are searched for lock files where there is no git to list them.
pub const MAX_WALKED_FOLDERS: usize = 5_000;

pub const MAX_LOCK_FILE_BYTES: u64 = 64 << 20;
/// The locked version of a dependency that is known to be gone.
pub const NOT_LOCKED: &str = "none";
/// For the whole batch of questions to GitHub.
pub const ONLINE_TIMEOUT_SECONDS: u64 = 20;
