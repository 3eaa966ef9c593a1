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
