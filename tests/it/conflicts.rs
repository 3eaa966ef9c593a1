//! Tracking files that two branches changed.

use crate::support::Repo;

const FILE: &str = "UPSTREAM-kite.md";
const FIELDS: &str = "  Ownership: upstream · Workaround: none";

fn entry(title: &str) -> String {
    format!("- **{title}** (2026-08-01) — About {title}.\n{FIELDS}")
}

fn file(titles: &[&str]) -> String {
    let entries: Vec<String> = titles.iter().map(|title| entry(title)).collect();
    let bugs = if titles.is_empty() { "_No entries yet._".into() } else { entries.join("\n\n") };
    format!("## Feature Requests\n\n_No entries yet._\n\n## Bugs\n\n{bugs}\n")
}

/// `main` and `other`, with `main` checked out. An empty text is no file.
fn branches(base: &str, ours: &str, theirs: &str) -> Repo {
    let repo = Repo::new();
    let commit = |text: &str| {
        repo.write(FILE, text);
        if text.is_empty() {
            std::fs::remove_file(repo.path(FILE)).unwrap();
        }
        repo.commit("edit");
    };
    commit(base);
    repo.git(&["checkout", "-b", "other"]);
    commit(theirs);
    repo.git(&["checkout", "main"]);
    commit(ours);
    repo
}

#[track_caller]
fn collide(repo: &Repo, args: &[&str]) {
    repo.command("git").args(args).assert().failure();
    assert_ne!(repo.git(&["ls-files", "--unmerged"]), "");
}

#[track_caller]
fn conflicted(base: &str, ours: &str, theirs: &str) -> Repo {
    let repo = branches(base, ours, theirs);
    collide(&repo, &["merge", "other"]);
    repo
}

#[track_caller]
fn assert_merges(base: &str, ours: &str, theirs: &str, wanted: &str) {
    let repo = conflicted(base, ours, theirs);
    let said = repo.upkin("check --fix").stdout;
    assert_eq!(repo.read(FILE), wanted, "{said}");
    assert!(said.contains("merged by entries; run `git add UPSTREAM-kite.md`"), "{said}");
    assert_ne!(repo.git(&["ls-files", "--unmerged"]), "");
}

fn both_logged() -> Repo {
    branches(&file(&["A"]), &file(&["A", "B"]), &file(&["A", "C"]))
}

#[test]
fn what_each_side_logged_or_resolved_holds() {
    assert_merges(&file(&["A"]), &file(&[]), &file(&["A", "C"]), &file(&["C"]));
    assert_merges(&file(&["A"]), "", &file(&["A", "C"]), &file(&["C"]));
    assert_merges("", &file(&["B"]), &file(&["C"]), &file(&["B", "C"]));
    assert_merges(&file(&[]), &file(&["B"]), &file(&["B", "C"]), &file(&["B", "C"]));
    assert_merges(&file(&["A", "B"]), &file(&["A"]), &file(&["B"]), &file(&[]));
    let later = file(&["B"]).replace("08-01", "08-02");
    assert_merges(&file(&[]), &later, &file(&["B"]), &file(&["B"]));

    let [base, ours, theirs, wanted] = [&["A"][..], &["A", "B"], &["A", "C"], &["A", "B", "C"]]
        .map(|titles| format!("\u{feff}{}", file(titles).replace('\n', "\r\n")));
    assert_merges(&base, &ours, &theirs, &wanted);
}

#[test]
fn a_file_that_the_merge_empties_goes_if_a_side_deleted_it() {
    let repo = conflicted(&file(&["A", "B"]), "", &file(&["B"]));
    assert!(repo.upkin("list").stderr.contains("upkin check --fix"));
    assert_eq!(repo.upkin("check").code, 1);
    repo.upkin("check --fix").ok();
    assert!(!repo.has(FILE));
}

