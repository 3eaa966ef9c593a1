//! Overrides and exemptions of npm, pnpm, yarn and bun.

use super::file::File;
use super::scope::{Judgement, advisory, judgement};
use super::selector::{Selector, is_name};
use crate::package::Range;
use crate::package::tree::{Node, read_json, read_yaml};
use crate::scan::Finding;
use crate::spec::{Ecosystem, FindingKind, Verdict};

/// Values that only point at something of the project's own. A patch is found by its file.
const POINTERS: [&str; 7] = ["workspace:", "catalog:", "link:", "portal:", "file:", "$", "patch:"];

pub(super) fn manifest(file: &File) -> Option<Vec<Finding>> {
    let manifest = read_json(file.text)?;
    let mut findings = settings(file, &manifest);
    findings.extend(settings(file, &manifest["pnpm"]));
    Some(findings)
}

pub(super) fn workspace(file: &File) -> Option<Vec<Finding>> {
    Some(settings(file, &read_yaml(file.text)?))
}

fn settings(file: &File, table: &Node) -> Vec<Finding> {
    let mut findings = Vec::new();
    for setting in table.children() {
        match setting.key.as_str() {
            "overrides" | "resolutions" => overrides(file, setting, &[], &mut findings),
            "auditConfig" | "peerDependencyRules" => {
                for list in setting.children() {
                    findings.extend(list.children().iter().filter_map(|it| listed(file, list, it)));
                }
            }
            _ => findings
                .extend(setting.children().iter().filter_map(|it| listed(file, setting, it))),
        }
    }
    findings
}

fn overrides<'a>(file: &File, table: &'a Node, above: &[Selector<'a>], found: &mut Vec<Finding>) {
    for entry in table.children() {
        let mut chain = above.to_vec();
        if entry.key != "." {
            chain.extend(Selector::chain(&entry.key));
        }
        let Some(to) = entry.text() else {
            overrides(file, entry, &chain, found);
            continue;
        };
        let Some((target, parents)) = chain.split_last_mut() else { continue };
        let is_pointer = POINTERS.iter().any(|pointer| to.starts_with(pointer));
        if is_pointer || entry.key.starts_with("//") || !is_name(target.name) {
            continue;
        }
        let names: Vec<String> =
            parents.iter().chain([&*target]).map(Selector::to_string).collect();
        let text = format!("override {}: {to}", names.join(" > "));
        // npm matches a parent's range against what is asked for, not against what is locked.
        for parent in parents.iter_mut().take(above.len()) {
            parent.range = None;
        }
        let finding = file.finding(FindingKind::Override, entry.line, &text);
        let judged = judge_override(file, parents, *target, to);
        found.push(finding.about(Some(Ecosystem::Npm), target.name).judged(judged));
    }
}

fn judge_override(file: &File, parents: &[Selector], target: Selector, to: &str) -> Judgement {
    let scope = file.scope(Ecosystem::Npm);
    let mut of_parents = parents.iter().map(|parent| scope.judge(*parent));
    if let Some(dead) = of_parents.find(|(verdict, _)| *verdict == Verdict::Dead) {
        return dead;
    }
    let range = to.trim_start_matches("npm:");
    if to != "-" && Range::parse(Ecosystem::Npm, range).is_some() {
        return scope.judge_forced(target, range);
    }
    // The name is missing from the lock file just because the override works.
    let replacement = scope.judge(Selector::parse(range));
    if to.starts_with("npm:") && replacement.0 == Verdict::Alive {
        return replacement;
    }
    judgement(Verdict::Unknown, format!("it removes {}, or puts another in its place", target.name))
}

/// An entry of one of the lists that exempt or mend a package. `None` in any other list.
fn listed(file: &File, list: &Node, entry: &Node) -> Option<Finding> {
    let value = entry.text().unwrap_or_default();
    let text = format!("{}: {} {value}", list.key, entry.key);
    let exemption = || file.finding(FindingKind::Ignore, entry.line, &text);
    let (finding, selector) = match list.key.as_str() {
        "trustPolicyExclude" | "minimumReleaseAgeExclude" | "npmPreapprovedPackages" => {
            let selector = Selector::parse(value);
            // Without a version it is a standing policy.
            selector.range?;
            (exemption(), selector)
        }
        "allowedDeprecatedVersions" => {
            (exemption(), Selector { name: &entry.key, range: Some(value) })
        }
        "allowedVersions" => (exemption(), *Selector::chain(&entry.key).first()?),
        "allowAny" => (exemption(), Selector::any(value)),
        "packageExtensions" => {
            let mut finding = file.finding(FindingKind::Override, entry.line, &text);
            finding.end_line = entry.end_line();
            (finding, Selector::parse(&entry.key))
        }
        "ignoreMissing" => {
            let judged = judgement(Verdict::Unknown, "the lock file does not show who misses it");
            return Some(exemption().about(Some(Ecosystem::Npm), value).judged(judged));
        }
        "ignoreCves" | "ignoreGhsas" | "npmAuditIgnoreAdvisories" => {
            return Some(exemption().judged(advisory()));
        }
        _ => return None,
    };
    let judged = file.scope(Ecosystem::Npm).judge(selector);
    Some(finding.about(Some(Ecosystem::Npm), selector.name).judged(judged))
}
