//! Applying the decisions and finishing the merge.

use serde_json::json;

use super::{PLAN, conflicting, diverged, finish, snapshot, text};
use crate::support::{Repo, assert_has, column};

#[test]
fn merging_an_edit_with_a_rename_leaves_one_file_and_a_deletion_can_stay() {
    let start = |repo: &Repo| _ = repo.write("old", "a");
    let ours = |repo: &Repo| _ = repo.write("f", text("ours", "end")).git(&["rm", "old"]);
    let (fork, _) =
        diverged(start, ours, |theirs| _ = theirs.write("old", "b").git(&["mv", "f", "g"]));
    fork.upkin(PLAN).ok();
    fork.refuses("merge decide g keep-deleted", 2, "neither side deleted");
    fork.upkin("merge decide g merge-both").ok();
    assert_has(&fork.upkin("merge decide old keep-deleted").ok(), "2 of 2 decided");
    fork.upkin("merge apply").ok();
    finish(&fork);
    assert!(!fork.has("f") && !fork.has("old") && fork.read("g") == text("ours", "end"));
}

#[test]
fn finish_refuses_what_is_broken_or_lost() {
    let change = |word: &'static str| {
        move |repo: &Repo| {
            _ = repo
                .write("a.json", format!("\"{word}\""))
                .write("b.yml", word)
                .write("c.toml", format!("k = '{word}'"))
                .write("d.bin", format!("\0{word}"))
                .write("kept", word)
        }
    };
    let (fork, _) = diverged(change("start"), change("ours"), change("theirs"));
    fork.upkin(PLAN).ok();
    fork.upkin("merge decide . merge-both").ok();
    fork.upkin("merge decide kept keep-local").ok();
    assert_eq!(
        column(&fork.json("merge apply")["conflicts"], "path"),
        ["a.json", "b.yml", "c.toml", "d.bin"]
    );
    fork.refuses("merge finish", 1, "a.json: it has conflict markers");
    fork.refuses("merge finish", 1, "d.bin: its conflict is not resolved");
    for (path, content, fault) in [
        ("a.json", "{", "no longer parses"),
        ("b.yml", "a: [", "no longer parses"),
        ("c.toml", "k =", "no longer parses"),
        ("b.yml", "theirs", "nothing of the fork's change is left"),
        ("kept", "theirs", "no longer as keep-local left it"),
        ("local only", "", "the fork's own change"),
    ] {
        change("both")(&fork);
        fork.write("kept", "ours").write("local only", "ours").write(path, content).refuses(
            "merge finish",
            1,
            fault,
        );
    }
    fork.write("local only", "recounted")
        .write("stray", "")
        .upkin("merge finish --include 'local only'")
        .ok();
    assert_eq!(fork.git(&["status", "--porcelain"]), "?? stray\n?? todos/");
}

#[test]
fn apply_changes_nothing_when_it_cannot_go_on() {
    let (fork, _) = conflicting();
    fork.upkin(PLAN).ok();
    fork.upkin("merge decide f keep-local").ok();
    let start = snapshot(&fork);
    assert_has(&fork.upkin("merge apply --dry-run").ok(), "+theirs");
    fork.write("f", "dirty").refuses("merge apply", 1, "uncommitted changes in f");
    fork.git(&["checkout", "f"]);
    fork.write(".git/info/exclude", "remote only").write("remote only", "mine").refuses(
        "merge apply",
        1,
        "in the merge's way",
    );
    std::fs::remove_file(fork.path("remote only")).unwrap();
    assert!(snapshot(&fork) == start);
}

#[test]
fn an_ignored_file_is_never_overwritten() {
    for (theirs, mine) in [
        ("build", "build/deep/notes"),
        ("build/deep/new", "build"),
        ("build/deep/new", "build/deep"),
    ] {
        let (fork, _) = diverged(|_| {}, |_| {}, |repo| _ = repo.write(theirs, "theirs"));
        fork.write(".git/info/exclude", "build").write(mine, "mine").upkin(PLAN).ok();
        fork.refuses("merge apply", 1, &format!("file {mine} is in the merge's way"));
    }
    let (fork, _) =
        diverged(|_| {}, |_| {}, |repo| _ = repo.write("build/new", "theirs").git(&["rm", "f"]));
    fork.write(".git/info/exclude", "build").write("build/beside", "mine").upkin(PLAN).ok();
    fork.upkin("merge apply").ok();
    assert_eq!(fork.read("build/beside"), "mine");
    fork.write("f", "written anew").refuses("merge abort", 1, "file f is in the merge's way");
}

#[test]
fn a_rename_of_case_alone_is_no_obstacle_where_case_does_not_count() {
    let (fork, _) = diverged(|_| {}, |_| {}, |repo| _ = repo.git(&["mv", "f", "F"]));
    fork.git(&["config", "core.ignoreCase", "true"]);
    // As such a file system shows it, under either name.
    fork.write("F", fork.read("f")).upkin(PLAN).ok();
    assert_has(&fork.upkin("merge apply --dry-run").ok(), "b/F");
}

/// With the conflict settled, and only `finish` left.
fn settled() -> Repo {
    let (fork, _) = conflicting();
    for step in [PLAN, "merge decide f merge-both", "merge apply"] {
        fork.upkin(step).ok();
    }
    fork.write("f", "both");
    fork
}

#[test]
fn a_branch_in_another_work_tree_is_not_moved() {
    let fork = settled();
    fork.git(&["worktree", "add", "../linked", "main"]);
    let start = snapshot(&fork);
    fork.refuses("merge finish", 1, "main is checked out in");
    fork.refuses("merge abort", 1, "main is checked out in");
    assert!(snapshot(&fork) == start);
}

#[test]
fn finish_names_the_files_that_it_leaves_out() {
    let fork = settled();
    fork.write("helper", "new").write("stray", "mine");
    assert_eq!(fork.json("merge finish --include helper")["untracked"], json!(["stray"]));
}

#[cfg(unix)]
#[test]
fn hooks_that_fail_leave_a_way_on() {
    let fork = settled();
    for (hook, script) in [("commit-msg", "grep -q ^chore: \"$1\""), ("post-checkout", "exit 2")] {
        let file = format!(".git/hooks/{hook}");
        let mode = std::os::unix::fs::PermissionsExt::from_mode(0o755);
        fork.write(&file, format!("#!/bin/sh\n{script}\n"));
        std::fs::set_permissions(fork.path(&file), mode).unwrap();
    }
    fork.refuses("merge finish", 2, "--subject");
    let aborted = fork.json("merge abort --keep-plan");
    fork.upkin("merge apply").ok();
    fork.write("f", fork.read(&format!("{}/edited/f", aborted["saved_in"].as_str().unwrap())));
    fork.upkin("merge finish --subject 'chore: merge'").ok();
    assert_eq!(fork.git(&["log", "-1", "--format=%s", "main"]), "chore: merge");
    assert_eq!(fork.git(&["show", "main:f"]), "both");
}
