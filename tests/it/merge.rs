//! `merge`, in real repositories.

use serde_json::{Value, json};

use crate::support::{Repo, assert_has, column};

const PLAN: &str = "merge plan --principle 'Keep our brand'";

fn text(first: &str, last: &str) -> String {
    format!("{first}\n{}{last}\n", (0..18).map(|n| format!("line {n}\n")).collect::<String>())
}

/// A fork and its upstream, after `start` and then each side's change.
fn diverged(start: impl Fn(&Repo), ours: impl Fn(&Repo), theirs: impl Fn(&Repo)) -> (Repo, Repo) {
    let fork = Repo::folder();
    let upstream = fork.beside("upstream").init(&[]);
    start(upstream.write("f", text("start", "end")));
    upstream.commit("Start");
    fork.git(&["clone", "--origin=upstream", "../upstream", "."]);
    ours(fork.write("local only", "ours"));
    theirs(upstream.write("remote only", "theirs"));
    upstream.commit("Their change");
    fork.commit("Our change").git(&["fetch"]);
    (fork, upstream)
}

fn conflicting() -> (Repo, Repo) {
    diverged(
        |_| {},
        |ours| _ = ours.write("f", text("ours", "end")),
        |theirs| _ = theirs.write("f", text("theirs", "end")),
    )
}

fn files(repo: &Repo, revision: &str) -> Vec<String> {
    let listing = repo.git(&["ls-tree", "-r", "-z", revision]);
    listing
        .split_terminator('\0')
        .filter(|line| !line.ends_with(" only"))
        .map(str::to_owned)
        .collect()
}

fn todo(repo: &Repo) -> String {
    repo.json("merge status")["files"][0]["todo"].as_str().unwrap().to_owned()
}

fn snapshot(repo: &Repo) -> impl PartialEq + use<> {
    (
        repo.tree(),
        repo.git(&["for-each-ref"]),
        repo.git(&["status", "--branch", "--porcelain=v2"]),
        repo.has(".git/MERGE_HEAD"),
        repo.has("todos"),
    )
}

#[track_caller]
fn finish(fork: &Repo) {
    let parents = fork.git(&["rev-parse", "main", "upstream/main"]);
    fork.upkin("merge finish").ok();
    assert_eq!(fork.git(&["rev-parse", "main^1", "main^2"]), parents);
    assert_eq!(fork.git(&["branch", "--show-current"]), "main");
    assert_eq!(
        fork.git(&["status", "--porcelain", "--ignore-submodules"]).replace("?? todos/", ""),
        ""
    );
    assert!(fork.has("local only") && fork.has("remote only"));
}

#[test]
fn each_kind_of_conflict_is_named_and_either_side_can_be_taken_whole() {
    type Change = fn(&Repo);
    let ours: Change = |repo| _ = repo.write("f", text("ours", "end"));
    let theirs: Change = |repo| _ = repo.write("f", text("theirs", "end"));
    let delete: Change = |repo| _ = repo.git(&["rm", "f"]);
    let rename: Change =
        |repo| _ = (repo.git(&["mv", "f", "g"]), repo.write("g", text("start", "moved")));
    fn submodule(repo: &Repo, digit: &str) {
        std::fs::create_dir_all(repo.path("sub")).unwrap();
        repo.git(&[
            "update-index",
            "--add",
            "--cacheinfo",
            &format!("160000,{},sub", digit.repeat(40)),
        ]);
    }
    let mut cases: Vec<(&str, bool, Change, Change)> = vec![
        ("content", false, ours, theirs),
        ("content", true, ours, |repo| _ = repo.write("f", text("start", "theirs"))),
        ("identical", true, ours, ours),
        ("add/add", false, |repo| _ = repo.write("new", "a"), |repo| _ = repo.write("new", "b")),
        ("modify/delete", false, ours, delete),
        ("delete/modify", false, delete, theirs),
        ("edit/rename", true, ours, rename),
        ("rename/edit", true, rename, theirs),
        ("delete/rename", false, delete, rename),
        ("rename/rename", false, rename, |repo| _ = repo.git(&["mv", "f", "h"])),
        (
            "file/folder",
            false,
            |repo| _ = repo.write("new", "a"),
            |repo| _ = repo.write("new/inner", "b"),
        ),
        (
            "file/folder",
            false,
            |repo| _ = (repo.git(&["rm", "f"]), repo.write("f/inner", "a")),
            theirs,
        ),
        ("binary", false, |repo| _ = repo.write("f", [0, 1]), |repo| _ = repo.write("f", [0, 2])),
        ("submodule", false, |repo| submodule(repo, "2"), |repo| submodule(repo, "3")),
    ];
    #[cfg(unix)]
    cases.extend([
        (
            "mode",
            true,
            (|repo| {
                std::fs::set_permissions(
                    repo.path("f"),
                    std::os::unix::fs::PermissionsExt::from_mode(0o755),
                )
                .unwrap()
            }) as Change,
            theirs,
        ),
        (
            "add/add",
            false,
            |repo| _ = repo.write(":(top)*[a] \"é\"\n", "a"),
            |repo| _ = repo.write(":(top)*[a] \"é\"\n", "b"),
        ),
    ]);
    for (kind, clean, ours, theirs) in cases {
        for (decision, side) in [("keep-local", "main^1"), ("accept-remote", "main^2")] {
            println!("{kind}, {decision}");
            let (fork, _) = diverged(|repo| submodule(repo, "1"), ours, theirs);
            let analysis = fork.json("merge analyze");
            assert_eq!(
                (column(&analysis["local_only"], "path"), column(&analysis["remote_only"], "path")),
                (vec!["local only"], vec!["remote only"])
            );
            let [item] = &analysis["both_changed"].as_array().unwrap()[..] else {
                panic!("{analysis:#}")
            };
            assert_eq!((&item["conflict"], &item["clean"]), (&json!(kind), &json!(clean)));
            assert_eq!(
                (&item["local_commits"], &item["remote_commits"]),
                (&json!(["Our change"]), &json!(["Their change"]))
            );
            fork.upkin(PLAN).ok();
            fork.refuses("merge apply", 1, "0 of 1 decided");
            fork.upkin(&format!(
                "merge decide {} {decision}",
                shell_words::quote(item["path"].as_str().unwrap())
            ))
            .ok();
            fork.upkin("merge apply").ok();
            finish(&fork);
            assert_eq!(files(&fork, "main"), files(&fork, side));
        }
    }
}

