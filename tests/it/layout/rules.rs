//! The rules of layout.

use std::collections::BTreeSet;

use super::imports;
use super::source::{Module, Modules, Segments};

/// A row imports only rows above it.
const ROWS: &[&[&str]] = &[
    &["spec"],
    &["base"],
    &["markdown", "git", "package"],
    &["ledger"],
    &["rules", "evidence", "project"],
    &["upstream", "entries"],
    &["scan", "recheck", "vendor", "fork", "memory", "siblings", "install"],
    &["reports"],
    &["cli", "hooks"],
    &["lib", "tooling", "bin"],
];
const WITHOUT_IO: &[&str] = &["spec", "markdown", "package", "ledger", "rules", "evidence"];
const IO: &[&str] = &[
    "std::fs",
    "std::net",
    "std::process",
    "crate::base::lock",
    "crate::base::read",
    "crate::base::replace",
    "crate::git",
];
/// A mere value, although it stands in git/.
const NO_IO: &str = "crate::git::CommitId::";
/// Their `mod.rs` also holds the library's public functions.
const WITH_ENTRY_POINTS: &[&str] = &["cli/mod.rs", "hooks/mod.rs"];

pub(super) fn faults(modules: &Modules) -> Vec<String> {
    let imports = imports::of(modules);
    let mut faults = BTreeSet::new();
    for (name, module) in modules {
        let mut found = layering(name, &imports[name]);
        found.extend(content(&name[0], module));
        // Each circle is reported once, from the first of its files.
        let counts = |other: &Segments| other > name && !is_index(&modules[other]);
        if !is_index(module)
            && let Some(circle) = imports::circle(&imports, name, counts)
        {
            let files: Vec<&str> = circle.iter().map(|name| modules[*name].file.as_str()).collect();
            found.push(format!("is in a circle: {}", files.join(" -> ")));
        }
        faults.extend(found.iter().map(|fault| format!("{}: {fault}", module.file)));
    }
    faults.into_iter().collect()
}

fn row(folder: &str) -> Option<usize> {
    ROWS.iter().position(|row| row.contains(&folder))
}

fn is_index(module: &Module) -> bool {
    module.file.ends_with("/mod.rs")
}

fn layering(name: &Segments, imports: &BTreeSet<Segments>) -> Vec<String> {
    let folder = &name[0];
    if row(folder).is_none() {
        return vec![format!("{folder} is in no layer")];
    }
    let mut faults = Vec::new();
    for import in imports {
        if import[0] != *folder && row(&import[0]) >= row(folder) {
            faults.push(format!("{folder} may not import {}", import.join("::")));
        }
    }
    faults
}

fn content(folder: &str, module: &Module) -> Vec<String> {
    let mut faults = Vec::new();
    if folder != "git" && module.code.contains("::new(\"git\")") {
        faults.push("runs git, which only git/ may".to_owned());
    }
    if module.code.contains("json!(") {
        faults.push("uses json! instead of a type".to_owned());
    }
    if WITHOUT_IO.contains(&folder) {
        for path in &module.paths {
            let path = path.join("::") + "::";
            if let Some(io) = IO.iter().find(|io| path.starts_with(&format!("{io}::")))
                && !path.starts_with(NO_IO)
            {
                faults.push(format!("does I/O through {io}"));
            }
        }
    }
    if is_index(module) && !module.items.iter().all(|item| belongs_in_index(module, item)) {
        faults.push("holds more than mod lines and re-exports".to_owned());
    }
    faults
}

fn belongs_in_index(module: &Module, item: &[String]) -> bool {
    let words: Vec<&str> = item.iter().map(String::as_str).collect();
    match words[..] {
        ["mod", _] | ["pub", "mod", _] | ["use", ..] | ["pub", "use", ..] => true,
        ["pub", "fn", ..] => WITH_ENTRY_POINTS.contains(&module.file.as_str()),
        _ => false,
    }
}
