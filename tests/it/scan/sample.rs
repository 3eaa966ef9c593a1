//! A project with workarounds, for the tests of what is done with findings.

use serde_json::{Value, json};

use crate::support::{Repo, lock_pool};

pub(crate) const LINK: &str = "https://github.com/acme/pool/issues/12";

/// A workaround whose issue nothing here knows.
pub(crate) fn linked() -> String {
    format!("// Workaround for {LINK}: pool leaks sockets\nclose();\n")
}

/// A workaround that is dead once `pool` has this version.
pub(crate) fn until(version: &str) -> String {
    format!("// Workaround for a bug in pool, remove once pool >= {version}\nretry();\n")
}

/// An application with `pool` at 1.0.0.
pub(crate) fn project() -> Repo {
    let repo = Repo::new();
    lock_pool(&repo, "1.0.0");
    let manifest = json!({ "private": true, "dependencies": { "pool": "^1.0.0" } });
    repo.write("package.json", manifest.to_string());
    repo
}

#[track_caller]
pub(crate) fn finding(repo: &Repo, path: &str) -> Value {
    let scan = repo.json("scan");
    let found = scan["findings"].as_array().unwrap().iter().find(|found| found["path"] == path);
    found.unwrap_or_else(|| panic!("nothing in {path}: {scan}")).clone()
}

#[track_caller]
pub(crate) fn id(repo: &Repo, path: &str) -> String {
    finding(repo, path)["id"].as_str().unwrap().to_owned()
}