#[test]
fn merging_an_edit_with_a_rename_leaves_one_file_and_a_deletion_can_stay() {
    let start = |repo: &Repo| _ = repo.write("old", "a");
    let ours = |repo: &Repo| _ = repo.write("f", text("ours", "end")).git(&["rm", "old"]);
    let (fork, _) =
        diverged(start, ours, |theirs| _ = theirs.write("old", "b").git(&["mv", "f", "g"]));
    fork.upkin(PLAN).ok();
    fork.refuses("merge decide g keep-deleted", 2, "neither side deleted");
    fork.upkin("merge decide g merge-both").ok();
    assert_has(&fork.upkin("merge decide old keep-deleted").ok(), "2 of 2 decided");
    fork.upkin("merge apply").ok();
    finish(&fork);
    assert!(!fork.has("f") && !fork.has("old") && fork.read("g") == text("ours", "end"));
}

#[test]
fn todos_continue_the_numbering_are_grouped_and_take_a_decision_by_hand() {
    let change = |word: &'static str| {
        move |repo: &Repo| {
            _ = ["skills/a/SKILL.md", "skills/a/refs/x.md", "Cargo.lock"]
                .map(|path| repo.write(path, format!("```\n## Decision\n{word}\n").repeat(500)))
        }
    };
    let (fork, _) = diverged(change("start"), change("keep-local"), change("accept-remote"));
    fork.write("todos/041-ready-p1-other.md", "").upkin(PLAN).ok();
    assert_eq!(
        column(&fork.json("merge status")["files"], "group"),
        ["./", "skills/a/", "skills/a/"]
    );
    let file = todo(&fork);
    assert_eq!(file, "todos/042-pending-p2-merge-cargo-lock.md");
    ["Keep our brand", "+keep-local", "+accept-remote", "regenerate it", "## Intent"]
        .iter()
        .for_each(|wanted| assert_has(&fork.read(&file), wanted));
    assert!(fork.read(&file).lines().count() < 300);
    assert_has(&fork.upkin("merge decide skills/a keep-local").ok(), "2 of 3 decided");
    assert!(fork.has("todos/043-ready-p2-merge-skills-a-skill-md.md"));
    fork.write(&file, (fork.read(&file) + "Accept remote, then rebuild.\n").replace('\n', "\r\n"));
    std::fs::remove_dir_all(fork.path(".git/upkin")).unwrap();
    assert_has(&fork.upkin("merge status").ok(), "3 of 3 decided");
    assert_eq!(fork.json("merge apply")["regenerate"][0]["path"], "Cargo.lock");
    fork.write("Cargo.lock", "regenerated");
    finish(&fork);
    assert_eq!(fork.git(&["show", "main:Cargo.lock"]), "regenerated");
}

