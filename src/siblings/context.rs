//! A bounded side-by-side of two projects, for the model to find patterns in.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::Path;

use serde::Serialize;

use crate::base::text::shorten;
use crate::ledger::FileName;
use crate::project::{Manifests, Project, registry};

const ROWS_PER_LIST: usize = 25;
const MAX_FILES_COMPARED: usize = 3000;
const MAX_COMPARED_BYTES: u64 = 1 << 20;
/// Only of use where there is no git to say what is ignored.
const SKIPPED_FOLDERS: &[&str] = &[".git", "node_modules", "target", ".venv"];
const MAX_FILES_WALKED: usize = 20_000;

type Files = BTreeSet<String>;
type Pattern = fn(&str) -> bool;

const FILE_TOPICS: &[(&str, Pattern)] = &[
    ("skills", |path| path.ends_with("/SKILL.md")),
    ("agents", |path| path.ends_with(".md") && path.split('/').any(|part| part == "agents")),
    ("hooks", |path| {
        path.starts_with("hooks/")
            || path.starts_with(".claude/hooks/")
            || path.ends_with("/hooks.json")
    }),
    ("ci", |path| {
        [".github/workflows/", ".gitlab-ci", ".circleci/", ".ci/", "Jenkinsfile"]
            .iter()
            .any(|lead| path.starts_with(lead))
    }),
    ("conventions", |path| {
        ["CLAUDE.md", "AGENTS.md", "CONTRIBUTING.md", "ARCHITECTURE.md", "README.md"]
            .contains(&path)
    }),
];

#[derive(Serialize)]
pub(crate) struct Comparison {
    pub(crate) topics: Vec<Topic>,
    pub(crate) identical: Rows,
    /// The most alike first, since those are the copies that have drifted.
    pub(crate) drifted: Rows,
}

#[derive(Serialize)]
pub(crate) struct Topic {
    pub(crate) topic: &'static str,
    pub(crate) different: Rows,
    pub(crate) both: Rows,
    pub(crate) only_ours: Rows,
    pub(crate) only_theirs: Rows,
}

#[derive(Serialize)]
pub(crate) struct Rows {
    pub(crate) total: usize,
    pub(crate) shown: Vec<String>,
}

impl FromIterator<String> for Rows {
    fn from_iter<I: IntoIterator<Item = String>>(rows: I) -> Self {
        let rows: Vec<String> = rows.into_iter().collect();
        Self {
            total: rows.len(),
            shown: rows.iter().take(ROWS_PER_LIST).map(|row| shorten(row, 140)).collect(),
        }
    }
}

impl Topic {
    fn of(topic: &'static str, [ours, theirs]: [BTreeMap<String, String>; 2]) -> Self {
        let row =
            |(name, value): (&String, &String)| format!("{name} {value}").trim_end().to_owned();
        let differing = ours.iter().filter_map(|(name, value)| {
            let other = theirs.get(name).filter(|other| *other != value)?;
            Some(format!("{name}: {} here, {} there", shorten(value, 50), shorten(other, 50)))
        });
        Self {
            topic,
            different: differing.collect(),
            both: ours
                .iter()
                .filter(|(name, value)| theirs.get(*name) == Some(value))
                .map(row)
                .collect(),
            only_ours: ours
                .iter()
                .filter(|(name, _)| !theirs.contains_key(*name))
                .map(row)
                .collect(),
            only_theirs: theirs
                .iter()
                .filter(|(name, _)| !ours.contains_key(*name))
                .map(row)
                .collect(),
        }
    }
}

pub(crate) fn compare(ours: &Project, theirs: &Project) -> Comparison {
    let projects = [ours, theirs];
    let files = projects.map(files);
    let scripts = |project: &Project| {
        project.manifests("").read.into_iter().flat_map(|manifest| manifest.scripts).collect()
    };
    let mut topics = vec![
        Topic::of("dependencies", projects.map(|project| dependencies(&project.workspace()))),
        Topic::of("scripts", projects.map(scripts)),
    ];
    for (topic, matches) in FILE_TOPICS {
        let matching = |files: &Files| {
            files
                .iter()
                .filter(|path| matches(path))
                .map(|path| (path.clone(), String::new()))
                .collect()
        };
        topics.push(Topic::of(topic, files.each_ref().map(matching)));
    }

    let (mut identical, mut drifted) = (Vec::new(), Vec::new());
    for path in files[0]
        .intersection(&files[1])
        .filter(|path| FileName::parse(path).is_none() && registry::of_path(path).is_none())
        .take(MAX_FILES_COMPARED)
    {
        match projects.map(|project| project.read(path, MAX_COMPARED_BYTES).ok().flatten()) {
            [Some(one), Some(other)] if one.lines().eq(other.lines()) => {
                identical.push(path.clone())
            }
            [Some(one), Some(other)] => drifted.push((likeness(&one, &other), path)),
            _ => {}
        }
    }
    drifted.sort_by_key(|(likeness, _)| std::cmp::Reverse(*likeness));
    let drifted =
        drifted.into_iter().map(|(likeness, path)| format!("{path} ({likeness}% alike)")).collect();
    Comparison { topics, identical: identical.into_iter().collect(), drifted }
}

fn dependencies(manifests: &Manifests) -> BTreeMap<String, String> {
    manifests.dependencies().into_iter().map(|(name, range)| (name.into(), range)).collect()
}

fn likeness(one: &str, other: &str) -> usize {
    let [one, other] = [one, other].map(|text| {
        text.split(['\n', ','])
            .map(str::trim)
            .filter(|piece| !piece.is_empty())
            .collect::<HashSet<_>>()
    });
    200 * one.intersection(&other).count() / (one.len() + other.len()).max(1)
}

/// What git would commit, so nothing private.
fn files(project: &Project) -> Files {
    match project
        .git()
        .args(["ls-files", "-z", "--cached", "--others", "--exclude-standard"])
        .records()
    {
        Ok(listed) if !listed.is_empty() => listed.into_iter().collect(),
        _ => {
            let mut files = Files::new();
            walk(&project.root, "", &mut files);
            files
        }
    }
}

fn walk(folder: &Path, prefix: &str, files: &mut Files) {
    for child in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = child.file_name().to_string_lossy().into_owned();
        match child.file_type() {
            _ if files.len() >= MAX_FILES_WALKED => return,
            Ok(kind) if kind.is_dir() && !SKIPPED_FOLDERS.contains(&name.as_str()) => {
                walk(&child.path(), &format!("{prefix}{name}/"), files)
            }
            Ok(kind) if kind.is_file() => drop(files.insert(format!("{prefix}{name}"))),
            _ => {}
        }
    }
}
