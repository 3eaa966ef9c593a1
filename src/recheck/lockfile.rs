//! Which versions of which packages the lock files hold.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};
use yaml_rust2::Event;

use crate::base::text::{join, shorten};
use crate::ledger::name::stem;
use crate::ledger::{Entry, FileName};
use crate::project::{Project, manifest};
use crate::spec::{Field, LOCK_FILES, LockFormat, MAX_LOCK_FILE_BYTES, NOT_LOCKED};

/// A package may be locked at several.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Versions(pub(super) BTreeSet<String>);

impl Versions {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn recorded_in(entry: &Entry) -> Option<Self> {
        let words = entry
            .value(Field::LockedVersion)?
            .split(',')
            .filter_map(|part| part.split_whitespace().next());
        Some(Self(
            words
                .map(|word| word.trim_matches('`'))
                .filter(|word| *word != NOT_LOCKED)
                .map(str::to_owned)
                .collect(),
        ))
    }
}

impl fmt::Display for Versions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&if self.is_empty() { NOT_LOCKED.to_owned() } else { join(&self.0, ", ") })
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Locked {
    /// By the stem of the package's tracking file, in lower case: its real name and its versions.
    packages: BTreeMap<String, (String, Versions)>,
    /// How many lock files were read.
    pub(crate) files: usize,
    /// Why each of the others was not.
    pub(crate) unreadable: Vec<String>,
}

impl Locked {
    pub(crate) fn read(project: &Project) -> Self {
        Self::parse(LOCK_FILES.iter().map(|(file, _)| project.read(file, MAX_LOCK_FILE_BYTES)))
    }

    /// `texts` has one item for each of [`LOCK_FILES`].
    pub(super) fn parse(texts: impl Iterator<Item = Result<Option<String>>>) -> Self {
        let mut locked = Self::default();
        for ((file, format), text) in LOCK_FILES.iter().zip(texts) {
            match text.and_then(|text| text.map(|text| packages(*format, &text)).transpose()) {
                Ok(None) => {}
                Ok(Some(packages)) => {
                    locked.files += 1;
                    // A version goes into a field, where a comma or a space would split it.
                    for (name, version) in packages.into_iter().filter(|(_, version)| {
                        !version.is_empty()
                            && !version
                                .contains(|c: char| c == ',' || c.is_whitespace() || c.is_control())
                    }) {
                        let key = stem(&name).to_lowercase();
                        let key = if matches!(format, LockFormat::Python) {
                            python_key(&key)
                        } else {
                            key
                        };
                        locked
                            .packages
                            .entry(key)
                            .or_insert_with(|| (name, Versions::default()))
                            .1
                            .0
                            .insert(version);
                    }
                }
                Err(error) => locked
                    .unreadable
                    .push(format!("cannot read {file}: {}", shorten(&format!("{error:#}"), 200))),
            }
        }
        locked
    }

    /// The real name and the versions of the package that a tracking file is about.
    pub(crate) fn of(&self, file: &FileName) -> Option<(&str, &Versions)> {
        let key = file.stem.to_lowercase();
        self.packages
            .get(&key)
            .or_else(|| self.packages.get(&python_key(&key)))
            .map(|(name, versions)| (name.as_str(), versions))
    }
}

/// Python takes `-`, `_` and `.` in a name for the same.
fn python_key(name: &str) -> String {
    name.replace(['_', '.'], "-")
}

fn packages(format: LockFormat, text: &str) -> Result<Vec<(String, String)>> {
    if text.contains("\n<<<<<<< ") {
        bail!("it has conflict markers");
    }
    // The parsers are stricter about the ends of lines than editors are.
    let tidy = || {
        let text = text.replace("\r\n", "\n").replace('\u{a0}', " ");
        join(text.trim_end().split(['\n', '\r']).map(str::trim_end), "\n") + "\n"
    };
    match format {
        LockFormat::Npm => npm(text),
        LockFormat::Pnpm => pnpm(&tidy()),
        LockFormat::Yarn => yarn(&tidy()),
        LockFormat::Cargo | LockFormat::Python => toml_packages(&tidy()),
        LockFormat::Go => {
            Ok(manifest::go(&tidy()).unwrap_or_default().dependencies.into_iter().collect())
        }
    }
}

