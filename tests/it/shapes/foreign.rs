//! In a repository of another owner, whatever needs git refuses with git's reason.

use super::scenarios::{self, diverged, vendored};
use super::shape::{Checkout, Shape};
use crate::hooks::nudge;
use crate::support::{assert_has, lines, lock_pool, section};

const REASON: &str = "dubious ownership";

#[track_caller]
fn assert_refused(checkout: &Checkout, line: &str) {
    let before = checkout.state();
    checkout.project.refuses(line, 2, REASON);
    assert!(checkout.state() == before, "{line} changed the repository");
}

#[test]
fn entries_need_no_git() {
    scenarios::entries(Shape::AnotherOwner);
}

#[test]
fn nothing_private_is_written_while_git_cannot_say_what_it_ignores() {
    let checkout = Shape::AnotherOwner.check_out(|_| {});
    assert_refused(&checkout, "sibling add lab --private");
    checkout.main.upkin("sibling add lab --private").ok();
    assert_refused(&checkout, "log lab --section divergence --title T --body x");
    checkout.project.refuses("log pool --section bug --title T --body 'As in lab.'", 2, "");
}

#[test]
fn history_is_unknown_and_not_empty() {
    let Checkout { project, .. } = Shape::AnotherOwner.check_out(|history| {
        lock_pool(history, "1.0.0");
        history.write("UPSTREAM-pool.md", section("Bugs", "Leak", 30, "")).commit_aged("Log", 30);
        lock_pool(history, "1.1.0");
        history.commit("Upgrade");
    });
    for report in ["retro", "recheck"] {
        assert_has(&project.upkin(report).to_string(), REASON);
    }
}

#[test]
fn vendor() {
    let (checkout, _lib) = vendored(Shape::AnotherOwner);
    let add = "vendor add vendor/lib --remote lib --package lib";
    assert_refused(&checkout, add);
    checkout.main.upkin(add).ok();
    checkout.main.commit("Register");
    assert_refused(&checkout, "vendor pull --mirror");
}

#[test]
fn merge() {
    let checkout = diverged(Shape::AnotherOwner);
    for line in ["merge plan --principle Brand", "merge decide src keep-local", "merge apply"] {
        assert_refused(&checkout, line);
        checkout.main.upkin(line).ok();
    }
    assert_refused(&checkout, "merge finish");
    assert_refused(&checkout, "merge abort");
    checkout.main.upkin("merge finish").ok();
    assert_eq!(checkout.committed("src/both.txt"), lines("ours", "end"));
}

#[test]
fn session_start_does_not_fail() {
    let Checkout { project, .. } = Shape::AnotherOwner.check_out(|_| {});
    assert_eq!(nudge(project.commits(5)), "");
    assert_has(&nudge(project.write("RETRO-3.md", "")), "A trend review is due");
}
