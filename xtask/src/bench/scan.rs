//! An offline scan against ripgrep's search for the same words, and against a tenth of the tree.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use upkin::spec::SCAN_WORDS;

use super::scale::{LINEAR, peak_megabytes};
use super::{Bench, Figure, medians, ratio};
use crate::process;

const FILES_PER_WORKAROUND: usize = 100;
const PACKAGES: usize = 500;

pub(super) fn measure(bench: &Bench) -> Result<Vec<Figure>> {
    let small = tree(bench, 1000)?;
    let large = tree(bench, 10_000)?;
    let report: Value =
        serde_json::from_str(&process::read(&mut bench.upkin(&large, "--json scan"))?)?;
    let found = report["findings"].as_array().map_or(0, Vec::len);
    ensure!(found == 10_000 / FILES_PER_WORKAROUND, "the scan has {found} findings");

    let ripgrep = || {
        let mut command = bench.command("rg", &large);
        command.args(["--ignore-case", "--fixed-strings", "--line-number"]);
        for word in SCAN_WORDS {
            command.args(["--regexp", word]);
        }
        // Its output is thrown away, which would otherwise let it stop at the first match.
        command.args(["--count", "--stats", "."]);
        Ok(command)
    };
    let scan_small = || Ok(bench.upkin(&small, "scan"));
    let scan_large = || Ok(bench.upkin(&large, "scan"));
    let [few, many, searched] =
        medians(15, [&scan_small, &scan_large, &ripgrep]).context("this needs ripgrep on PATH")?;
    let mut figures = vec![
        ratio("`scan`, 10,000 files, to ripgrep", many, searched, 3.0),
        ratio("`scan`, 10,000 files to 1,000", many, few, LINEAR),
    ];
    if let Some((few, many)) =
        peak_megabytes(bench, &small, "scan").zip(peak_megabytes(bench, &large, "scan"))
    {
        figures.push(Figure {
            what: "`scan`, peak memory at 10,000 files to 1,000".to_owned(),
            value: many / few,
            unit: "×",
            limit: 10.0,
            detail: format!("{many:.1} MB against {few:.1} MB"),
        });
    }
    Ok(figures)
}

/// Files of about 5 KB. One in three has a comment with one of the words, but no workaround.
fn tree(bench: &Bench, files: usize) -> Result<PathBuf> {
    let root = bench.path().join(format!("tree{files}"));
    for number in 0..files {
        let folder = root.join(format!("src/part{}", number / 50));
        fs::create_dir_all(&folder)?;
        let mut text: String = (0..20).map(|index| function(number + index)).collect();
        if number % 3 == 0 {
            text += "// TODO: support more than one currency, and remove the rounding.\n";
        }
        if number % FILES_PER_WORKAROUND == 0 {
            let package = format!("package{}", number / FILES_PER_WORKAROUND % 20);
            text += &format!(
                "// Workaround for https://github.com/acme/{package}/issues/{}\n",
                number + 1
            );
        }
        fs::write(folder.join(format!("file{number}.js")), text)?;
    }
    let names = || (0..PACKAGES).map(|number| format!("package{number}"));
    let asked: serde_json::Map<_, _> = names().take(40).map(|name| (name, json!("^1"))).collect();
    let locked: serde_json::Map<_, _> = names()
        .map(|name| (format!("node_modules/{name}"), json!({ "version": "1.0.0" })))
        .collect();
    fs::write(
        root.join("package.json"),
        json!({ "private": true, "dependencies": asked }).to_string(),
    )?;
    fs::write(root.join("package-lock.json"), json!({ "packages": locked }).to_string())?;
    for line in ["init --quiet", "add --all", "-c gc.auto=0 commit --quiet --message Start"] {
        process::read(bench.command("git", &root).args(line.split(' ')))?;
    }
    Ok(root)
}

fn function(number: usize) -> String {
    format!(
        "/** Adds up the lines of order {number}. */\nexport function total{number}(order) {{\n  \
         // Prices are in cents.\n  const lines = order.lines.filter((line) => line.kind !== 'note')\n  \
         return lines.reduce((sum, line) => sum + line.price * line.count, 0)\n}}\n\n"
    )
}
