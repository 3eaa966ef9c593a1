//! From when things are overdue, and what counts as verified.

use crate::support::{Repo, assert_has, column, days_ago, section};

fn kinds(repo: &Repo) -> Vec<String> {
    column(&repo.json("trend")["findings"], "kind").into_iter().map(str::to_owned).collect()
}

#[test]
fn an_opportunity_waits_from_its_submission() {
    let repo = Repo::folder();
    repo.write("UPSTREAM-kite.md", section("Upstream Opportunities", "Reel", 400, "Ownership: us"));
    repo.upkin("update Reel --set upstream=acme/kite#5").ok();
    assert!(!kinds(&repo).contains(&"unmerged-opportunity".to_owned()));
    repo.upkin(&format!("update Reel --set submitted={}", days_ago(141))).ok();
    assert_has(&repo.upkin("trend").ok(), "unmerged for 141 days, past 140 days");
}

#[test]
fn a_sprints_length_can_be_set() {
    let repo = Repo::folder();
    repo.write("UPSTREAM-kite.md", section("Bugs", "Tangles", 80, ""));
    assert!(kinds(&repo).is_empty());
    repo.write(".claude/upkin.json", r#"{"sprint-days": 7}"#);
    assert_has(&repo.upkin("trend").ok(), "open for 80 days, past 70 days");
    repo.write(".claude/upkin.json", r#"{"sprint-days": 0}"#).refuses("trend", 2, "upkin.json");
}

#[test]
fn a_review_stays_due_carries_its_sprint_and_confirms_only_what_was_checked() {
    let repo = Repo::folder();
    let entries = section("Bugs", "Tangles", 1, "") + &section("Feature Requests", "Reel", 1, "");
    repo.write("UPSTREAM-kite.md", entries)
        .write("UPSTREAM-sail.md", section("Bugs", "Tears", 1, ""));
    assert_has(&repo.write("RETRO-5.md", "").upkin("sprint").ok(), "review is due in sprint 4");

    repo.upkin("trend kite --record --themes Wind --valid Reel").ok();
    assert_has(&repo.read("UPSTREAM-kite.md"), "(Sprint 4)");
    assert_has(&repo.read("UPSTREAM-kite.md"), "**Still valid:** \"Reel\"\n");
    repo.upkin("trend --record --themes Wind").ok();
    assert_has(&repo.read("UPSTREAM-sail.md"), "(Sprint 4)");
    assert_has(&repo.read("UPSTREAM-sail.md"), "**Still valid:** none\n");
    assert_eq!(repo.json("sprint")["trend_review_due"], false);
}

#[test]
fn a_retrospective_is_known_by_other_spellings_and_a_date_is_no_number() {
    for (name, sprint) in [
        ("retro_07.md", 8),
        ("RETRO-sprint-7.md", 8),
        ("RETRO-7-launch.md", 8),
        ("RETRO-20260328.md", 1),
        ("RETRO-2026-03-28.md", 1),
        ("RETRO-28-03-2026.md", 1),
        ("RETROFIT-7.md", 1),
    ] {
        assert_eq!(Repo::folder().write(name, "").json("status")["sprint"], sprint, "{name}");
    }
}

#[test]
fn a_pattern_is_stamped_as_verified_only_with_a_status() {
    let repo = Repo::folder();
    let log = |rest: &str| repo.json(&format!("log owl --section shared-pattern --body X. {rest}"));
    assert!(log("--title Retries")["entry"]["fields"]["last verified"].is_null());
    assert_eq!(
        log("--title Cache --set status=aligned")["entry"]["fields"]["last verified"],
        days_ago(0)
    );
}

#[test]
fn a_broken_local_registry_warns_and_keeps_its_secrets() {
    let repo = Repo::new();
    repo.write(".claude/vendor-registry.local.json", "[{},]");
    let run = repo.upkin("log kite --section bug --title Tangles --body X.");
    assert_has(
        &run.stderr,
        "warning: local settings are left out: .claude/vendor-registry.local.json:1",
    );
    run.ok();

    let torn = r#"[{"name": "owl", "file": "PRIVATE-SYNERGY-owl.md",}]"#;
    repo.write(".claude/synergy-registry.local.json", torn);
    repo.refuses("log owl --section divergence --title Cache --body X.", 2, "is private");
    repo.refuses("log kite --section bug --title Snaps --body 'As in owl.'", 2, "is private");
}
