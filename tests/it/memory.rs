//! `memory`, without the server. With it, see `cargo xtask e2e`.

use serde_json::{Value, json};

use crate::support::{Repo, assert_has, column, section};

fn note(title: &str, path: &str, content: &str) -> String {
    json!({ "title": title, "permalink": format!("main/{path}"), "file_path": format!("{path}.md"), "content": content, "checksum": "c" }).to_string()
}

fn plan(repo: &Repo, change: &str, notes: &str) -> Value {
    repo.upkin_with(&format!("--json memory plan {change} --project main"), notes).json()
}

#[test]
fn the_offer_follows_each_trackers_table() {
    let entries = [
        "--section bug --set ownership=upstream --set severity=blocking",
        "--section bug --set ownership=shared --set severity=blocking",
        "--section bug --set ownership=us",
        "--section opportunity --set ownership=us --set merge-readiness=direct",
        "--section opportunity",
        "--section extraction-candidate --set readiness=ready",
        "--section shared-pattern --set status=aligned",
        "--section divergence --set convergence-path=accept-difference",
    ];
    let repo = Repo::new();
    let offers = || -> String {
        let offer = |entry: &&str| {
            repo.json(&format!("log a --title T --body x --dry-run {entry}"))["promotion"]["offer"]
                == true
        };
        entries.iter().map(|entry| if offer(entry) { 'y' } else { '-' }).collect()
    };
    assert_eq!(offers(), "--------", "no commits");
    repo.commits(4);
    assert_eq!(offers(), "yy-yy---", "dormant, and a first synergy entry");
    repo.write("SYNERGY-other.md", section("Divergences", "First", 1, ""));
    assert_eq!(offers(), "yy-yyyy-", "dormant");
    for (commits, wanted) in [(1, "y--y-y--"), (9, "y--y-y--"), (1, "--------")] {
        repo.commits(commits);
        assert_eq!(offers(), wanted);
    }
}

#[test]
fn candidates_follow_the_eligibility_rules() {
    let repo = Repo::new();
    let file = |rows: &[(&str, &str, &str)]| {
        rows.iter()
            .map(|(heading, title, fields)| section(heading, title, 1, fields))
            .collect::<String>()
    };
    repo.write(
        "UPSTREAM-a.md",
        file(&[
            ("Bugs", "yes 1", "Ownership: shared"),
            ("Bugs", "yes 2", ""),
            ("Bugs", "no", "Ownership: us"),
            ("Bugs", "no", "_(Promoted 2026-01-01)_"),
            ("Bugs", "no", "_(Resolved 2026-01-01)_"),
            ("Upstream Opportunities", "yes 3", "Ownership: us"),
        ]),
    );
    repo.write(
        "SYNERGY-b.md",
        file(&[
            ("Shared Patterns", "yes 4", "Status: drifting"),
            ("Divergences", "no", "Convergence path: accept-difference"),
            ("Extraction Candidates", "yes 5", "Readiness: needs-cleanup"),
            ("They Have / We Don't", "no", "Priority: deferred"),
        ]),
    );
    repo.write("PRIVATE-SYNERGY-c.md", file(&[("Shared Patterns", "Secret", "Status: aligned")]));
    assert_eq!(
        column(&repo.json("memory candidates")["entries"], "title"),
        ["yes 1", "yes 2", "yes 3", "yes 4", "yes 5"]
    );
    repo.refuses("memory plan promote Secret --project main", 2, "it is private");
}

#[test]
fn a_draft_keeps_the_mechanism_and_loses_what_is_local() {
    let repo = Repo::new();
    repo.write("src/db.js", "").write(
        "UPSTREAM-pool.md",
        "## Bugs\n\n- **Leak (Sprint 12)** (2026-01-02) [minor] — `lib/pool.js` leaks 1000000 bytes when `src/db.js:40` calls it (2026-01-01, \
         commit 3fa9c21), see #88 (ours-4k2). Seen in Sprint 12 in /home/me/x.log. [upstream: a/pool#7]\n  \
         Severity: minor · Ownership: shared · Workaround: full — close [[it]] by hand\n",
    );
    assert_eq!(
        repo.json("memory candidates")["entries"][0]["draft"],
        "- **Leak** — `lib/pool.js` leaks 1000000 bytes when a local file calls it. Seen in a local file. To get round it: close [ [it]] by hand. \
         Upstream: https://github.com/a/pool/issues/7 · Ownership: shared"
    );
}

