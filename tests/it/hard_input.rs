//! Nothing is lost, no hook hangs, and one bad file never hides the others.

use std::process::Stdio;

use serde_json::json;

use crate::hooks::{POST_EDIT, SPRINT_END, context, nudge};
use crate::support::{Repo, Run, UPKIN, assert_has, column, section};

const BAD: &str = "UPSTREAM-bad.md";
const LOG: &str = "log bad --section bug --title New --body x";

#[track_caller]
fn assert_left_out(make: impl Fn(&Repo), cause: &str) {
    let repo = Repo::new();
    make(repo.write("UPSTREAM-good.md", section("Bugs", "Fine", 1, "")));
    let list = repo.upkin("--json list");
    assert_has(&list.stderr, cause);
    assert_eq!(column(&list.json()["entries"], "title"), ["Fine"]);
    for (line, code) in [("check", 1), ("status", 0), (LOG, 2)] {
        let run = repo.upkin(line);
        assert!(run.code == code && run.to_string().contains(cause), "{line}\n{run}");
    }
    assert_has(&nudge(&repo), "Fine");
    assert_has(&context(&repo, SPRINT_END, json!({ "prompt": "retro" })), cause);
    assert_has(&context(&repo, POST_EDIT, json!({ "tool_input": { "file_path": BAD } })), cause);
}

#[test]
fn what_cannot_be_read_is_named_and_left_out() {
    assert_left_out(|repo| _ = repo.write(BAD, "x".repeat((8 << 20) + 1)), "limit of 8 MiB");
    assert_left_out(
        |repo| _ = repo.write(BAD, format!("ok\n{}x", "> - ".repeat(50_000))),
        "line 2 nests more than",
    );
    assert_left_out(|repo| _ = repo.write(BAD, "text\0"), "NUL bytes");
    assert_left_out(|repo| _ = repo.write(BAD, b"\xff\xfe\0\0"), "UTF-32");
    assert_left_out(|repo| _ = repo.write(&format!("{BAD}/inner"), ""), "a folder");
}

#[cfg(unix)]
#[test]
fn a_pipe_is_not_opened_and_a_link_stays_inside() {
    use std::os::unix::fs::symlink;

    assert_left_out(|repo| _ = Run::of(repo.command("mkfifo").arg(BAD)).ok(), "a pipe");
    assert_left_out(
        |repo| {
            symlink(repo.beside("outside").write("secret.md", "").path("secret.md"), repo.path(BAD))
                .unwrap()
        },
        "leads out of the project",
    );
    assert_left_out(
        |repo| symlink(".git/config", repo.path(BAD)).unwrap(),
        "leads out of the project",
    );
    let repo = Repo::new();
    symlink("docs/real.md", repo.write("docs/real.md", "").path(BAD)).unwrap();
    repo.upkin(LOG).ok();
    assert!(repo.path(BAD).is_symlink() && repo.read("docs/real.md").contains("New"));
    symlink(&repo.beside("outside").root, repo.path(".claude")).unwrap();
    repo.refuses("sibling add kin", 2, "leads out of the project");
}

#[test]
fn a_registry_is_read_as_editors_save_it_or_the_cause_is_named() {
    const PATH: &str = ".claude/synergy-registry.json";
    let clean = "[\n  {\"name\": \"café\", \"file\": \"SYNERGY-a.md\"}\n]";
    let utf16: Vec<u8> =
        format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let legacy: Vec<u8> = clean.chars().map(|c| c as u8).collect();
    let repo = Repo::new();
    for saved in [
        format!("\u{feff}{clean}").into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        utf16,
        legacy,
    ] {
        repo.write(PATH, saved).upkin("sibling add other").ok();
        assert_eq!(column(&repo.json("sibling list")["siblings"], "name"), ["café", "other"]);
    }
    repo.write("UPSTREAM-good.md", section("Bugs", "Fine", 1, ""));
    for (typed, cause) in [
        (clean.replace("name", "Name"), "did you mean \"name\""),
        (clean.replace('}', "},"), "trailing comma"),
        (clean.replace('"', "“"), "straight double quotes"),
        (String::new(), "EOF"),
        ("[".repeat(100_000), "recursion limit"),
        (" ".repeat((1 << 20) + 1), "limit of 1 MiB"),
    ] {
        assert_has(&repo.write(PATH, typed).upkin("check").stdout, cause);
        assert_has(&repo.upkin("status").ok(), "Fine");
    }
}

#[test]
fn a_guessed_encoding_is_never_silent() {
    let repo = Repo::new();
    let list =
        repo.write(BAD, b"## Bugs\r\n\r\n- **Caf\xe9** (2026-01-01) \x97 x\r\n").upkin("list");
    assert!(list.stdout.contains("Café") && list.stderr.contains("Windows-1252"), "{list}");
    repo.refuses("log bad --section bug --title 日本 --body x", 2, "save the file as UTF-8");
}

#[test]
fn a_read_only_file_stays_as_it_is() {
    let repo = Repo::new();
    let mut permissions = repo.write(BAD, "").path(BAD).metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(repo.path(BAD), permissions).unwrap();
    repo.refuses(LOG, 2, "read-only");
}

