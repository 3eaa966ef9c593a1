//! The two heavy commands, beside the git commands that do the same work.

use std::fs;
use std::process::Command;

use anyhow::Result;

use super::fixtures::{commit, source};
use super::{Bench, Figure, medians, ratio};
use crate::e2e::tools::git_with_subtree;
use crate::process;

pub(super) fn measure(bench: &Bench) -> Result<Vec<Figure>> {
    Ok(vec![
        pull(bench)?,
        analyze(bench, "all on both sides", 0..5000, 0..5000)?,
        analyze(bench, "100 on both sides", 0..2550, 2450..5000)?,
    ])
}

fn pull(bench: &Bench) -> Result<Figure> {
    let files = |count: usize, first: &'static str| {
        (0..count).map(move |number| source(number, first, "end"))
    };
    bench.repository(
        "lib",
        &(commit("old", None, 2, files(10_000, "old"))
            + &commit("main", Some("old"), 1, files(200, "new"))),
    )?;
    let registry =
        r#"[{"prefix": "vendor/lib", "remote": "lib", "branch": "main", "package": "lib"}]"#;
    let ours = bench.repository(
        "ours",
        &commit(
            "main",
            None,
            1,
            [(".claude/vendor-registry.json".to_owned(), registry.to_owned())].into_iter(),
        ),
    )?;
    let git = git_with_subtree()?;
    let subtree = |verb: &str, branch: &str| {
        let mut command = bench.command(&git, &ours);
        command.args(["subtree", verb, "--squash", "--prefix=vendor/lib", "lib", branch]);
        command
    };
    bench.git(&ours, "remote add lib ../lib")?;
    process::read(&mut subtree("add", "old"))?;
    fs::write(ours.join("UPSTREAM-lib.md"), super::fixtures::tracking_file("Bugs", 0..5))?;
    bench.git(&ours, "tag start")?;
    // Both use the same git.
    let path = std::env::join_paths(
        git.parent().into_iter().chain(["/usr/bin".as_ref(), "/bin".as_ref()]),
    )?;
    let afresh = |mut command: Command| {
        command.env("PATH", &path);
        bench.git(&ours, "reset --hard start").map(|_| command)
    };
    let [upkin, subtree] = medians(
        15,
        [&|| afresh(bench.upkin(&ours, "vendor pull")), &|| afresh(subtree("pull", "main"))],
    )?;
    Ok(ratio("`vendor pull`, 200 of 10,000 files, to `git subtree pull`", upkin, subtree, 1.0))
}

fn analyze(
    bench: &Bench,
    shape: &str,
    ours: std::ops::Range<usize>,
    theirs: std::ops::Range<usize>,
) -> Result<Figure> {
    let history = [
        commit("start", None, 2, (0..5000).map(|number| source(number, "start", "end"))),
        commit("main", Some("start"), 1, ours.map(|number| source(number, "ours", "end"))),
        commit("theirs", Some("start"), 1, theirs.map(|number| source(number, "start", "theirs"))),
    ];
    let fork = bench.repository(&shape.replace(' ', "-"), &history.concat())?;
    let merge_tree = || {
        let mut command = bench.command("git", &fork);
        command.args(["merge-tree", "--write-tree", "main", "theirs"]);
        Ok(command)
    };
    // Several processes share the cores, so single runs scatter widely.
    let [upkin, git] =
        medians(101, [&|| Ok(bench.upkin(&fork, "merge analyze theirs")), &merge_tree])?;
    Ok(ratio(
        &format!("`merge analyze`, 5,000 changed files, {shape}, to `git merge-tree`"),
        upkin,
        git,
        3.0,
    ))
}
