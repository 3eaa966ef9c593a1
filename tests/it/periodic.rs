//! `trend` and `retro`.

use insta::assert_snapshot;

use crate::support::{Repo, Run, UPKIN, assert_has, column, days_ago, section};

fn raises(repo: &Repo, kind: &str) -> bool {
    column(&repo.json("trend")["findings"], "kind").contains(&kind)
}

#[test]
fn each_threshold_holds_on_its_day_and_is_passed_on_the_next() {
    let (dormant, busy) = (Repo::new(), Repo::new());
    busy.commits(5);
    for (kind, file, heading, fields, days) in [
        ("overdue-bug", "UPSTREAM", "Bugs", "", 140),
        ("overdue-feature-request", "UPSTREAM", "Feature Requests", "", 280),
        (
            "unsubmitted-opportunity",
            "UPSTREAM",
            "Upstream Opportunities",
            "[upstream: not yet filed]",
            70,
        ),
        ("unmerged-opportunity", "UPSTREAM", "Upstream Opportunities", "[upstream: a/b#1]", 140),
        ("stalled-extraction", "SYNERGY", "Extraction Candidates", "Readiness: ready", 112),
        ("overdue-adopt-soon", "SYNERGY", "They Have / We Don't", "Priority: adopt-soon", 56),
        ("stale-aligned", "SYNERGY", "Shared Patterns", "Status: aligned", 112),
        ("stale", "SYNERGY", "Divergences", "", 90),
    ] {
        for (repo, limit) in [(&busy, days), (&dormant, 2 * days)] {
            let at = |age| {
                raises(
                    repo.write(&format!("{file}-a.md"), section(heading, "A", age, fields)),
                    kind,
                )
            };
            assert_eq!([at(limit), at(limit + 1)], [false, true], "{kind} at {limit}");
            repo.write(&format!("{file}-a.md"), "");
        }
    }
}

#[test]
fn promotion_candidates_have_survived_two_reviews_or_are_proven() {
    let repo = Repo::new();
    let candidate = |text: String| raises(repo.write("UPSTREAM-a.md", text), "promotion-candidate");
    let reviewed = |owner: &str, ages: &[u64]| {
        let reviews: String = ages
            .iter()
            .map(|age| format!("> **Trend review — {}.** Fine.\n\n", days_ago(*age)))
            .collect();
        section("Bugs", "A", 50, &format!("Ownership: {owner}")) + &reviews
    };
    assert!(candidate(reviewed("upstream", &[50, 1])));
    assert!(!candidate(reviewed("upstream", &[51, 1])));
    assert!(!candidate(reviewed("us", &[50, 1])));
    assert!(candidate(section(
        "Upstream Opportunities",
        "A",
        1,
        "Merge readiness: direct · Ownership: us"
    )));
}

#[test]
fn a_reciprocal_is_missing_only_from_a_sibling_that_can_be_read() {
    let repo = Repo::new();
    let pattern = section("Shared Patterns", "Cents", 1, "");
    assert!(!raises(repo.write("SYNERGY-kin.md", &pattern), "missing-reciprocal"));
    let kin = repo.beside("kin");
    assert!(raises(&repo, "missing-reciprocal"));
    kin.write("SYNERGY-ours.md", &pattern);
    assert!(!raises(&repo, "missing-reciprocal"));
}