#[test]
fn changes_to_different_parts_of_an_entry_merge() {
    let base = file(&["A"]);
    let theirs = base.replace("none", "full");
    for (old, new) in [("upstream", "us"), ("About A.", "Reworded."), ("**A**", "**Z**")] {
        assert_merges(&base, &base.replace(old, new), &theirs, &theirs.replace(old, new));
    }
    let base = file(&["A", "B"]);
    let set = |text: &str| text.replace(&entry("B"), &entry("B").replace("none", "full"));
    let moved = file(&["A"]).replace("_No entries yet._", &entry("B"));
    assert_merges(&base, &moved, &set(&base), &set(&moved));
}

#[test]
fn reviews_and_prose_are_kept() {
    let base = file(&["A"]);
    let review =
        |day: u8| format!("\n### Review — 2026-08-0{day} (Sprint 1)\n\n- **Themes:** None.\n");
    let ours = format!("{base}\n## Trend Reviews\n{}", review(1));
    let notes = "\n## Notes\n\nSee [the list].\n\n[the list]: list.md\n";
    let theirs = format!("Intro.\n\n{base}\n## Trend Reviews\n{}{notes}", review(2));
    assert_merges(&base, &ours, &theirs, &format!("Intro.\n\n{ours}{}{notes}", review(2)));
}

#[test]
fn every_way_into_a_conflict_and_every_style_is_merged() {
    let ways =
        [("merge", "zdiff3"), ("rebase", "diff3"), ("cherry-pick", "merge"), ("stash", "merge")];
    for (way, style) in ways {
        let repo = both_logged();
        repo.git(&["config", "merge.conflictStyle", style]);
        if way == "stash" {
            repo.git(&["checkout", "main~"]);
            repo.write(FILE, file(&["A", "C"])).git(&["stash"]);
            repo.git(&["checkout", "main"]);
        }
        collide(&repo, &[way, if way == "stash" { "pop" } else { "other" }]);
        let before = repo.read(FILE);
        assert!(repo.upkin("check --fix --dry-run").stdout.contains("-======="), "{way}");
        assert_eq!(repo.read(FILE), before);
        repo.upkin("check --fix").ok();
        let order = if way == "rebase" { ["A", "C", "B"] } else { ["A", "B", "C"] };
        assert_eq!(repo.read(FILE), file(&order), "{way}");
    }
}

#[test]
fn a_clash_stays_in_markers_around_its_entry() {
    let theirs = file(&["A", "C"]).replacen("none", "full", 1);
    let repo = conflicted(&file(&["A"]), &file(&["B"]), &theirs);
    let clash =
        format!("<<<<<<< ours\n=======\n{}\n>>>>>>> theirs", entry("A").replace("none", "full"));
    for _ in 0..2 {
        let run = repo.upkin("check --fix");
        assert_eq!(run.code, 1);
        assert!(run.stdout.contains("what both sides changed"), "{}", run.stdout);
        assert_eq!(repo.read(FILE), file(&["A", "B", "C"]).replace(&entry("A"), &clash));
    }
}

#[test]
fn edits_by_hand_are_not_overwritten() {
    let repo = both_logged();
    collide(&repo, &["merge", "other"]);
    for command in ["list", "show A", "status", "sprint", "draft A", "trend", "retro", "recheck"] {
        assert!(repo.upkin(command).stderr.contains("upkin check --fix"), "{command}");
    }
    let edited = repo.read(FILE).replace("About C.", "Typed by hand.");
    let run = repo.write(FILE, &edited).upkin("check --fix");
    assert!(run.stdout.contains("edited since git left it"), "{}", run.stdout);
    assert_eq!(repo.read(FILE), edited);
}

#[test]
fn fields_lost_by_keeping_both_sides_are_reported() {
    let repo = both_logged();
    collide(&repo, &["merge", "other"]);
    let marked = repo.read(FILE);
    let kept: String =
        marked.split_inclusive('\n').filter(|line| !line.starts_with(['<', '=', '>'])).collect();
    repo.write(FILE, kept);
    assert_eq!(repo.upkin("check").stdout.matches("lost its fields").count(), 1);
    repo.commit("merge");
    assert_eq!(repo.upkin("check").stdout.matches("lost its fields").count(), 1);
}
