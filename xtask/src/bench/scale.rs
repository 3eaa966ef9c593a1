//! Reports on 10,000 entries against 1,000. Linear growth is a ratio of ten at most.

use std::fs;

use anyhow::Result;

use super::fixtures::tracking_file;
use super::{Bench, Figure, medians, ratio};

/// Ten, with room for caches that the larger input outgrows.
pub(super) const LINEAR: f64 = 13.0;

pub(super) fn measure(bench: &Bench) -> Result<Vec<Figure>> {
    let project = |entries: usize, file: &str, heading: &str| {
        let folder = bench.path().join(format!("{entries}-{heading}"));
        // Half of the sibling's entries pair with ours.
        for (name, file, first) in [("ours", file, 0), ("kin", "SYNERGY-ours.md", entries / 2)] {
            fs::create_dir_all(folder.join(name))?;
            fs::write(
                folder.join(name).join(file),
                tracking_file(heading, first..first + entries),
            )?;
        }
        anyhow::Ok(folder.join("ours"))
    };
    let mut figures = Vec::new();
    for (line, file, heading) in [
        ("status", "UPSTREAM-a.md", "Bugs"),
        ("check", "UPSTREAM-a.md", "Bugs"),
        ("sibling reconcile", "SYNERGY-kin.md", "Shared Patterns"),
    ] {
        let (small, large) = (project(1000, file, heading)?, project(10_000, file, heading)?);
        let [few, many] =
            medians(15, [&|| Ok(bench.upkin(&small, line)), &|| Ok(bench.upkin(&large, line))])?;
        figures.push(ratio(&format!("`{line}`, 10,000 entries to 1,000"), many, few, LINEAR));
        if heading == "Bugs" {
            figures.extend(peak_megabytes(bench, &large, line).map(|value| Figure {
                what: format!("`{line}`, peak memory at 10,000 entries"),
                value,
                unit: " MB",
                limit: 50.0,
                detail: "one file of 4 MB".to_owned(),
            }));
        }
    }
    Ok(figures)
}

/// By GNU time; `None` where that is not installed.
pub(super) fn peak_megabytes(bench: &Bench, folder: &std::path::Path, line: &str) -> Option<f64> {
    let upkin = bench.upkin(folder, line);
    let output = bench
        .command("time", folder)
        .args(["-f", "%M"])
        .arg(upkin.get_program())
        .args(upkin.get_args())
        .output();
    let kibibytes = output
        .ok()
        .and_then(|output| String::from_utf8_lossy(&output.stderr).trim().parse::<f64>().ok());
    if kibibytes.is_none() {
        eprintln!("memory is not measured without GNU time");
    }
    Some(kibibytes? * 1024.0 / 1e6)
}