#[test]
fn recording_writes_the_block_once_and_clears_empty_files() {
    let repo = Repo::new();
    let entries = section("Bugs", "Old", 400, "[upstream: a/b#1]")
        + &section("Feature Requests", "Moot", 1, "");
    repo.write("UPSTREAM-a.md", entries.trim_end())
        .write("UPSTREAM-empty.md", "## Bugs\n\n_No entries yet._\n")
        .write("RETRO-7.md", "");
    repo.upkin_with("trend --record --close Moot --all-valid --themes -", "Types,\n## again").ok();
    assert_snapshot!(repo.read("UPSTREAM-a.md"), @r#"
    ## Bugs

    - **Old** (2025-07-28) — Text.
      [upstream: a/b#1]

    ## Feature Requests

    - **Moot** (2026-08-31) — Text.

    ## Trend Reviews

    ### Review — 2026-09-01 (Sprint 8)

    - **Themes:** Types, ## again
    - **Still valid:** "Old"
    - **Recommend closing:** "Moot"
    - **Escalate:** "Old" (a/b#1)
    "#);
    assert!(!repo.has("UPSTREAM-empty.md") && !raises(&repo, "stale"));
    assert_eq!(repo.json("status")["trend_review_due"], false);
    repo.refuses("trend --record --themes again", 1, "today's review");
}

/// Before the sprint: Old and Fixed. In it: Fixed goes, Brief comes and goes, New comes uncommitted.
fn sprint(retro: impl Fn(&Repo)) -> Repo {
    let repo = Repo::new();
    let old = section("Bugs", "Old", 40, "");
    repo.write("UPSTREAM-a.md", &old)
        .write("UPSTREAM-b.md", section("Bugs", "Fixed", 40, ""))
        .commit_aged("before", 40);
    retro(&repo);
    repo.write("UPSTREAM-a.md", old.clone() + &section("Feature Requests", "Brief", 9, ""))
        .commit_aged("log", 9);
    repo.upkin("resolve Fixed").ok();
    repo.write("UPSTREAM-a.md", &old)
        .commit_aged("resolve", 5)
        .upkin("log kin --section divergence --title New --body x")
        .ok();
    repo
}

#[track_caller]
fn assert_sprint(repo: &Repo) {
    let retro = repo.json("retro");
    assert_eq!(
        (column(&retro["logged"], "title"), column(&retro["resolved"], "title")),
        (vec!["New", "Brief"], vec!["Brief", "Fixed"]),
        "{retro}"
    );
}

#[test]
fn retro_reads_the_sprint_from_history() {
    let repo = sprint(|repo| _ = repo.write("RETRO-1.md", "").commit_aged("retro", 14));
    assert_sprint(&repo);
    assert_snapshot!("retro", repo.upkin("retro"));
    assert_sprint(repo.write("RETRO-2.md", "Just begun."));
    assert_sprint(repo.commit("this sprint's own retrospective"));
}

#[test]
fn an_ignored_retrospective_counts_by_its_date() {
    let ignored = |repo: &Repo, text: &str| {
        _ = repo.write(".git/info/exclude", "RETRO-*").write("RETRO-1.md", text)
    };
    assert_sprint(&sprint(|repo| {
        ignored(repo, &format!("# Sprint 1, {} to {}", days_ago(45), days_ago(14)))
    }));
    assert_sprint(&sprint(|repo| {
        ignored(repo, "# Sprint 1");
        let noon =
            format!("{}T12:00:00Z", days_ago(14)).parse::<chrono::DateTime<chrono::Utc>>().unwrap();
        std::fs::File::options()
            .write(true)
            .open(repo.path("RETRO-1.md"))
            .unwrap()
            .set_modified(noon.into())
            .unwrap();
    }));
}

#[test]
fn without_history_retro_goes_by_dates_and_says_so() {
    let repo = Repo::folder();
    repo.write("RETRO-1.md", days_ago(14))
        .write("UPSTREAM-a.md", section("Bugs", "Old", 15, "") + &section("Bugs", "New", 14, ""));
    assert_eq!(column(&repo.json("retro")["logged"], "title"), ["New"]);
    assert_has(&repo.upkin("retro").ok(), "no git history");
}

#[test]
fn retro_gives_the_reason_why_git_cannot_answer() {
    let repo = sprint(|_| {});
    let said = repo.write(".git/config", "[unclosed").upkin("retro").ok();
    assert!(said.contains("bad config") && !said.contains("no git history"), "{said}");
}

#[test]
fn retro_reads_the_same_under_any_setting_and_below_the_top() {
    let top = Repo::new();
    let repo = top.beside("ours/app");
    repo.write("UPSTREAM-a.md", section("Bugs", "Gone", 9, "")).commit("first");
    repo.upkin("resolve Gone").ok();
    repo.write("UPSTREAM-b.md", section("Bugs", "New", 1, "")).commit("second");
    repo.git(&["config", "log.showRoot", "false"]);
    let mut retro = repo.command(UPKIN);
    let retro = Run::of(retro.args(["--json", "retro"]).env("GIT_LITERAL_PATHSPECS", "1")).json();
    assert_eq!(column(&retro["resolved"], "title"), ["Gone"]);
}

#[test]
fn in_a_shallow_clone_retro_goes_by_dates_and_says_what_it_cannot_know() {
    let source = Repo::new();
    source.write("UPSTREAM-a.md", section("Bugs", "Old", 40, ""));
    source.write("RETRO-1.md", days_ago(14)).commit_aged("retro", 14);
    source.write("UPSTREAM-b.md", section("Bugs", "New", 9, "")).commit_aged("log", 9);
    let clone = source.beside("clone");
    clone.git(&["clone", "--no-local", "--depth=1", "../ours", "."]);
    let retro = clone.json("retro");
    assert_eq!(retro["since"], days_ago(14));
    assert_eq!(column(&retro["logged"], "title"), ["New"]);
    assert_has(&retro["notes"].to_string(), "cannot be known");
}

#[test]
fn no_private_name_reaches_a_retrospective_or_a_commit_message() {
    let repo = Repo::new();
    repo.write(".gitignore", "PRIVATE-*");
    repo.write(
        "UPSTREAM-a.md",
        section("Bugs", "Slow in Skunk", 1, "Workaround: full — as skunk does"),
    );
    repo.write("SYNERGY-skunk.md", section("Divergences", "Pricing", 1, "")).commit("public");
    repo.git(&["mv", "SYNERGY-skunk.md", "PRIVATE-SYNERGY-skunk.md"]);
    for line in ["retro", "--json retro"] {
        let said = repo.upkin(line).ok().to_lowercase();
        assert!(
            said.contains("slow in") && !said.contains("skunk") && !said.contains("pricing"),
            "{said}"
        );
    }
    let resolved = repo.json("resolve Slow --note 'skunk mended it'");
    assert_eq!(resolved["commit_message"], "Resolve a: Slow in [private] ([private] mended it)");
}
