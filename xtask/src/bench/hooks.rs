//! The hooks against an empty process.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::{Value, json};
use upkin::spec::Hook;

use super::fixtures::{commit, tracking_file};
use super::{Bench, Figure, medians, ratio};
use crate::{build, process, sizes};

const ROUNDS: usize = 500;

pub(super) fn measure(bench: &Bench) -> Result<Vec<Figure>> {
    let empty = bench.path().join("empty");
    fs::write(empty.with_extension("rs"), "fn main() {}")?;
    process::read(
        Command::new("rustc")
            .args(["-O", "-Cpanic=abort", "-Cstrip=symbols", "-o"])
            .arg(&empty)
            .arg(empty.with_extension("rs")),
    )?;

    // Dormant, which is the case in which the hook has to read everything.
    let project = |name: &str, old_commits: u64, files: usize| {
        let history: String = (0..old_commits + 3)
            .map(|number| {
                commit("main", None, if number < old_commits { 400 } else { 1 }, std::iter::empty())
            })
            .collect();
        let folder = bench.repository(name, &history)?;
        (0..files).try_for_each(|number| {
            fs::write(
                folder.join(format!("UPSTREAM-package{number}.md")),
                tracking_file("Bugs", 0..20),
            )
        })?;
        anyhow::Ok(folder)
    };
    let (tracked, bare, deep, locked) = (
        project("tracked", 200, 15)?,
        project("bare", 200, 0)?,
        project("deep", 100_000, 15)?,
        project("locked", 200, 15)?,
    );
    let package = |number: usize| {
        (
            format!("node_modules/package{number}"),
            json!({ "version": "1.0.0", "integrity": "x".repeat(200) }),
        )
    };
    fs::write(
        locked.join("package-lock.json"),
        json!({ "packages": (0..20_000).map(package).collect::<serde_json::Map<_, _>>() })
            .to_string(),
    )?;
    let (edited, text) = (
        bench
            .repository("edited", &commit("main", None, 1, std::iter::empty()))?
            .join("UPSTREAM-a.md"),
        tracking_file("Bugs", 0..125),
    );
    fs::write(&edited, text.replacen("2026-03-28", "2026-02-30", 1))?;

    let inputs = std::cell::Cell::new(0);
    let case = |hook: Hook, folder: &Path, mut input: Value, speaks: bool| {
        input["cwd"] = json!(folder);
        let file: PathBuf = bench.path().join(format!("input{}", inputs.replace(inputs.get() + 1)));
        fs::write(&file, input.to_string())?;
        let folder = folder.to_owned();
        let command = move || {
            let mut command = bench.command(build::executable(hook.executable), &folder);
            command.env("CLAUDE_PLUGIN_DATA", bench.path().join("data")).stdin(File::open(&file)?);
            Ok(command)
        };
        ensure!(
            command()?.output()?.stdout.is_empty() != speaks,
            "{} does not do the work that is to be timed",
            hook.name
        );
        Ok(command)
    };
    let edit =
        json!({ "tool_input": { "file_path": edited }, "tool_response": { "originalFile": text } });
    let [empty, tracked, bare, deep, locked, edit, prompt] = medians(
        ROUNDS,
        [
            &|| Ok(bench.command(&empty, bench.path())),
            &case(Hook::SessionStart, &tracked, json!({}), true)?,
            &case(Hook::SessionStart, &bare, json!({}), false)?,
            &case(Hook::SessionStart, &deep, json!({}), true)?,
            &case(Hook::SessionStart, &locked, json!({}), true)?,
            &case(Hook::PostEdit, &bare, edit, true)?,
            &case(
                Hook::SprintEnd,
                &tracked,
                json!({ "prompt": "Fix the failing test in the parser" }),
                false,
            )?,
        ],
    )?;
    let mut figures = vec![
        ratio("Session start, 15 files of 120 KB, to an empty process", tracked, empty, 3.0),
        ratio("Session start, no tracking files", bare, empty, 1.5),
        ratio("Session start, 100,000 commits, to 200 commits", deep, tracked, 1.05),
        ratio("Session start, an unchanged 5 MB lock file, to none", locked, tracked, 1.2),
        ratio("Post-edit, a bad edit in a 50 KB file", edit, empty, 3.0),
        ratio("Sprint end, a prompt that is no trigger", prompt, empty, 1.5),
    ];
    for hook in Hook::all() {
        figures.push(Figure {
            what: format!("Size of `{}`", hook.executable),
            value: sizes::megabytes(hook)?,
            unit: " MB",
            limit: sizes::MAX_HOOK_MEGABYTES,
            detail: "no skill prose".to_owned(),
        });
    }
    Ok(figures)
}
