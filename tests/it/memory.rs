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
        "- **Leak (Sprint 12)** — `lib/pool.js` leaks 1000000 bytes when a local file calls it. Seen in a local file. To get round it: close [ [it]] by hand. \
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

fn log_bug(repo: &Repo, package: &str, title: &str, body: &str) {
    let words = ["log", package, "--section", "bug", "--title", title, "--body", body];
    repo.upkin(&shell_words::join(words)).ok();
}

/// What the server would make of a planned edit.
fn edited(text: &str, plan: &Value) -> String {
    let argument = |name: &str| plan["arguments"][name].as_str().unwrap();
    text.replace(argument("find_text"), argument("content"))
}

#[test]
fn code_stays_as_written_unless_it_is_private() {
    let repo = Repo::new();
    let spans = "`at(\"2025-12-31\")`, `fill: #123`, `sum([[1]])` and `load(\"./a.css\")`";
    let fence = "```js\nif (a) {\n  get(\"3fa9c21\") // Sprint 2\n}\n```";
    let trace = "`open(\"/home/me/a.db\")` at `f (/home/me/x/node_modules/pool/a.js:4)`";
    log_bug(
        &repo,
        "pool",
        "Throws",
        &format!("On {spans} since 2026-01-01.\n\n{fence}\n\nAlso {trace}."),
    );
    let issue = repo.json("draft Throws");
    let issue = issue["body"].as_str().unwrap();
    let planned = plan(&repo, "promote Throws", &note("npm:pool", "pool", "Text."));
    let promoted = edited("Text.", &planned);
    for text in [issue, &promoted] {
        assert_has(text, &format!("On {spans}.\n"));
        assert_has(text, "Also `open(\"FILE\")` at `f (node_modules/pool/a.js:4)`.");
    }
    assert_has(issue, fence);
    assert_has(&promoted, &fence.replace('\n', "\n  "));
    let again = plan(&repo, "promote Throws", &note("npm:pool", "pool", &promoted));
    assert_eq!(again["outcome"], "already-there");

    log_bug(&repo, "pool", "Hangs", "On `call(covert)`.");
    repo.write("PRIVATE-SYNERGY-covert.md", "");
    assert_has(&repo.upkin("draft Hangs").ok(), "`call([private])`");
    repo.refuses("memory plan promote Hangs --project main", 2, "is private");
}

#[test]
fn titles_that_differ_by_a_number_stay_different() {
    let repo = Repo::new();
    let mut text = "Text.".to_owned();
    for title in ["Slow since #7", "Slow since #8", "Off on 2024-02-28", "Off on 2024-02-29"] {
        log_bug(&repo, "pool", title, "It is.");
        assert_eq!(repo.json(&format!("draft '{title}'"))["title"], title);
        let promote = format!("promote '{title}'");
        text = edited(&text, &plan(&repo, &promote, &note("npm:pool", "pool", &text)));
        let again = plan(&repo, &promote, &note("npm:pool", "pool", &text));
        assert_eq!(again["outcome"], "already-there");
    }
    assert_eq!(text.matches("- **").count(), 4);

    repo.write("UPSTREAM-old.md", section("Bugs", "Leak (Sprint 3)", 1, "_(Promoted 2026-01-01)_"));
    let shortened = note("npm:old", "old", "## Upstream Friction\n\n### Bugs\n\n- **Leak** — x\n");
    assert_eq!(plan(&repo, "promote Leak", &shortened)["outcome"], "already-there");
}

#[test]
fn a_bug_that_came_back_is_promoted_again() {
    for heading in ["Resolved", "Bugs"] {
        let repo = Repo::new();
        log_bug(&repo, "pool", "Leak", "Again.");
        let past = "- **Leak** — Once. _(Resolved 2026-01-01)_";
        let text = format!("## Upstream Friction\n\n### {heading}\n\n{past}\n");
        let before = note("npm:pool", "pool", &text);
        assert_eq!(repo.upkin_with("memory mark Leak --project main", &before).code, 1);
        let compared = repo.upkin_with("--json memory compare pool --project main", &before).json();
        assert_eq!(column(&compared["to_promote"], "title"), ["Leak"]);

        let planned = plan(&repo, "promote Leak", &before);
        assert_has(planned["warnings"][0].as_str().unwrap(), "come back");
        let mut text = edited(&text, &planned);
        let after = note("npm:pool", "pool", &text);
        repo.upkin_with("memory mark Leak --project main", &after).ok();
        if heading == "Bugs" {
            text = edited(&text, &plan(&repo, "prune pool --title Leak", &after));
        }
        assert_has(&text, &format!("### Bugs\n\n- **Leak** — Again.\n\n### Resolved\n\n{past}"));
    }
}

