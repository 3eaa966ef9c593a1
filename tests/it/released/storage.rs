//! Repositories as version 0.1.0 left them, byte for byte. `stored/record.sh` made them.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::{Repo, assert_has, column};

const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/released/stored");

fn restore(name: &str) -> Repo {
    let repo = Repo::folder();
    copy(&Path::new(STORED).join(name), &repo.root);
    // The index holds the times of the files that were recorded, and this refreshes them.
    repo.git(&["status"]);
    repo
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for child in fs::read_dir(from).unwrap() {
        let child = child.unwrap();
        let target = to.join(child.file_name().to_str().unwrap().replace("dot-", "."));
        if child.path().is_dir() {
            copy(&child.path(), &target);
        } else {
            fs::copy(child.path(), target).unwrap();
        }
    }
}

#[test]
fn tracking_files_open_whole_with_the_same_ids() {
    let repo = restore("account");
    let released: Value = serde_json::from_str(include_str!("stored/entries.json")).unwrap();
    let today = repo.json("list --all");
    assert_eq!(column(&today["entries"], "id"), column(&released["entries"], "id"));
    for (index, entry) in released["entries"].as_array().unwrap().iter().enumerate() {
        for (key, value) in entry.as_object().unwrap() {
            assert_eq!(&today["entries"][index][key], value, "{key} of {entry}");
        }
    }
    let before = repo.tree();
    repo.upkin("check --strict --fix").ok();
    assert!(repo.tree() == before);
}

#[test]
fn a_locked_version_is_still_the_baseline() {
    let repo = restore("account");
    assert_eq!(repo.json("recheck")["entries"], json!([]));
    repo.write("package-lock.json", repo.read("package-lock.json").replace("1.0.0", "1.2.0"));
    repo.git(&["commit", "--all", "--amend", "--no-edit"]);
    let flagged = &repo.json("recheck")["entries"][0];
    assert_eq!(flagged["title"], "Sockets leak");
    assert_eq!([&flagged["from"], &flagged["to"]], [&json!(["1.0.0"]), &json!(["1.2.0"])]);
}

#[test]
fn registries_and_their_local_files_still_count() {
    let repo = restore("account");
    repo.beside("kin-here");
    let siblings = &repo.json("sibling list")["siblings"];
    assert_eq!(column(siblings, "name"), ["kin", "lab"]);
    assert!(siblings[0]["path"].as_str().unwrap().ends_with("kin-here"), "{siblings}");
    repo.refuses("log kin --section divergence --title T --body 'As in lab.'", 2, "is private");

    let lib = repo.beside("lib").init(&[]);
    lib.write("a.js", "v1\n").commit("v1").write("a.js", "v2\n").commit("v2");
    repo.upkin("vendor pull lib").ok();
    assert_eq!(repo.read("third/lib/a.js"), "v2\n");
}

#[track_caller]
fn assert_finishes(fork: &Repo) {
    let parents = fork.git(&["rev-parse", "main", "upstream/main"]);
    fork.write("both.txt", "ours and theirs\n").upkin("merge finish").ok();
    assert_eq!(fork.git(&["rev-parse", "main^1", "main^2"]), parents);
    assert_eq!(fork.git(&["branch", "--show-current"]), "main");
    for (file, first_line) in
        [("both", "ours and theirs"), ("mine", "ours"), ("theirs", "theirs"), ("new", "new")]
    {
        let committed = fork.git(&["show", &format!("main:{file}.txt")]);
        assert_eq!(committed.lines().next(), Some(first_line), "{file}");
    }
}

#[test]
fn a_planned_merge_keeps_its_decisions_and_finishes() {
    let fork = restore("planned");
    let status = fork.json("merge status");
    assert_eq!(status["principle"], "Keep our brand");
    assert_eq!(column(&status["files"], "standing"), ["undecided", "keep-local", "accept-remote"]);
    fork.upkin("merge plan").ok();
    assert_has(&fork.read(status["files"][1]["todo"].as_str().unwrap()), "Our logo");
    fork.upkin("merge decide both.txt merge-both").ok();
    fork.upkin("merge apply").ok();
    assert_finishes(&fork);
}

#[test]
fn an_applied_merge_finishes_once_its_conflict_is_resolved() {
    let fork = restore("applied");
    let early = fork.upkin("merge finish");
    assert_eq!(early.code, 1, "{early}");
    assert_has(&early.to_string(), "both.txt");
    assert_finishes(&fork);
}

#[test]
fn a_planned_or_applied_merge_aborts_and_saves_the_notes() {
    for stage in ["planned", "applied"] {
        let fork = restore(stage);
        let start = fork.git(&["rev-parse", "main"]);
        let aborted = fork.json("merge abort");
        assert_eq!(fork.git(&["rev-parse", "HEAD"]), start);
        assert_eq!(fork.git(&["branch"]), "* main");
        assert_eq!(fork.git(&["status", "--porcelain"]), "");
        assert!(!fork.has(".git/MERGE_HEAD") && !fork.has(".git/upkin/merge.json"));
        let saved = fork.below(aborted["saved_in"].as_str().unwrap()).tree();
        assert!(saved.iter().any(|(_, text)| String::from_utf8_lossy(text).contains("Our logo")));
    }
}