#[test]
fn only_a_decision_whose_file_moved_goes_stale_and_its_notes_stay() {
    let change = |word: &'static str| move |repo: &Repo| _ = repo.write("f", word).write("g", word);
    let (fork, upstream) = diverged(change("start"), change("ours"), change("theirs"));
    fork.upkin(PLAN).ok();
    fork.upkin("merge decide . keep-local --note 'Our logo'").ok();
    upstream.write("f", "again").commit("Again");
    fork.upkin("merge analyze --fetch").ok();
    assert_eq!(column(&fork.json("merge status")["files"], "standing"), ["stale", "keep-local"]);
    fork.refuses("merge apply", 1, "stale: f");
    assert_eq!(column(&fork.json("merge plan")["files"], "standing"), ["undecided", "keep-local"]);
    ["Our logo", "+again"].iter().for_each(|wanted| assert_has(&fork.read(&todo(&fork)), wanted));
}

#[test]
fn finish_refuses_what_is_broken_or_lost() {
    let change = |word: &'static str| {
        move |repo: &Repo| {
            _ = repo
                .write("a.json", format!("\"{word}\""))
                .write("b.yml", word)
                .write("c.toml", format!("k = '{word}'"))
                .write("d.bin", format!("\0{word}"))
                .write("kept", word)
        }
    };
    let (fork, _) = diverged(change("start"), change("ours"), change("theirs"));
    fork.upkin(PLAN).ok();
    fork.upkin("merge decide . merge-both").ok();
    fork.upkin("merge decide kept keep-local").ok();
    assert_eq!(
        column(&fork.json("merge apply")["conflicts"], "path"),
        ["a.json", "b.yml", "c.toml", "d.bin"]
    );
    fork.refuses("merge finish", 1, "a.json: it has conflict markers");
    fork.refuses("merge finish", 1, "d.bin: its conflict is not resolved");
    for (path, content, fault) in [
        ("a.json", "{", "no longer parses"),
        ("b.yml", "a: [", "no longer parses"),
        ("c.toml", "k =", "no longer parses"),
        ("b.yml", "theirs", "nothing of the fork's change is left"),
        ("kept", "theirs", "no longer as keep-local left it"),
        ("local only", "", "the fork's own change"),
    ] {
        change("both")(&fork);
        fork.write("kept", "ours").write("local only", "ours").write(path, content).refuses(
            "merge finish",
            1,
            fault,
        );
    }
    fork.write("local only", "recounted")
        .write("stray", "")
        .upkin("merge finish --include 'local only'")
        .ok();
    assert_eq!(fork.git(&["status", "--porcelain"]), "?? stray\n?? todos/");
}

#[test]
fn a_second_merge_raises_only_new_conflicts_and_recalls_the_first() {
    let change =
        |word: &'static str| move |repo: &Repo| _ = repo.write("f", word).write("settled", word);
    let (fork, upstream) = diverged(change("start"), change("ours"), change("theirs"));
    for line in [PLAN, "merge decide . keep-local", "merge apply", "merge finish"] {
        fork.upkin(line).ok();
    }
    assert_has(&fork.upkin(PLAN).ok(), "Already up to date");
    upstream.write("f", "again").commit("Again");
    let analysis = fork.json("merge analyze --fetch");
    assert_eq!(
        (column(&analysis["both_changed"], "path"), column(&analysis["both_changed"], "previous")),
        (vec!["f"], vec!["keep-local"])
    );
    assert_eq!(
        (&analysis["last_merge"]["principle"], &analysis["warnings"]),
        (&json!("Keep our brand"), &json!([]))
    );
    assert_has(&fork.upkin(PLAN).ok(), "0 of 1 decided");
    fork.upkin("merge decide f accept-remote").ok();
    assert_eq!(fork.json("merge apply")["backup_branch"], "backup-local-changes-2");
    finish(&fork);
}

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
fn apply_changes_nothing_when_it_cannot_go_on() {
    let (fork, _) = conflicting();
    fork.upkin(PLAN).ok();
    fork.upkin("merge decide f keep-local").ok();
    let start = snapshot(&fork);
    assert_has(&fork.upkin("merge apply --dry-run").ok(), "+theirs");
    fork.write("f", "dirty").refuses("merge apply", 1, "uncommitted changes in f");
    fork.git(&["checkout", "f"]);
    fork.write(".git/info/exclude", "remote only").write("remote only", "mine").refuses(
        "merge apply",
        1,
        "in the merge's way",
    );
    std::fs::remove_file(fork.path("remote only")).unwrap();
    assert!(snapshot(&fork) == start);
}

