use super::sample::{id, linked, project, until};
use crate::support::{assert_has, column};

const FILE: &str = ".claude/scan-dismissed.jsonl";

#[test]
fn a_dismissed_finding_is_counted_and_passes_wherever_it_moves_in_its_file() {
    let repo = project();
    repo.write("b.js", until("0.9.0")).write("a.js", linked());
    let dismiss = format!("scan dismiss {} --reason", id(&repo, "b.js"));
    repo.upkin(&format!("{dismiss} 'Still needed' --dry-run")).ok();
    assert!(!repo.has(FILE));
    repo.upkin(&format!("{dismiss} 'Still needed'")).ok();
    repo.refuses(&format!("{dismiss} Other"), 1, "Still needed");
    repo.upkin(&format!("scan dismiss {}", id(&repo, "a.js"))).ok();
    let paths: Vec<String> = repo.read(FILE).lines().map(|line| line[..14].to_owned()).collect();
    assert_eq!(paths, [r#"{"path":"a.js""#, r#"{"path":"b.js""#]);

    repo.write("b.js", format!("start();\n\n{}", until("0.9.0")));
    let report = repo.upkin("scan --check").ok();
    assert!(report.contains("2 dismissed") && !report.contains("b.js"), "{report}");
    assert_has(&repo.upkin("scan --all").ok(), "Still needed");
    assert_eq!(column(&repo.json("scan")["dismissed"], "path"), ["a.js", "b.js"]);
    assert_eq!(repo.write("c.js", until("0.9.0")).upkin("scan --check").code, 1);
}

#[test]
fn a_broken_file_is_an_error_with_its_mend() {
    let repo = project();
    let id = id(repo.write("a.js", linked()), "a.js");
    repo.write(FILE, "\n<<<<<<< HEAD\n{}\n");
    repo.refuses("scan", 2, "keep the lines of both sides");
    repo.refuses(&format!("scan dismiss {id}"), 2, "scan-dismissed.jsonl:2");
    assert_eq!(repo.json(&format!("check {FILE}"))["errors"], 2);
}

#[test]
fn it_says_when_git_would_not_share_the_file() {
    let repo = project();
    repo.write("a.js", linked()).write(".gitignore", ".claude/\n");
    assert_has(&repo.upkin(&format!("scan dismiss {}", id(&repo, "a.js"))).ok(), "Git ignores");
}