#[test]
fn a_note_is_started_only_where_there_is_none() {
    let repo = Repo::new();
    repo.write("Cargo.toml", "[dependencies]\npool = '1'");
    log_bug(&repo, "pool", "Leak", "It leaks.");
    log_bug(&repo, "cask:pad", "Crash", "It crashes.");
    let about = "--description 'A pool of sockets for servers.'";
    let start = format!("start Leak {about} --related crate:mio");
    let none = "_No entries yet._";
    let content = format!(
        "# crate:pool\n\nA pool of sockets for servers.\n\n## Upstream Friction\n\n### Feature Requests\n\n{none}\n\n\
         ### Bugs\n\n- **Leak** — It leaks.\n\n### Upstream Opportunities\n\n{none}\n\n### Resolved\n\n{none}\n\n\
         ## Relations\n\n- relates_to [[crate:mio]]\n"
    );
    assert_eq!(
        plan(&repo, &start, "")["arguments"],
        json!({ "title": "crate:pool", "directory": "crates", "project": "main", "content": content, "overwrite": false, "output_format": "json" })
    );
    assert_eq!(plan(&repo, &start, &note("crate:pool", "p", &content))["outcome"], "already-there");
    assert_eq!(plan(&repo, &start, &note("crate:pool", "p", "Text."))["outcome"], "edit");
    let tool = &plan(&repo, &format!("start Crash {about}"), "")["arguments"];
    assert_eq!((&tool["title"], &tool["directory"]), (&json!("cask:pad"), &json!("casks")));

    repo.refuses("memory plan start Leak --description Pool --project main", 2, "too thin");
    repo.refuses(
        &format!("memory plan start Leak {about} --related 'a]]' --project main"),
        2,
        "not a note's title",
    );
    repo.write("SYNERGY-kin.md", section("Shared Patterns", "Cents", 1, "Status: aligned"));
    repo.refuses(&format!("memory plan start Cents {about} --project main"), 2, "only a package's");
}

#[test]
fn settings_are_found_where_basic_memory_keeps_them() {
    let repo = Repo::new();
    log_bug(&repo, "pool", "Leak", "It leaks.");
    let notes = repo.beside("notes");
    notes.write("pool.md", "Text.\n");
    let config = json!({ "projects": { "Team Notes": { "path": notes.root } } }).to_string();
    let promote = |name: &str| format!("memory plan promote Leak --project {name} --file pool.md");

    repo.beside("home").write(".basic-memory/config.json", "{");
    repo.refuses(&promote("main"), 2, "cannot read Basic Memory's settings");
    assert_has(&repo.upkin("doctor").stdout, "cannot read Basic Memory's settings");

    let xdg = repo.beside("xdg");
    xdg.write("basic-memory/config.json", config);
    let repo = repo.with_variable("XDG_CONFIG_HOME", &xdg.root);
    for name in ["team-notes", "TeamNotes", "TEAM_NOTES"] {
        assert_eq!(repo.json(&promote(name))["outcome"], "edit");
    }
    notes.write("pool.md", "---\rtitle: npm:pool\r---\rText.\r");
    repo.refuses(&promote("team-notes"), 2, "end in CR alone");
    repo.refuses(&promote("teamnotes"), 2, "has no folder");
    let repo = repo.with_variable("BASIC_MEMORY_CONFIG_DIR", &notes.root);
    repo.refuses(&promote("team-notes"), 2, "has no folder");
}

#[test]
fn only_vp_plugins_have_that_in_their_notes_name() {
    for (own, sibling, name) in
        [("shop", "kin", "shop-and-kin"), ("vp-a", "vp-b", "vp-plugins-vp-a-and-vp-b")]
    {
        let repo = Repo::new();
        repo.write("package.json", json!({ "name": own }).to_string());
        repo.upkin(&format!("sibling add {sibling}")).ok();
        assert_has(
            &repo.read(".claude/synergy-registry.json"),
            &format!("\"engineering/agents/{name}\""),
        );
        repo.write(
            &format!("SYNERGY-{sibling}.md"),
            section("Shared Patterns", "Cents", 1, "Status: aligned"),
        );
        assert_eq!(repo.json("memory candidates")["entries"][0]["warnings"], json!([]));
    }
}
