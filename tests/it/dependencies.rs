//! Which version is in use: lock files in any folder, aliases, namesakes, and what counts as gone.

use serde_json::json;

use crate::hooks::nudge;
use crate::support::{Repo, assert_has, column, section};

fn npm<'a>(repo: &'a Repo, folder: &str, version: &str) -> &'a Repo {
    let lock = json!({ "packages": { "node_modules/pool": { "version": version } } });
    repo.write(&format!("{folder}package-lock.json"), lock.to_string())
}

fn cargo<'a>(repo: &'a Repo, version: &str, source: &str) -> &'a Repo {
    repo.write(
        "Cargo.lock",
        format!("[[package]]\nname = 'pool'\nversion = '{version}'\nsource = '{source}'\n"),
    )
}

fn log(repo: &Repo, subject: &str) -> String {
    repo.upkin(&format!("log {subject} --section bug --title 'Sockets leak' --body x")).ok()
}

fn seen_in<'a>(repo: &'a Repo, versions: &str) -> &'a Repo {
    repo.write(
        "UPSTREAM-pool.md",
        section("Bugs", "Sockets leak", 0, &format!("Locked version: {versions}")),
    )
}

fn moves(repo: &Repo) -> String {
    let report = repo.json("recheck");
    let entries = report["entries"].as_array().unwrap().iter();
    entries.map(|entry| format!("{} {}", entry["from"], entry["to"]).replace('"', "")).collect()
}

#[test]
fn lock_files_count_anywhere_but_in_what_is_not_the_project_s_own() {
    for repo in [Repo::new(), Repo::folder()] {
        for folder in ["examples/a/", "tests/cases/a/", "node_modules/a/", "lib/copied/"] {
            npm(&repo, folder, "0.1.0");
        }
        let vendor = json!([{ "prefix": "lib/copied", "remote": "r", "branch": "main", "package": "copied" }]);
        repo.write(".claude/vendor-registry.json", vendor.to_string());
        assert_has(&log(&repo, "other"), "No version was recorded");
        log(npm(&repo, "web/", "1.0.0"), "pool");
        assert!(!nudge(&repo).contains("Upgraded"));
        assert_eq!(moves(npm(&repo, "web/", "1.10.0")), "[1.0.0] [1.10.0]");
        assert_has(&nudge(&repo), "pool 1.10.0");
    }
}

#[test]
fn history_has_the_lock_file_where_it_was_then() {
    let repo = Repo::new();
    npm(&repo, "old/", "1.0.0")
        .write("UPSTREAM-pool.md", section("Bugs", "Leak", 0, ""))
        .commit("log");
    repo.git(&["mv", "old", "new"]);
    assert_eq!(moves(repo.commit("move")), "");
    assert_eq!(moves(npm(&repo, "new/", "1.1.0")), "[1.0.0] [1.1.0]");
}

#[test]
fn a_transitive_copy_does_not_speak_for_the_direct_one() {
    let repo = Repo::new();
    let lock = |direct: &str, transitive: &str| {
        let packages = json!({ "": { "dependencies": { "pool": "*" } }, "node_modules/pool": { "version": direct }, "node_modules/a/node_modules/pool": { "version": transitive } });
        repo.write("package-lock.json", json!({ "packages": packages }).to_string())
    };
    log(lock("1.0.0", "0.1.0"), "pool");
    assert_eq!(moves(lock("1.0.0", "0.2.0")), "");
    assert_eq!(moves(lock("2.0.0", "1.0.0")), "[1.0.0] [2.0.0]");
    assert_eq!(moves(seen_in(&repo, "1.0.0, 2.0.0")), "");
}

