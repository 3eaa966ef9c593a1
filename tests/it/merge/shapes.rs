//! A whole merge, with an abort on the way, in each shape that a clone can have.

use super::{PLAN, diverged, run, text};
use crate::support::{Repo, assert_has};

/// `docs/clean` merges by itself, and `docs/clash` does not.
fn fork_with_docs() -> Repo {
    let (fork, _) = diverged(
        |start| _ = start.write("docs/clean", text("a", "z")).write("docs/clash", "start\n"),
        |ours| _ = ours.write("docs/clean", text("ours", "z")).write("docs/clash", "ours\n"),
        |theirs| {
            _ = theirs.write("docs/clean", text("a", "theirs")).write("docs/clash", "theirs\n")
        },
    );
    fork
}

#[track_caller]
fn assert_merges(fork: &Repo) {
    let parents = fork.git(&["rev-parse", "HEAD", "upstream/main"]);
    run(fork, &[PLAN, "merge decide docs merge-both", "merge apply"]);
    fork.write("docs/clash", "half\n").upkin("merge abort --keep-plan").ok();
    assert_eq!(fork.git(&["status", "--porcelain"]), "?? todos/");

    fork.upkin("merge apply").ok();
    assert_has(&fork.read("docs/clash"), "<<<<<<<");
    fork.write("docs/clash", "both\n").upkin("merge finish").ok();
    assert_eq!(fork.git(&["rev-parse", "HEAD^1", "HEAD^2"]), parents);
    assert_eq!(fork.git(&["show", "HEAD:docs/clash"]), "both");
    assert_eq!(fork.git(&["show", "HEAD:docs/clean"]), text("ours", "theirs").trim_end());
    assert_eq!(fork.git(&["status", "--porcelain"]), "?? todos/");
}

#[test]
fn a_sparse_checkout_keeps_what_is_outside_it() {
    for index in ["--sparse-index", "--no-sparse-index"] {
        let fork = fork_with_docs();
        fork.git(&["sparse-checkout", "set", "--cone", index, "app"]);
        assert_merges(&fork);
    }
}

#[test]
fn a_linked_work_tree_merges_by_itself() {
    let fork = fork_with_docs();
    let start = fork.git(&["rev-parse", "main"]);
    fork.git(&["worktree", "add", "-b", "sync", "../linked"]);
    assert_merges(&fork.beside("linked"));
    assert_eq!(fork.git(&["rev-parse", "main"]), start);
}

#[test]
fn a_shallow_clone_merges_and_says_what_it_cannot_know() {
    let fork = fork_with_docs();
    fork.write(".git/shallow", fork.git(&["rev-parse", "main^"]) + "\n");
    assert_has(&fork.upkin(PLAN).ok(), "this clone is shallow");
    assert_merges(&fork);
}

#[test]
fn refs_need_not_be_files() {
    let fork = fork_with_docs();
    let options = ["clone", "--ref-format=reftable", ".", "../table"];
    if !fork.command("git").args(options).output().unwrap().status.success() {
        return eprintln!("this git has no reftable");
    }
    let table = fork.beside("table");
    table.git(&["remote", "add", "--fetch", "upstream", "../upstream"]);
    assert_merges(&table);
}

#[test]
fn settings_that_change_how_git_reads_and_writes_change_nothing() {
    let fork = fork_with_docs().with_variable("GIT_LITERAL_PATHSPECS", "1");
    for (setting, value) in [
        ("core.ignoreStat", "true"),
        ("core.splitIndex", "true"),
        ("diff.autoRefreshIndex", "false"),
        ("diff.context", "0"),
        ("feature.manyFiles", "true"),
        ("i18n.logOutputEncoding", "UTF-16"),
        // Without the hash, which `feature.manyFiles` drops, git itself loses a split index's entries.
        ("index.skipHash", "false"),
        ("log.follow", "true"),
        ("log.showSignature", "true"),
        ("merge.conflictStyle", "zdiff3"),
        ("merge.renameLimit", "1"),
        ("splitIndex.sharedIndexExpire", "now"),
    ] {
        fork.git(&["config", setting, value]);
    }
    fork.git(&["update-index", "--split-index"]);
    fork.git(&["update-index", "--assume-unchanged", "docs/clash", "docs/clean"]);
    assert_merges(&fork);
}

#[test]
fn gits_refusal_of_another_owner_is_passed_on() {
    let fork = fork_with_docs().with_variable("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1");
    fork.refuses("merge analyze", 2, "safe.directory");
}
