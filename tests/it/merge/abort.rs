//! The way back from each step.

use super::{PLAN, conflicting, snapshot, text};
use crate::support::{Repo, assert_has};

#[test]
fn abort_returns_to_the_start_from_each_step_and_saves_what_was_written() {
    let (fork, _) = conflicting();
    let start = snapshot(fork.write("untracked", "mine"));
    let steps = ["merge analyze", PLAN, "merge decide f merge-both", "merge apply"];
    for done in 1..=steps.len() {
        steps[..done].iter().for_each(|step| _ = fork.upkin(step).ok());
        fork.upkin("merge abort").ok();
        assert!(snapshot(&fork) == start, "after {}", steps[done - 1]);
    }
    steps.iter().for_each(|step| _ = fork.upkin(step).ok());
    let aborted = fork.write("f", "half resolved").json("merge abort --keep-plan");
    assert_has(
        &fork.read(&format!("{}/edits.patch", aborted["saved_in"].as_str().unwrap())),
        "+half resolved",
    );
    assert_has(&fork.upkin("merge status").ok(), "1 of 1 decided");
}

#[test]
fn decisions_outlive_an_abort_whatever_git_knows_of_the_todos() {
    let nothing: fn(&Repo) = |_| {};
    let stage: fn(&Repo) = |repo| _ = repo.git(&["add", "--all"]);
    let commit: fn(&Repo) = |repo| _ = repo.commit("Keep");
    for [planned, decided, applied] in [
        [commit, nothing, nothing],
        [commit, stage, nothing],
        [nothing, stage, nothing],
        [nothing, nothing, stage],
        [nothing, nothing, commit],
    ] {
        let (fork, _) = conflicting();
        fork.upkin(PLAN).ok();
        planned(&fork);
        fork.upkin("merge decide f accept-remote").ok();
        decided(&fork);
        let start = fork.tree();
        fork.upkin("merge apply").ok();
        applied(&fork);
        fork.upkin("merge abort --keep-plan").ok();
        assert!(fork.tree() == start);
        fork.upkin("merge apply").ok();
        fork.upkin("merge finish").ok();
        assert_eq!(fork.read("f"), text("theirs", "end"));
    }
}

#[test]
fn abort_spares_an_untracked_file_that_was_staged_in_the_merge() {
    let (fork, _) = conflicting();
    let start = snapshot(fork.write("untracked", "mine"));
    for step in [PLAN, "merge decide f merge-both", "merge apply"] {
        fork.upkin(step).ok();
    }
    fork.git(&["add", "--all"]);
    fork.upkin("merge abort").ok();
    assert!(snapshot(&fork) == start);
}
