//! Verdicts on comments that need history: the project's own, or the dependency's.

use serde_json::json;

use crate::fixes::{ISSUES, change, install, projects};
use crate::support::{Repo, assert_has, column};

#[test]
fn the_dependencys_history_says_dead_or_upgrade_and_doubt_is_unknown() {
    let (ours, kite) = projects();
    change(&kite, "Fix the tangled tail\n\nFixes #1", None);
    change(&kite, "Cache the wind (#2)", None);
    change(&kite, "Add a `slack` option\n\nCloses #3", None);
    change(&kite, "Log the load\n\nRefs #4", Some("1.1.0"));
    change(&kite, "Fix the snapping line\n\nFixes #5", Some("1.2.0"));
    change(&kite, "Fix the bent frame\n\nFixes #6", None);
    let comments = [
        format!("{ISSUES}/1"),
        "Flush first, since https://github.com/acme/kite/pull/2 broke the order".to_owned(),
        format!("Some slack is needed here, see {ISSUES}/3"),
        format!("Workaround for {ISSUES}/4"),
        format!("Workaround for {ISSUES}/5"),
        format!("Workaround for {ISSUES}/6"),
        format!("Workaround for {ISSUES}/1 and {ISSUES}/5"),
    ];
    ours.write("app.js", comments.map(|comment| format!("// {comment}\nfly()\n")).concat());
    install(&ours, "1.1.0");

    assert_eq!(column(&ours.json("scan")["findings"], "verdict"), ["unknown"; 7]);
    let online = ours.json("scan --online");
    assert_eq!(
        column(&online["findings"], "verdict"),
        ["dead", "unknown", "unknown", "unknown", "upgrade", "alive", "upgrade"]
    );
    assert_has(column(&online["findings"], "why")[4], "is in 1.2.0, and 1.1.0 is locked");
    assert_eq!(ours.json("scan")["findings"], online["findings"]);
}

#[test]
fn a_comment_is_dead_once_its_package_has_left_but_not_if_it_was_never_here() {
    let repo = Repo::new();
    let lock = |names: &[&str]| {
        let mut lock = json!({ "packages": { "": { "dependencies": {} } } });
        for name in names {
            lock["packages"][""]["dependencies"][name] = json!("^1");
            lock["packages"][format!("node_modules/{name}")] = json!({ "version": "1.0.0" });
        }
        repo.write("package-lock.json", lock.to_string()).commit("Lock");
    };
    let comment = |name: &str| format!("// https://github.com/acme/{name}/issues/7\nfly()\n");
    repo.write("app.js", ["kite", "reel", "wind"].map(comment).concat());
    lock(&["kite", "reel", "sail"]);
    lock(&["reel-fork", "sail"]);
    assert_eq!(column(&repo.json("scan")["findings"], "verdict"), ["dead", "unknown", "unknown"]);
}
