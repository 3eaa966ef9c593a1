//! No work is lost, no decision is guessed, and nothing private is shared.

use serde_json::json;

use super::{PLAN, conflicting, diverged, finish, run, snapshot, text, todo};
use crate::support::{Repo, assert_has, column};

fn saved(fork: &Repo, report: &serde_json::Value, name: &str) -> String {
    fork.read(&format!("{}/{name}", report["saved_in"].as_str().unwrap()))
}

#[test]
fn an_edit_that_git_overlooks_stays_or_is_saved() {
    for mark in ["--assume-unchanged", "--skip-worktree"] {
        let (fork, _) = conflicting();
        run(&fork, &[PLAN, "merge decide f accept-remote"]);
        fork.git(&["update-index", mark, "f", "local only"]);
        fork.write("local only", "my port").write("f", "mine");
        fork.refuses("merge apply", 1, "changes in f, which git was told to overlook");

        fork.git(&["update-index", &mark.replace("--", "--no-"), "f"]);
        fork.write("f", text("ours", "end")).upkin("merge apply").ok();
        fork.git(&["update-index", mark, "f"]);
        let aborted = fork.write("f", "during the merge").json("merge abort");
        assert_eq!(saved(&fork, &aborted, "edited/f"), "during the merge");
        assert_eq!(fork.read("f"), text("ours", "end"));
        assert_eq!(fork.read("local only"), "my port");
    }
}

#[test]
fn a_version_that_only_the_index_has_is_saved() {
    let (fork, _) = conflicting();
    fork.upkin(PLAN).ok();
    let file = todo(&fork);
    let blank = fork.read(&file);
    fork.write(&file, format!("{blank}\nA staged thought\n")).git(&["add", "todos"]);
    fork.write(&file, blank).upkin("merge decide f merge-both").ok();
    assert_has(&saved(&fork, &fork.json("merge apply"), "staged-todos.patch"), "A staged thought");

    fork.write("local only", "first try").git(&["add", "local only"]);
    let aborted = fork.write("local only", "second try").json("merge abort");
    assert_has(&saved(&fork, &aborted, "staged.patch"), "first try");
    assert_eq!(saved(&fork, &aborted, "edited/local only"), "second try");
    assert_eq!(fork.git(&["status", "--porcelain"]), "");
}

#[test]
fn a_projects_own_todo_is_work_like_any_other() {
    let own = "todos/003-ready-p2-merge-two-tables.md";
    let (fork, _) = diverged(|start| _ = start.write(own, "Plan"), |_| {}, |_| {});
    fork.upkin(PLAN).ok();
    fork.write(own, "Plan, and notes").refuses("merge apply", 1, own);
}

#[test]
fn an_apply_that_git_refuses_midway_is_undone() {
    let (fork, _) = conflicting();
    run(&fork, &[PLAN, "merge decide f merge-both"]);
    let start = snapshot(&fork);
    fork.git(&["config", "merge.verifySignatures", "true"]);
    fork.refuses("merge apply", 2, "git merge failed");
    assert!(snapshot(&fork) == start);
    assert_eq!(fork.json("merge status")["applied"], false);
}

#[test]
fn backports_are_not_taken_for_a_whole_sync() {
    let (fork, upstream) = conflicting();
    for name in ["a", "b", "c", "d"] {
        upstream.write(name, name).commit("Fix");
        fork.write(name, name).commit("Backport");
    }
    let analysis = fork.json("merge analyze --fetch");
    let warning = analysis["warnings"][0].as_str().unwrap();
    assert_has(warning, "may lack those to f, remote only");
    assert!(!warning.contains("-s ours"), "{warning}");
}

#[test]
fn a_todo_that_does_not_count_is_named_with_the_reason() {
    let (fork, _) = conflicting();
    fork.upkin(PLAN).ok();
    let file = todo(&fork);
    let blank = fork.read(&file);
    fork.write(&file, format!("{blank}\nWe shouldn't keep local.\n"));
    fork.refuses("merge apply", 1, "unclear: f (\"shouldn't\" may take keep-local back)");
    fork.write(&file, format!("\n\n{blank}\nkeep-local\n"));
    assert_eq!(fork.json("merge status")["decided"], 1);
    fork.write(&file, format!("Read this first\n{blank}\nkeep-local\n"));
    fork.refuses("merge apply", 1, &format!("{file} cannot be read"));
}

#[test]
fn a_group_changes_its_own_decision_but_not_a_files() {
    let change = |word: &'static str| move |repo: &Repo| _ = repo.write("f", word).write("g", word);
    let (fork, _) = diverged(change("start"), change("ours"), change("theirs"));
    run(&fork, &[PLAN, "merge decide . merge-both", "merge decide f keep-local"]);
    let decided = fork.json("merge decide . accept-remote");
    assert_eq!(column(&decided["files"], "standing"), ["keep-local", "accept-remote"]);
    assert_eq!(decided["left_alone"], json!([{"path": "f", "standing": "keep-local"}]));
}

#[test]
fn private_names_of_a_project_in_a_subfolder_stay_out_of_todos_and_the_message() {
    let change = |word: &'static str| {
        move |repo: &Repo| _ = repo.write("app/moonlab.txt", format!("{word} for Moonlab\n"))
    };
    let (fork, _) = diverged(change("start"), change("ours"), change("theirs"));
    fork.write(".git/info/exclude", "PRIVATE-*").write("app/PRIVATE-SYNERGY-moonlab.md", "");
    let app = fork.below("app");
    app.refuses("merge plan --principle 'Serve moonlab'", 2, "is private");
    app.upkin(PLAN).ok();
    app.refuses("merge decide . keep-local --note 'For moonlab'", 2, "is private");
    let file = todo(&app);
    let written = fork.read(&file);
    assert!(!format!("{file}{written}").to_lowercase().contains("moonlab"), "{file}\n{written}");

    fork.write(&file, written + "\nkeep-local, for moonlab\n");
    run(&app, &["merge apply", "merge finish"]);
    let message = fork.git(&["log", "-1", "--format=%B"]);
    assert_has(&message, "keep-local, for [private]");
    assert!(!message.contains("moonlab"), "{message}");
}

#[cfg(unix)]
#[test]
fn finish_says_what_a_hook_added_and_lets_it_call_upkin() {
    let (fork, _) = conflicting();
    run(&fork, &[PLAN, "merge decide f keep-local", "merge apply"]);
    let script = format!("'{}' merge abort --dry-run && git add draft", crate::support::UPKIN);
    fork.write("draft", "mine").write_script(".git/hooks/pre-commit", &script);
    let finished = fork.json("merge finish");
    assert_eq!(finished["changed_by_hooks"], json!([{"path": "draft", "change": "added"}]));
    assert_eq!(finished["untracked"], json!([]));
}

#[test]
fn a_local_branch_does_not_stand_in_for_the_remotes() {
    let (fork, _) = conflicting();
    fork.git(&["branch", "--no-track", "upstream/main", "main"]);
    assert_eq!(fork.json("merge analyze upstream/main")["behind"], 1);
    fork.upkin(PLAN).ok();
    assert_eq!(fork.json("merge status")["total"], 1);
}

#[test]
fn the_base_of_a_three_way_conflict_is_a_marker_too() {
    let (fork, _) = conflicting();
    run(&fork, &[PLAN, "merge decide f merge-both", "merge apply"]);
    fork.write("f", "ours\n||||||| base\nstart\ntheirs\n");
    fork.refuses("merge finish", 1, "f: it has conflict markers");
    finish(fork.write("f", "both"));
}
