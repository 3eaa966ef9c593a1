//! `install` without `claude`. With it, see `cargo xtask e2e`.

use crate::support::{Repo, Run, UPKIN, assert_has};

#[test]
fn without_claude_it_installs_and_prints_the_remaining_commands() {
    let repo = Repo::folder();
    let printed =
        Run::of(repo.command(UPKIN).args(["install", "--to", "my data"]).env("PATH", "")).ok();
    assert_has(&printed, "claude plugin install upkin@upkin");
    let hooks = repo.read("my data/plugin/hooks/hooks.json");
    let commands: Vec<&str> = hooks
        .split("${CLAUDE_PLUGIN_ROOT}")
        .skip(1)
        .filter_map(|rest| rest.split('"').next())
        .collect();
    assert!(
        !commands.is_empty()
            && commands.iter().all(|path| repo.has(&format!("my data/plugin{path}")))
    );
}

#[test]
fn it_overwrites_nothing_that_it_did_not_write() {
    let repo = Repo::folder();
    repo.write("mine/plugin/hooks/hooks.json", "mine").refuses(
        "install --to mine --no-register",
        2,
        "was not installed by upkin",
    );
}

#[test]
fn uninstall_removes_only_what_was_installed() {
    let repo = Repo::folder();
    let before = repo.write("data/plugin/mine.txt", "mine").tree();
    repo.upkin("install --to data --no-register").ok();
    repo.upkin("uninstall --from data --no-unregister").ok();
    assert!(repo.tree() == before);
}

#[test]
fn doctor_names_a_broken_registry_and_a_missing_git() {
    let repo = Repo::folder();
    let run = Run::of(
        repo.write(".claude/vendor-registry.json", "[1]")
            .command(UPKIN)
            .arg("doctor")
            .env("PATH", ""),
    );
    assert_eq!(run.code, 1);
    for wanted in ["`claude` is not on PATH", "git: cannot run git", "vendor-registry.json:1"] {
        assert_has(&run.stdout, wanted);
    }
}

#[test]
fn completions_know_the_sections() {
    assert_has(&Repo::folder().upkin("completions bash").ok(), "extraction-candidate");
}