#[test]
fn only_the_packages_own_note_is_edited() {
    let repo = Repo::new();
    repo.write("UPSTREAM-pool.md", section("Bugs", "Leak", 1, ""));
    let outcome = |notes: &str| plan(&repo, "promote Leak", notes)["outcome"].clone();
    let (own, twin) =
        (note("npm:pool", "npm/pool", "Text."), note("npm-pool", "old/pool", "Text."));
    assert_eq!(outcome(&(own.clone() + &note("npm:pool-cue", "npm/cue", "Text."))), "edit");
    assert_eq!(outcome(&(own + &twin)), "ambiguous");
    assert_eq!(outcome(r#"{"error": "NOTE_NOT_FOUND"}"#), "no-note");
    assert_has(
        &repo.upkin_with("memory plan promote Leak --project main", "# Search Failed\n").stderr,
        "does not mean that the note is missing",
    );
    let typed = plan(&repo, "promote Leak --permalink p --note-title pool --checksum c", "Text.\n");
    assert_eq!(
        (&typed["arguments"]["identifier"], &typed["arguments"]["expected_checksum"]),
        (&json!("p"), &json!("c"))
    );
    repo.beside("home").write(
        ".basic-memory/config.json",
        json!({ "projects": { "main": repo.beside("notes").root } }).to_string(),
    );
    repo.refuses(
        "memory plan promote Leak --project main --file ../ours/UPSTREAM-pool.md",
        2,
        "is not a note of the memory project",
    );
    repo.refuses("memory mark Leak --project main", 1, "deferred");
}

#[test]
fn a_siblings_note_is_the_registered_one_or_the_users_choice() {
    let repo = Repo::new();
    repo.write(
        "SYNERGY-kin.md",
        section("Shared Patterns", "Cents", 1, "Status: aligned")
            + &section("Divergences", "Over", 1, "Status: converged"),
    );
    repo.write(
        ".claude/synergy-registry.json",
        r#"[{"name": "kin", "file": "SYNERGY-kin.md", "bm-entity": "npm/kin"}]"#,
    );
    let registered =
        note("kin", "npm/kin", "## Cross-Project Synergy\n\n### Divergences\n\n- **Over** — x\n");
    let legacy = plan(&repo, "promote Cents", &registered);
    assert_has(legacy["warnings"][0].as_str().unwrap(), "is not of the form");
    assert_has(
        legacy["arguments"]["content"].as_str().unwrap(),
        "### Shared Patterns\n\n- **Cents** — Text. Status: aligned",
    );
    let compared = repo
        .upkin_with("--json memory compare kin --tracker synergy --project main", &registered)
        .json();
    assert_eq!(
        (column(&compared["to_promote"], "title"), &compared["to_prune"]),
        (vec!["Cents"], &json!(["Over"]))
    );

    let found = note("ours-and-kin", "engineering/agents/both", "Text.");
    let stale = plan(&repo, "promote Cents", &(note("kin", "aa/kin", "Text.") + &found));
    assert_has(stale["warnings"][1].as_str().unwrap(), "may be stale");
    assert_eq!(column(&stale["notes"], "title"), ["ours-and-kin", "kin"]);
    assert_eq!(plan(&repo, "promote Cents --chosen", &found)["outcome"], "edit");
}

#[test]
fn sync_reads_search_pages_and_asks_for_what_was_cut() {
    let repo = Repo::new();
    repo.write("Cargo.toml", "[dependencies]\npool = '1'\nlong = '1'");
    let hit = |title: &str, cut: bool| json!({ "title": title, "permalink": title, "score": 1, "content_truncated": cut, "content": "## Upstream Friction\n### Bugs\n- **Leak** — x" });
    let page = |more: bool| {
        json!({ "results": [hit("crate:pool", false), hit("crate:long", true), hit("brew:pool", false)], "has_more": more }).to_string()
    };
    let report = repo.upkin_with("--json memory sync --project main", &page(false)).json();
    assert_eq!(
        (column(&report["untracked"], "note"), &report["to_read"]),
        (vec!["crate:pool"], &json!(["crate:long"]))
    );
    assert_eq!(repo.upkin_with("memory sync --project main", &page(true)).code, 1);
}
