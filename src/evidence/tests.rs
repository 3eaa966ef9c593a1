use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::git::CommitId;
use crate::ledger::{FileName, Ledger};

const CODE: &str = "diff --git a/src/pool.js b/src/pool.js\n@@ -1 +1 @@\n-a\n+b\n";

fn question(heading: &str, title: &str, link: &str) -> Question {
    let text = format!("## {heading}\n\n- **{title}** (2026-01-01) — Text. [upstream: {link}]\n");
    let ledger = Ledger::parse(FileName::parse("UPSTREAM-x.md").unwrap(), text);
    let mut question = Question::of(ledger.record(0));
    question.home = Some("acme/pool".to_owned());
    question
}

fn commit(number: usize, message: &str, patch: &str) -> Change {
    Change::of_commit(CommitId::parse(&number.to_string().repeat(40)).unwrap(), message, patch)
}

fn assessed(question: &Question, changes: &[Change]) -> Assessment {
    assess(question, &changes.iter().collect::<Vec<_>>())
}

/// For issue 12 of acme/pool. The commits' ids are all ones, all twos and so on.
fn after(messages: &[&str]) -> Confidence {
    let changes: Vec<Change> =
        messages.iter().zip(1..).map(|(message, number)| commit(number, message, CODE)).collect();
    assessed(&question("Bugs", "Pool leaks sockets", "acme/pool#12"), &changes).confidence
}

#[test]
fn references_are_read_in_each_form() {
    for (text, wanted) in [
        ("#12, GH-13, :issue:`14`, issue 15, PR#16, Fixes:#17", "#12 #13 #14 #15 #16 #17"),
        ("Acme/Pool#12 and acme#13", "acme#13 acme/pool#12"),
        ("[#12](https://github.com/other/tls/issues/12)", "github.com other/tls#12"),
        ("`#12 <https://www.github.com/a/b/pull/12>`_", "github.com a/b#12"),
        ("forge.example/a/b/c/-/merge_requests/7", "forge.example a/b/c!7"),
        ("#12ab34 #012 &#39; #1.2 https://forum.example/a/b#7 tissue 9", ""),
    ] {
        let shown = references(text).into_iter().map(|found| match &found.host {
            Some(host) => format!("{host} {found}"),
            None => found.to_string(),
        });
        assert_eq!(shown.collect::<Vec<_>>().join(" "), wanted, "{text}");
    }
}

#[test]
fn a_closing_reference_is_high() {
    for message in [
        "Reap idle connections\n\nFixes  #12",
        "Reap idle connections\n\nCloses #3, #12 and #14.",
        "Reap them\n\nResolves: https://github.com/acme/pool/issues/12",
        "fix: acme#12 reap idle connections (#15)",
        "Don't keep them when it is not needed, fixes #12",
        "Revert the connection cache\n\nFixes #12",
        "Reap idle connections (#12)",
        "Merge pull request #12 from someone/reaper",
    ] {
        assert_eq!(after(&[message]), Confidence::High, "{message}");
    }
}

#[test]
fn a_mention_or_a_namesake_is_not() {
    for message in [
        "Log open handles\n\nRefs #12",
        "Log open handles\n\nPart of #12",
        "Reap some\n\nPartially fixes #12",
        "Reap some\n\nFixes #12 in part",
        "Reap some\n\nThis does not fix #12",
        "Fix regression from #12",
        "Fix a slip in #12 (#15)",
        "Add a failing test (#12)",
        "Update tls\n\nFixes other/tls#12",
        "Update tls\n\nFixes https://gitlab.com/other/pool/issues/12",
        "Bump tls from 1 to 2\n\nBumps [tls](x).\n- Fixes #12",
        "Revert \"Reap them, fixes #12\"",
        "Fix the banner, closes #123",
    ] {
        assert_ne!(after(&[message]), Confidence::High, "{message}");
    }
}

#[test]
fn a_bare_number_belongs_to_the_repository_that_it_is_in() {
    let elsewhere = question("Bugs", "Pool leaks sockets", "other/tls#12");
    let found = assessed(&elsewhere, &[commit(1, "Fix the banner\n\nFixes #12", CODE)]);
    assert_eq!(found.confidence, Confidence::Low);
}