#[test]
fn what_the_first_release_recorded_is_no_upgrade_until_there_is_one() {
    let repo = Repo::new();
    seen_in(cargo(&repo, "1.0.0", "git+https://x.example/pool#aaaaaaa"), "1.0.0").commit("log");
    assert_eq!(moves(&repo), "");
    assert!(!nudge(&repo).contains("Upgraded"));
    cargo(&repo, "1.0.0", "git+https://x.example/pool#bbbbbbb");
    assert_eq!(moves(&repo), "[1.0.0#aaaaaaa] [1.0.0#bbbbbbb]");
    repo.upkin("recheck --still-broken Sockets").ok();
    assert_eq!(moves(&repo), "");

    let repo = Repo::new();
    seen_in(npm(npm(&repo, "", "1.0.0"), "web/", "2.0.0"), "1.0.0").commit("log");
    assert_eq!(moves(&repo), "");
    assert_eq!(moves(npm(&repo, "web/", "2.1.0")), "[1.0.0,2.0.0] [1.0.0,2.1.0]");
}

#[test]
fn namesakes_are_never_mixed() {
    let repo = Repo::new();
    cargo(npm(&repo, "", "1.0.0"), "5.0.0", "registry+x");
    assert_has(&log(&repo, "pool"), "npm:pool at 1.0.0 or crate:pool at 5.0.0");
    assert_has(&repo.upkin("recheck").ok(), "npm:pool at 1.0.0 or crate:pool at 5.0.0");
    assert_has(&log(&repo, "crate:pool"), "Locked version: 5.0.0");
    seen_in(&repo, "1.0.0").commit("log");
    assert_eq!(moves(npm(&repo, "", "1.1.0")), "[1.0.0] [1.1.0]");
    repo.write(
        "package-lock.json",
        r#"{"packages": {"node_modules/other": {"version": "1.0.0"}}}"#,
    );
    assert_eq!(moves(&repo), "");
    assert_has(&repo.upkin("recheck").ok(), "only a namesake");
}

#[test]
fn a_cargo_alias_means_its_own_copy() {
    let repo = Repo::new();
    let package = |version| format!("[[package]]\nname = 'pool'\nversion = '{version}'\n");
    repo.write(
        "Cargo.toml",
        "[dependencies]\npool = '2'\nold = { package = 'pool', version = '1' }",
    );
    repo.write("Cargo.lock", ["1.0.0", "2.0.0"].map(package).concat());
    log(&repo, "old");
    assert_eq!(
        moves(repo.write("Cargo.lock", ["1.0.1", "2.0.0"].map(package).concat())),
        "[1.0.0] [1.0.1]"
    );
}

#[test]
fn gone_needs_proof() {
    for (file, text, why) in [
        ("web/bun.lockb", "\0", "cannot read web/bun.lockb"),
        ("web/package.json", r#"{"dependencies": {"pool": "1"}}"#, "web/package.json asks for"),
        ("requirements/dev.txt", "pool>=1", "requirements/dev.txt asks for"),
    ] {
        let repo = Repo::new();
        assert_eq!(moves(seen_in(&repo, "1.0.0").write("Cargo.lock", "version = 4")), "[1.0.0] []");
        assert_eq!(moves(repo.write(file, text)), "");
        assert_has(&repo.upkin("recheck").ok(), why);
        assert_has(&repo.upkin("sprint").ok(), why);
    }
}

#[test]
fn only_the_installed_copy_of_the_locked_version_gives_a_changelog() {
    let repo = Repo::new();
    seen_in(npm(&repo, "web/", "1.1.0"), "1.0.0");
    repo.write(
        "web/node_modules/pool/CHANGELOG.md",
        "## 1.1.0\n\n- Fix leak of sockets\n\n## 1.0.0\n\n- First\n",
    );
    for (installed, wanted) in [("1.1.0", &["Fix leak of sockets"][..]), ("1.2.0", &[])] {
        repo.write(
            "web/node_modules/pool/package.json",
            json!({ "version": installed }).to_string(),
        );
        assert_eq!(column(&repo.json("recheck")["entries"][0]["evidence"], "text"), wanted);
    }
}