fn npm(text: &str) -> Result<Vec<(String, String)>> {
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Lock {
        packages: BTreeMap<String, Package>,
        /// All that version 1 has.
        dependencies: BTreeMap<String, Nested>,
    }
    #[derive(Deserialize)]
    struct Package {
        /// Given for an alias and for a workspace's member.
        name: Option<String>,
        version: Option<String>,
    }
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Nested {
        version: String,
        dependencies: BTreeMap<String, Nested>,
    }

    let Lock { packages, dependencies } = serde_json::from_str(text)?;
    let mut pending: Vec<(String, Nested)> =
        dependencies.into_iter().filter(|_| packages.is_empty()).collect();
    let flat = packages.into_iter().filter(|(path, _)| !path.is_empty());
    let named = |path: &str| {
        path.rsplit_once("node_modules/").or(path.rsplit_once('/')).map(|(_, name)| name.to_owned())
    };
    let mut found: Vec<_> = flat
        .filter_map(|(path, package)| {
            Some((package.name.or_else(|| named(&path))?, package.version?))
        })
        .collect();
    while let Some((name, nested)) = pending.pop() {
        found.push((name, nested.version));
        pending.extend(nested.dependencies);
    }
    Ok(found)
}

/// The keys under `packages`: `name@1.0.0(peer@2)`, with a leading slash before version 9, and `/name/1.0.0_peer` in version 5.
fn pnpm(text: &str) -> Result<Vec<(String, String)>> {
    let mut parser = yaml_rust2::parser::Parser::new_from_str(text);
    let (mut depth, mut in_packages, mut found) = (0_usize, false, Vec::new());
    loop {
        match parser.next_token()?.0 {
            Event::StreamEnd => return Ok(found),
            Event::MappingStart(..) | Event::SequenceStart(..) => depth += 1,
            Event::MappingEnd | Event::SequenceEnd => depth = depth.saturating_sub(1),
            Event::Scalar(key, ..) if depth == 1 => in_packages = key == "packages",
            Event::Scalar(key, ..) if depth == 2 && in_packages => {
                let key = key.trim_start_matches('/').split('(').next().unwrap_or_default();
                let scope = if key.starts_with('@') {
                    key.find('/').map_or(0, |slash| slash + 1)
                } else {
                    0
                };
                if let Some(end) = key[scope..].find(['@', '/']).map(|at| scope + at) {
                    found.push((
                        key[..end].to_owned(),
                        key[end + 1..].split('_').next().unwrap_or_default().to_owned(),
                    ));
                }
            }
            _ => {}
        }
    }
}

fn yarn(text: &str) -> Result<Vec<(String, String)>> {
    // The parser wants at least one package.
    if !text.contains("version") {
        return Ok(Vec::new());
    }
    // It takes the first two lines for the header, whatever they hold.
    let body = join(text.lines().skip_while(|line| line.is_empty() || line.starts_with('#')), "\n");
    let text = format!(
        "#\n# {}\n\n{body}\n",
        if body.starts_with("__metadata") { "" } else { "yarn lockfile v1" }
    );
    let lock = yarn_lock_parser::parse_str(&text).ok().context("it is not a yarn lock file")?;
    Ok(lock.entries.iter().map(|entry| (entry.name.to_owned(), entry.version.to_owned())).collect())
}

fn toml_packages(text: &str) -> Result<Vec<(String, String)>> {
    #[derive(Deserialize)]
    struct Lock {
        #[serde(default)]
        package: Vec<Package>,
    }
    #[derive(Deserialize)]
    struct Package {
        name: String,
        version: Option<String>,
    }

    Ok(toml::from_str::<Lock>(text)?
        .package
        .into_iter()
        .filter_map(|package| Some((package.name, package.version?)))
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Today's formats are tested with the real tools, in `cargo xtask e2e`.
    #[test]
    fn older_formats_and_any_line_ends_are_read() {
        for (format, text) in [
            (
                LockFormat::Yarn,
                "# yarn lockfile v1\r\r\r\"@a/b@^1\":  \r  version \"1.0.0\"\r\rc@^2:\r  version \"2.0.0\"",
            ),
            (
                LockFormat::Npm,
                r#"{"dependencies": {"@a/b": {"version": "1.0.0", "dependencies": {"c": {"version": "2.0.0"}}}}}"#,
            ),
            (
                LockFormat::Pnpm,
                "lockfileVersion: 5.4\npackages:\n  /@a/b/1.0.0_c@2.0.0:\n    dev: false\n  /c/2.0.0:\n    dev: false\n",
            ),
            (
                LockFormat::Pnpm,
                "lockfileVersion: '6.0'\npackages:\n  /@a/b@1.0.0(c@2.0.0):\n    dev: false\n  /c@2.0.0:\n    dev: false\n",
            ),
        ] {
            let found = packages(format, text).unwrap();
            assert_eq!(
                join(found.iter().map(|(name, version)| format!("{name} {version}")), ", "),
                "@a/b 1.0.0, c 2.0.0"
            );
        }
    }
}
