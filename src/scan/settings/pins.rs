//! Versions that a manifest rules out: one release, or all later ones for a reason that it gives.

use std::sync::LazyLock;

use regex::Regex;

use super::file::File;
use super::reason::blames;
use super::scope::{Judgement, Presence, judgement};
use super::selector::Selector;
use crate::base::text::pattern;
use crate::package::tree::{Node, read_toml, read_yaml};
use crate::package::{Range, Version};
use crate::scan::Finding;
use crate::spec::{Ecosystem, FindingKind, Verdict};

/// At the start of a line, of a string or of a tox setting's value.
static REQUIREMENT: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        r#"(?:^|["']|[:=] )\s*([A-Za-z][\w.-]*)(?:\[[\w, -]*\])?\s*"#,
        r#"((?:(?:[<>]=?|[=!~]=)\s*\d[\w.*+!]*\s*,?\s*)+)(?:$|["';\\])"#
    ))
});

/// What a requirement's marker and a script's code compare with versions.
const NO_PACKAGES: [&str; 5] = ["python", "python_version", "python_full_version", "sys", "len"];

pub(super) fn python(file: &File) -> Option<Vec<Finding>> {
    let mut findings = Vec::new();
    for (index, line) in file.lines.iter().enumerate() {
        let code = line.split('#').next().unwrap_or_default().trim();
        for found in REQUIREMENT.captures_iter(code) {
            if !NO_PACKAGES.contains(&&found[1]) {
                findings.extend(pin(
                    file,
                    Ecosystem::Python,
                    index + 1,
                    &found[1],
                    found[2].trim(),
                ));
            }
        }
    }
    if file.name() == "pyproject.toml" {
        let root = read_toml(file.text)?;
        let poetry = &root["tool"]["poetry"];
        for group in poetry["group"].children().iter().chain([poetry]) {
            findings.extend(table(file, Ecosystem::Python, &group["dependencies"]));
        }
    }
    Some(findings)
}

pub(super) fn cargo(file: &File) -> Option<Vec<Finding>> {
    let root = read_toml(file.text)?;
    let mut findings = Vec::new();
    for scope in root["target"].children().iter().chain([&root, &root["workspace"]]) {
        for group in scope.children().iter().filter(|group| group.key.ends_with("dependencies")) {
            findings.extend(table(file, Ecosystem::Cargo, group));
        }
    }
    Some(findings)
}

pub(super) fn catalogues(file: &File) -> Option<Vec<Finding>> {
    let root = read_yaml(file.text)?;
    let catalogues = root["catalogs"].children().iter().chain([&root["catalog"]]);
    Some(catalogues.flat_map(|catalogue| table(file, Ecosystem::Npm, catalogue)).collect())
}

pub(super) fn ruby(file: &File) -> Option<Vec<Finding>> {
    let mut findings = Vec::new();
    for (index, line) in file.lines.iter().enumerate() {
        let code = line.split('#').next().unwrap_or_default().trim();
        let mut quoted = code.split(['"', '\'']).skip(1).step_by(2);
        if (code.starts_with("gem ") || code.contains("_dependency"))
            && let Some(name) = quoted.next()
        {
            let is_clause = |text: &&str| text.starts_with(|c: char| !c.is_alphabetic());
            let clauses: Vec<&str> = quoted.take_while(is_clause).collect();
            findings.extend(pin(file, Ecosystem::Ruby, index + 1, name, &clauses.join(", ")));
        }
    }
    Some(findings)
}

fn table(file: &File, ecosystem: Ecosystem, requests: &Node) -> Vec<Finding> {
    let mut findings = Vec::new();
    for request in requests.children() {
        let name = request["package"].text().unwrap_or(&request.key);
        if let Some(range) = request.text().or(request["version"].text())
            && !NO_PACKAGES.contains(&name)
        {
            findings.extend(pin(file, ecosystem, request.line, name, range));
        }
    }
    findings
}

fn pin(file: &File, ecosystem: Ecosystem, line: usize, name: &str, range: &str) -> Option<Finding> {
    let clauses = || range.split(',').map(str::trim);
    let is_cap = |clause: &str| {
        let is_bare = clause.starts_with(|c: char| c.is_ascii_digit());
        clause.starts_with(['<', '='])
            || clause.contains('<')
            || is_bare && ecosystem != Ecosystem::Cargo
    };
    let excluded: Vec<&str> = clauses().filter_map(|clause| clause.strip_prefix("!=")).collect();
    let judged = if clauses().any(is_cap) && blames(&reason(file, line)) {
        judge_cap(file, ecosystem, name, range)
    } else if !excluded.is_empty() {
        judge_exclusions(ecosystem, range, &excluded)
    } else {
        return None;
    };
    let finding = file.finding(FindingKind::Pin, line, &format!("{name} {range}"));
    Some(finding.about(Some(ecosystem), name).judged(judged))
}

/// pip-compile's `# via` lists belong to the line above them.
fn reason(file: &File, line: usize) -> String {
    let comment = file.comment_at(line);
    if comment.starts_with("# via") { String::new() } else { comment }
}

fn judge_cap(file: &File, ecosystem: Ecosystem, name: &str, range: &str) -> Judgement {
    match file.scope(ecosystem).presence(Selector { name, range: Some(range) }) {
        Presence::Matched(versions) => {
            judgement(Verdict::Alive, format!("it holds {name} at {versions}"))
        }
        _ => judgement(Verdict::Unknown, "nothing here tells whether a later release would do"),
    }
}

fn judge_exclusions(ecosystem: Ecosystem, range: &str, excluded: &[&str]) -> Judgement {
    let is_below = |release: &str, floor: &Version| {
        let release = Range::parse(ecosystem, &format!("=={release}"));
        release.is_some_and(|release| release.ends_before(floor))
    };
    match Range::parse(ecosystem, range).and_then(|range| range.floor()) {
        Some(floor) if excluded.iter().all(|release| is_below(release, &floor)) => {
            let why = format!("the range starts at {}, after all that it excludes", floor.as_str());
            judgement(Verdict::Dead, why)
        }
        _ => judgement(Verdict::Alive, "the range would allow the release that it excludes"),
    }
}