#[test]
fn a_reverted_fix_counts_only_once_it_is_back() {
    let fix = "Reap idle connections\n\nFixes #12";
    let revert = format!("Too slow\n\nThis reverts commit {}.", "1".repeat(40));
    let again = format!("Back again\n\nThis reverts commit {}.", "2".repeat(40));
    assert_eq!(after(&[fix, &revert]), Confidence::Medium);
    assert_eq!(after(&[fix, "Revert \"Reap idle connections\""]), Confidence::Medium);
    assert_eq!(after(&[fix, "Revert the fix for #12"]), Confidence::Medium);
    assert_eq!(after(&[fix, &revert, &again]), Confidence::High);
    assert_eq!(after(&[fix, &revert, "Reap them lazily\n\nFixes #12"]), Confidence::High);

    let note = Change::of_note("CHANGELOG.md", "", "Reap idle connections (#12)");
    let changes = [commit(1, fix, CODE), commit(2, &revert, CODE), note];
    let found = assessed(&question("Bugs", "Pool leaks sockets", "acme/pool#12"), &changes);
    assert_eq!(found.confidence, Confidence::Medium);
}

#[test]
fn the_diff_tells_a_fix_from_words_about_one() {
    let adding =
        |path: &str, line: &str| format!("diff --git a/{path} b/{path}\n@@ -0,0 +1 @@\n+{line}\n");
    for (message, patch, wanted) in [
        ("Explain it\n\nCloses #12", adding("README.md", "It leaks."), Confidence::Medium),
        ("Reap", adding("changelog/12.bugfix.rst", "Reaped.") + CODE, Confidence::High),
        ("Reap", adding("changelog/12.doc.rst", "Explained.") + CODE, Confidence::Medium),
        ("Reap", adding("test/reap.js", "it('#12', reaps)") + CODE, Confidence::Medium),
    ] {
        let asked = question("Bugs", "Memory grows", "acme/pool#12");
        assert_eq!(assessed(&asked, &[commit(1, message, &patch)]).confidence, wanted, "{patch}");
    }
}

#[test]
fn without_a_link_a_new_test_leads_to_the_commit() {
    let test = "diff --git a/t/a.test.js b/t/a.test.js\n@@ -0,0 +1 @@\n+it('closes idleSockets on abort')\n";
    let changes = [
        commit(1, "Speed up the parser", CODE),
        commit(2, "Tidy the reaper", &format!("{test}{CODE}")),
        commit(3, "Release 1.2.0", CODE),
    ];
    let found = assessed(&question("Bugs", "An aborted call leaves an idle socket", "-"), &changes);
    assert_eq!(found.evidence.len(), 1);
    assert_eq!(found.evidence[0].commit, changes[1].commit);
    assert_ne!(found.confidence, Confidence::High);
}

#[test]
fn a_short_title_names_no_one_fault() {
    let changes = [commit(1, "Fix memory leak in the parser", CODE)];
    assert_eq!(
        assessed(&question("Bugs", "Memory leak", "-"), &changes).confidence,
        Confidence::Medium
    );
}

/// Each row is: fixed or not, the section, the title, the link, and a changelog with `\n` for line ends.
#[test]
fn of_model_labelled_release_notes_no_near_miss_is_high() {
    let mut fixes_found = 0;
    for row in include_str!("evidence_cases.tsv").lines().filter(|row| !row.starts_with('#')) {
        let [label, heading, title, link, changelog] = row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        let changelog = changelog.replace("\\n  ", " ");
        let (under, items) = changelog.split_once("- ").or(changelog.split_once("* ")).unwrap();
        let under = under.replace("\\n", "");
        let notes: Vec<Change> =
            items.split("\\n- ").map(|item| Change::of_note("log", &under, item)).collect();
        let is_high =
            assessed(&question(heading, title, link), &notes).confidence == Confidence::High;
        assert!(label == "fixed" || !is_high, "a false high: {row}");
        fixes_found += usize::from(is_high);
    }
    assert_eq!(fixes_found, 11);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(12), failure_persistence: None, ..Config::with_cases(300) })]

    #[test]
    fn no_text_panics_and_none_is_high_without_the_number(
        text in "(#|!|1|3|fix |/issues/|https://|a/b|é|\\. |\\(|\\)|\"|\n|`|diff --git |@@|\\+|Revert ){0,30}",
    ) {
        let changes = [commit(1, &text, &text), Change::of_note("log", &text, &text)];
        prop_assert_ne!(assessed(&question("Bugs", "Pool leaks sockets", "#2"), &changes).confidence, Confidence::High);
        assessed(&question("Bugs", "Pool leaks sockets", "#1"), &changes);
    }
}