#[test]
fn an_ignored_file_is_never_overwritten() {
    for (theirs, mine) in [
        ("build", "build/deep/notes"),
        ("build/deep/new", "build"),
        ("build/deep/new", "build/deep"),
    ] {
        let (fork, _) = diverged(|_| {}, |_| {}, |repo| _ = repo.write(theirs, "theirs"));
        fork.write(".git/info/exclude", "build").write(mine, "mine").upkin(PLAN).ok();
        fork.refuses("merge apply", 1, &format!("file {mine} is in the merge's way"));
    }
    let (fork, _) =
        diverged(|_| {}, |_| {}, |repo| _ = repo.write("build/new", "theirs").git(&["rm", "f"]));
    fork.write(".git/info/exclude", "build").write("build/beside", "mine").upkin(PLAN).ok();
    fork.upkin("merge apply").ok();
    assert_eq!(fork.read("build/beside"), "mine");
    fork.write("f", "written anew").refuses("merge abort", 1, "file f is in the merge's way");
}

#[test]
fn a_rename_of_case_alone_is_no_obstacle_where_case_does_not_count() {
    let (fork, _) = diverged(|_| {}, |_| {}, |repo| _ = repo.git(&["mv", "f", "F"]));
    fork.git(&["config", "core.ignoreCase", "true"]);
    // As such a file system shows it, under either name.
    fork.write("F", fork.read("f")).upkin(PLAN).ok();
    assert_has(&fork.upkin("merge apply --dry-run").ok(), "b/F");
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

#[test]
fn planning_again_keeps_notes_wherever_they_stand() {
    let (fork, upstream) = conflicting();
    fork.upkin(PLAN).ok();
    let file = todo(&fork);
    let noted = fork
        .read(&file)
        .replace("\n## ", "\nMy note.\n\n## ")
        .replace("changes\n\n", "changes\n\nMy note.\n\n");
    fork.write(&file, &noted);
    upstream.write("f", text("newer", "end")).commit("More");
    fork.git(&["fetch"]);
    fork.upkin("merge plan --principle Another").ok();
    let again = fork.read(&file);
    for kept in ["My note.", "```diff", "Commit: Their change"] {
        assert_eq!(again.matches(kept).count(), noted.matches(kept).count(), "{kept}\n{again}");
    }
    assert!(again.contains("+newer") && !again.contains("+theirs") && !again.contains("our brand"));
    std::fs::remove_file(fork.path(".git/upkin/merge.json")).unwrap();
    assert_eq!(fork.json("merge status")["principle"], "Another");
}

#[test]
fn a_decision_that_would_not_read_back_is_refused() {
    let (fork, _) = conflicting();
    fork.upkin(PLAN).ok();
    let file = todo(&fork);
    fork.write(&file, fork.read(&file).replace("## Intent\n", "## Intent\n\n```\n"));
    fork.refuses("merge decide f keep-local", 2, "unclosed code fence");
}

#[test]
fn a_path_is_read_from_the_current_folder_first() {
    let change =
        |word: &'static str| move |repo: &Repo| _ = repo.write("f", word).write("sub/f", word);
    let (fork, _) = diverged(change("start"), change("ours"), change("theirs"));
    fork.upkin(PLAN).ok();
    for (given, meant) in [("f", "sub/f"), (".", "sub/f"), ("sub/f", "sub/f"), ("../f", "f")] {
        assert_has(
            &fork.upkin(&format!("-C sub merge decide {given} keep-local")).ok(),
            &format!("keep-local: {meant}\n"),
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_are_not_utf8_get_a_todo_each() {
    use std::os::unix::ffi::OsStrExt;
    let change = |word: &'static str| {
        move |repo: &Repo| {
            for name in [b"caf\xe8", b"caf\xe9"] {
                std::fs::write(repo.root.join(std::ffi::OsStr::from_bytes(name)), word).unwrap();
            }
        }
    };
    let (fork, _) = diverged(change("start"), change("ours"), change("theirs"));
    assert_eq!(column(&fork.json(PLAN)["files"], "path"), [r"caf\xe8", r"caf\xe9"]);
    fork.upkin("merge decide . keep-local").ok();
    fork.upkin("merge apply").ok();
    finish(&fork);
}

/// With the conflict settled, and only `finish` left.
fn settled() -> Repo {
    let (fork, _) = conflicting();
    for step in [PLAN, "merge decide f merge-both", "merge apply"] {
        fork.upkin(step).ok();
    }
    fork.write("f", "both");
    fork
}

#[test]
fn a_branch_in_another_work_tree_is_not_moved() {
    let fork = settled();
    fork.git(&["worktree", "add", "../linked", "main"]);
    let start = snapshot(&fork);
    fork.refuses("merge finish", 1, "main is checked out in");
    fork.refuses("merge abort", 1, "main is checked out in");
    assert!(snapshot(&fork) == start);
}

#[test]
fn finish_names_the_files_that_it_leaves_out() {
    let fork = settled();
    fork.write("helper", "new").write("stray", "mine");
    assert_eq!(fork.json("merge finish --include helper")["untracked"], json!(["stray"]));
}

#[cfg(unix)]
#[test]
fn hooks_that_fail_leave_a_way_on() {
    let fork = settled();
    for (hook, script) in [("commit-msg", "grep -q ^chore: \"$1\""), ("post-checkout", "exit 2")] {
        let file = format!(".git/hooks/{hook}");
        let mode = std::os::unix::fs::PermissionsExt::from_mode(0o755);
        fork.write(&file, format!("#!/bin/sh\n{script}\n"));
        std::fs::set_permissions(fork.path(&file), mode).unwrap();
    }
    fork.refuses("merge finish", 2, "--subject");
    let aborted = fork.json("merge abort --keep-plan");
    fork.upkin("merge apply").ok();
    fork.write("f", fork.read(&format!("{}/edited/f", aborted["saved_in"].as_str().unwrap())));
    fork.upkin("merge finish --subject 'chore: merge'").ok();
    assert_eq!(fork.git(&["log", "-1", "--format=%s", "main"]), "chore: merge");
    assert_eq!(fork.git(&["show", "main:f"]), "both");
}

#[test]
fn upstream_goes_before_origin_with_its_own_default_branch() {
    let (fork, upstream) = conflicting();
    upstream.git(&["branch", "-m", "trunk"]);
    fork.git(&["remote", "remove", "upstream"]);
    fork.refuses("merge analyze", 2, "no upstream");
    fork.git(&["remote", "add", "origin", "."]);
    fork.git(&["remote", "add", "upstream", "../upstream"]);
    let analysis = fork.json("merge analyze");
    assert_eq!(
        [&analysis["upstream"], &analysis["ahead"], &analysis["behind"]],
        [&json!("upstream/trunk"), &json!(1), &json!(1)]
    );
    fork.refuses("merge analyze -- --output=x", 2, "names no commit");
}

#[test]
fn odd_histories_are_noticed_with_what_to_do() {
    let (fork, upstream) = diverged(|_| {}, |_| {}, |theirs| _ = theirs.write("f", "second"));
    fork.git(&["merge", "--squash", "upstream/main"]);
    let synced = fork.commit("Sync").git(&["rev-parse", "--short=7", "upstream/main"]);
    upstream.write("f", "third").commit("Third");
    assert_has(
        fork.json("merge analyze --fetch")["warnings"][0].as_str().unwrap(),
        &format!("git merge -s ours {synced}"),
    );
    fork.git(&["merge", "-s", "ours", "--no-edit", &synced]);
    assert_eq!(fork.json("merge analyze")["both_changed"], Value::Array(Vec::new()));

    fork.git(&["clone", "--depth=1", "--no-local", ".", "../shallow"]);
    let (shallow, copy) = (fork.beside("shallow"), fork.beside("copy").init(&[]));
    for (repo, cause) in [(&shallow, "--unshallow"), (copy.commit("Copy"), "unrelated histories")] {
        repo.git(&["remote", "add", "upstream", "../upstream"]);
        repo.refuses("merge analyze", 1, cause);
    }
}

#[test]
fn a_side_of_several_commits_counts_only_what_it_changed_in_the_end() {
    let (fork, _upstream) = diverged(
        |start| _ = start.write("restored", "a").write("rewritten", "a"),
        |ours| {
            ours.git(&["rm", "restored", "rewritten"]);
            ours.write("f", "tried").write("passing", "a").write("grown", "a").commit("Try");
            ours.git(&["rm", "passing"]);
            ours.write("f", text("start", "end")).write("grown", "ab");
            ours.write("restored", "a").write("rewritten", "b");
        },
        |theirs| _ = theirs.write("f", text("theirs", "end")),
    );
    let analysis = fork.json("merge analyze");
    assert_eq!(analysis["both_changed"], json!([]));
    assert_eq!(
        analysis["local_only"],
        json!([
            {"path": "grown", "change": "added"},
            {"path": "local only", "change": "added"},
            {"path": "rewritten", "change": "modified"},
        ])
    );
}
