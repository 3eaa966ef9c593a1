//! The layers of `src/`, as ARCHITECTURE.md gives them.

mod imports;
mod rules;
mod source;

use crate::support::{Repo, assert_has};

fn faults_in(folder: &std::path::Path) -> String {
    rules::faults(&source::read(folder)).join("\n")
}

#[test]
fn the_source_keeps_to_its_layers() {
    let faults = faults_in(concat!(env!("CARGO_MANIFEST_DIR"), "/src").as_ref());
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn each_rule_can_be_broken() {
    let faults_with = |path: &str, text: &str| {
        let folder = Repo::folder();
        folder
            .write(
                "base/mod.rs",
                "//! Doc.\nmod a;\npub(crate) mod b;\npub use a::A;\npub use b::*;",
            )
            .write("base/a.rs", "use super::B;\npub struct A;")
            .write("base/b.rs", "pub struct B;\n#[cfg(test)]\nmod tests { use crate::cli::main; }")
            .write("git/mod.rs", "mod run;")
            .write("git/run.rs", r#"fn run() { Command::new("git"); }"#)
            .write("cli/mod.rs", "pub fn main() { crate::base::A; }")
            .write(path, text);
        faults_in(&folder.root)
    };
    assert_eq!(faults_with("ledger/x.rs", "// crate::cli\nconst A: &str = \"json!()\";"), "");
    for (path, text, fault) in [
        ("ledger/x.rs", "use crate::{base::A, cli::main};", "ledger may not import cli"),
        ("markdown/x.rs", "fn f() { m!(crate::git::run::run()) }", "markdown may not import git"),
        (
            "base/b.rs",
            "use crate::base::A as C;\npub struct B;",
            "base/a.rs -> base/b.rs -> base/a.rs",
        ),
        ("base/b.rs", "use crate::base;\npub struct B(base::A);", "a circle"),
        ("git/mod.rs", "mod run;\npub fn f() {}", "more than mod lines"),
        ("cli/mod.rs", "fn helper() {}", "more than mod lines"),
        ("fork/x.rs", r#"fn f() { Command::new("git"); }"#, "runs git"),
        ("cli/x.rs", "fn f() { serde_json::json!({}); }", "json!"),
        ("ledger/x.rs", "use std::{fmt, fs};", "does I/O through std::fs"),
        ("rules/x.rs", "fn f() { std::process::exit(0) }", "does I/O through std::process"),
        ("extra/x.rs", "", "is in no layer"),
    ] {
        assert_has(&faults_with(path, text), fault);
    }
}
