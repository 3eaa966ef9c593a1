//! `update` of an entry's words, section and package.

use crate::support::{Repo, assert_has};

const FILE: &str = "UPSTREAM-kite.md";
const TEXT: &str = "## Bugs\r\n\r\n* __Tail   tangles__ (2026/03/01, v2) [minor] - _(Promoted 2026-04-01)_ In a gust. \
    [upstream: acme/kite#7]\r\n  Severity: minor | Locked version: 1.0.0\r\n* **Line snaps** (2026-03-02) - At once.\r\n\r\n\
    ## Feature Requests\r\n\r\n_No entries yet._\r\n";

fn project() -> Repo {
    let repo = Repo::new();
    repo.write(FILE, TEXT);
    repo
}

#[test]
fn only_the_words_that_were_given_change() {
    for (arguments, old, new) in [
        ("--title '`tail()` knots'", "Tail   tangles", "`tail()` knots"),
        ("--body 'In any wind.'", "In a gust.", "In any wind."),
        ("--append 'Also at rest.'", "In a gust.", "In a gust. Also at rest."),
        ("--body 'Ownership: unclear'", "In a gust.", "Ownership\\: unclear"),
    ] {
        let repo = project();
        repo.upkin(&format!("update tangles {arguments}")).ok();
        assert_eq!(repo.read(FILE), TEXT.replace(old, new), "{arguments}");
    }
}

#[test]
fn a_body_with_blocks_leaves_the_fields_readable() {
    let body = "It fails:\n\n```js\nfly()\n```";
    for (option, entry, wanted) in [
        ("body", "tangles", body.to_owned()),
        ("append", "tangles", format!("In a gust.\n\n{body}")),
        ("append", "snaps", format!("At once.\n\n{body}")),
    ] {
        let repo = project();
        let updated = repo.upkin_with(&format!("--json update {entry} --{option} -"), body).json();
        assert_eq!(updated["entry"]["body"], wanted);
        assert_eq!(updated["entry"]["fields"], updated["before"]["fields"]);
    }
}

#[test]
fn a_heading_keeps_its_date_and_an_entry_without_a_description_gets_one() {
    let repo = Repo::new();
    repo.write(FILE, "## Bugs\n\n- **Bare** (2026-03-02)\n\n## Open items\n\n### Old name (2026-03-01)\n\nText.\n");
    repo.upkin("update Bare --append Words.").ok();
    assert_has(&repo.read(FILE), "- **Bare** (2026-03-02) — Words.\n");
    repo.upkin("update 'Old name' --title 'New name'").ok();
    assert_has(&repo.read(FILE), "### New name (2026-03-01)\n\nText.\n");
}

#[test]
fn a_move_keeps_the_text_and_says_what_no_longer_applies() {
    let repo = project();
    let source = repo.json("show tangles")["text"].as_str().unwrap().to_owned();
    let moved = repo.upkin("update tangles --section feature-request").ok();
    let now = repo.json("show tangles");
    assert_eq!(
        (now["section"].as_str(), now["text"].as_str()),
        (Some("Feature Requests"), Some(&*source))
    );
    assert_has(&moved, &format!("-> {}", now["id"].as_str().unwrap()));
    assert_has(&moved, "no longer apply, and were kept: severity.");

    let moved = repo.json("update tangles --package @acme/reel");
    assert_eq!(moved["misplaced_fields"], serde_json::json!(["locked-version"]));
    assert_has(&repo.read("UPSTREAM-acme--reel.md"), &source.replace('\r', ""));
    assert_eq!(repo.json("update snaps --package @acme/reel")["file_deleted"], true);
    assert!(!repo.has(FILE));
}

#[test]
fn what_cannot_be_done_changes_nothing() {
    let repo = project();
    repo.refuses("update tangles", 2, "required");
    repo.refuses("update tangles --title 'line snaps'", 1, "already has");
    repo.refuses("update tangles --title ' '", 2, "the title is empty");
    repo.refuses("update tangles --section divergence", 2, "about a sibling");
    repo.refuses("update tangles --title New --set severity=huge", 2, "not a value");

    repo.write(".gitignore", "PRIVATE-*\n");
    repo.upkin("log owl --private --section divergence --title 'Own cache' --body X.").ok();
    repo.refuses("update cache --section bug --package kite", 2, "private");
}

#[test]
fn logging_points_to_a_similar_entry() {
    let said =
        project().upkin("log kite --section bug --title 'Line snaps (in rain)' --body X.").ok();
    assert_has(&said, "A similar entry is open here: ");
    assert_has(&said, "\"Line snaps\"");
}
