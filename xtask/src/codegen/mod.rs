//! Renders the spec into every generated file, and writes or checks them.

mod docs;
mod manifest;
mod skill;
#[cfg(test)]
mod tests;
mod verify;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use similar::TextDiff;
use upkin::spec::{self, Skill, Thresholds};

/// Paths from the project's root, and their text.
type Files = BTreeMap<String, String>;

/// Nothing but generated files may stand in these.
const OWNED_FOLDERS: &[&str] = &["plugin/.claude-plugin", "plugin/hooks", "plugin/skills"];
const NOTICE: &str = "Generated from src/spec by `cargo xtask gen`. Do not edit.";

pub(crate) fn run(check: bool) -> Result<()> {
    sync(crate::root(), &render(&spec::skills(), &Thresholds::default())?, check)
}

fn render(skills: &[Skill], thresholds: &Thresholds) -> Result<Files> {
    let mut files = Files::new();
    files.insert("plugin/.claude-plugin/plugin.json".into(), manifest::plugin());
    files.insert("plugin/hooks/hooks.json".into(), manifest::hooks());
    for skill in skills {
        files.append(&mut skill::render(skill, thresholds)?);
    }
    verify::links(&files)?;
    files.insert("src/bin/upkin/plugin_text.rs".into(), manifest::embedding(&files));
    files.insert("docs/formats.md".into(), docs::formats(skills, thresholds)?);
    files.insert("docs/commands.md".into(), docs::commands());
    Ok(files)
}

/// Makes the disk hold exactly `files`, or with `check`, fails if it does not.
fn sync(root: &Path, files: &Files, check: bool) -> Result<()> {
    let mut complaints = String::new();
    for (path, wanted) in files {
        let found = fs::read_to_string(root.join(path)).ok();
        match found {
            Some(found) if found == *wanted => {}
            Some(found) if check => {
                complaints += &TextDiff::from_lines(&found, wanted)
                    .unified_diff()
                    .header(path, "generated")
                    .to_string();
            }
            None if check => complaints += &format!("missing: {path}\n"),
            _ => {
                fs::create_dir_all(root.join(path).parent().unwrap_or(root))?;
                fs::write(root.join(path), wanted)?;
                eprintln!("wrote {path}");
            }
        }
    }
    for path in OWNED_FOLDERS
        .iter()
        .flat_map(|folder| files_under(root, folder))
        .filter(|path| !files.contains_key(path))
    {
        if check {
            complaints += &format!("stray: {path}\n");
        } else {
            fs::remove_file(root.join(&path))?;
            eprintln!("removed {path}");
        }
    }
    ensure!(
        complaints.is_empty(),
        "generated files are out of date\n{complaints}hint: run `cargo xtask gen`"
    );
    Ok(())
}

/// Paths from `root`.
pub(crate) fn files_under(root: &Path, path: &str) -> Vec<String> {
    match fs::read_dir(root.join(path)) {
        Ok(children) => children
            .flatten()
            .flat_map(|child| files_under(root, &format!("{path}/{}", child.file_name().display())))
            .collect(),
        Err(_) if root.join(path).exists() => vec![path.to_owned()],
        Err(_) => Vec::new(),
    }
}