/// A limit on file sizes stands in for both: it fails a write if its signal is ignored, and else kills the writer.
#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_in_mid_write_loses_nothing() {
    for (signal, code) in [("trap '' XFSZ;", 2), ("", -1)] {
        let repo = Repo::new();
        let before = repo.write(BAD, section("Bugs", "Old", 1, &"text ".repeat(5000))).tree();
        let run = Run::of(repo.command("sh").args([
            "-c",
            &format!("{signal} ulimit -c 0; ulimit -f 4; exec \"$0\" {LOG}"),
            UPKIN,
        ]));
        assert!(
            run.code == code && (code < 0 || run.stderr.contains("free some disk space")),
            "{run}"
        );
        assert!(repo.tree() == before);
        repo.upkin(LOG).ok();
        assert!(
            repo.path(".git")
                .read_dir()
                .unwrap()
                .flatten()
                .all(|child| !child.file_name().to_string_lossy().contains("upkin"))
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_differ_in_case_are_one_package() {
    let repo = Repo::new();
    repo.write("UPSTREAM-Bad.md", "").upkin(LOG).ok();
    assert!(!repo.has(BAD));
    assert_has(&repo.write(BAD, "").upkin("check").ok(), "only in case");
    repo.write("upstream-notes.md", "Prose.")
        .write("Upstream-c.md", section("Bugs", "Hidden", 1, ""));
    assert_eq!(repo.json("check")["errors"], 1);
    assert_has(&repo.upkin("status").ok(), "Upstream-c.md:1: its name's case hides its entries");
}

#[test]
fn a_closed_stdout_is_no_failure() {
    let repo = Repo::new();
    repo.write(BAD, section("Bugs", "Old", 1, ""));
    for (program, args) in [
        (UPKIN, &["list"][..]),
        (UPKIN, &["--json", "status"]),
        (UPKIN, &["completions", "bash"]),
        (crate::hooks::SESSION_START, &[]),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output =
            repo.process(program).args(args).stdin(Stdio::null()).stdout(writer).output().unwrap();
        assert!(
            output.status.success() && (output.stderr.is_empty() || args.is_empty()),
            "{args:?}: {output:?}"
        );
    }
}

#[test]
fn check_never_fails_because_time_passed() {
    let repo = Repo::new();
    repo.write(BAD, section("Bugs", "Old", 1, ""));
    for today in ["2001-01-01", "2099-01-01"] {
        Run::of(repo.command(UPKIN).args(["check", "--strict"]).env("UPKIN_TODAY", today)).ok();
    }
}

const DOCUMENTS: [(&str, &str); 8] = [
    ("UPSTREAM-SYNC.md", "# UPSTREAM-SYNC\n\n## Open issues\n\n- **Tags** — fetch them first.\n"),
    ("UPSTREAM-README.md", "# Oar\n\n## Bugs\n\n- **Mail** us.\n\n## Feature requests\n\nToo.\n"),
    ("UPSTREAM-CHANGELOG.md", "# Changes\n\n- **1.1** (2026-02-30) — Faster.\n\n## Bugs\n\nFew.\n"),
    ("UPSTREAM-LICENSE.md", "Anyone may use this.\n"),
    ("UPSTREAM-notes.md", "# Upstream notes\n\n## Review 2026-01-01\n\n<<<<<<< ours\n"),
    ("UPSTREAM-ISSUES.md", "# Found\n\n## Open\n\n### It leaks\n\nSeen on 2026-01-01.\n"),
    ("UPSTREAM-HOWTO.md", "# How\n\n```\n## Bugs\n\n- **Title** (2026-01-01) — Text.\n```\n"),
    ("SYNERGY-MAP.md", "# Teams\n\n## Divergences\n\n- **Hours**: they start late.\n"),
];

#[test]
fn a_document_that_is_only_named_like_a_tracking_file_is_left_alone() {
    let repo = Repo::new();
    for (name, text) in DOCUMENTS {
        repo.write(name, text);
        assert_eq!(context(&repo, POST_EDIT, json!({ "tool_input": { "file_path": name } })), "");
    }
    repo.write("RETRO-3.md", "").commit("documents");
    assert_eq!(nudge(&repo), "");
    assert_eq!(context(&repo, SPRINT_END, json!({ "prompt": "retro" })), "");
    assert_eq!(repo.json("status")["files"], json!([]));
    assert_eq!(repo.json("retro")["logged"], json!([]));
    repo.refuses("log sync --section bug --title T --body x", 2, "an ordinary document");
    repo.upkin(LOG).ok();
    repo.upkin("check --fix --strict").ok();
    repo.upkin("trend --record --themes None.").ok();
    assert_eq!(repo.git(&["status", "--short"]), format!("?? {BAD}"));
}

#[test]
fn a_document_at_the_top_does_not_hide_the_project_below() {
    let repo = Repo::new();
    repo.write(DOCUMENTS[0].0, DOCUMENTS[0].1);
    repo.write("app/UPSTREAM-a.md", section("Bugs", "Crash", 1, ""));
    assert_eq!(column(&repo.json("-C app list")["entries"], "title"), ["Crash"]);
}

#[test]
fn an_emptied_or_broken_tracking_file_still_counts() {
    let repo = Repo::new();
    let entry = "- **Crash** (2026-01-01) — Text.\n";
    for text in [
        "# UPSTREAM: bad\n".to_owned(),
        "# Friction\n\n## Bugs\n\n*No entries yet.*\n".to_owned(),
        "## Bugs\n\n- **Undated** — Text.\n".to_owned(),
        format!("# Friction\n\n## Bgus\n\n{entry}"),
        format!("# Friction\n\n## Bugs\n\n```\n\n{entry}"),
        format!("# UPSTREAM: bad\n\n## Faults\n\n{entry}"),
    ] {
        let status = repo.write(BAD, &text).json("status");
        assert_eq!(column(&status["files"], "file"), [BAD], "{text}");
    }
    repo.write(BAD, format!("## Faults\n\n{entry}"));
    let edit = json!({ "file_path": BAD, "old_string": "Bugs", "new_string": "Faults" });
    assert_has(&context(&repo, POST_EDIT, json!({ "tool_input": edit })), "no longer reads");
}
