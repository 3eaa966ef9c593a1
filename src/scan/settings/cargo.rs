//! Cargo's `[patch]` and `[replace]`, and the lists of cargo-deny and cargo-audit.

use super::file::File;
use super::reason::holds_a_fork;
use super::scope::{Judgement, advisory, judgement};
use super::selector::Selector;
use crate::package::PackageName;
use crate::package::tree::{Node, read_toml};
use crate::scan::Finding;
use crate::spec::{Ecosystem, FindingKind, Verdict};

pub(super) fn patches(file: &File) -> Option<Vec<Finding>> {
    let root = read_toml(file.text)?;
    let tables = root["patch"].children().iter().chain([&root["replace"]]);
    let mut findings = Vec::new();
    for entry in tables.flat_map(Node::children) {
        // `[replace]` may have a source's URL and a `#` before the name.
        let key = entry.key.rsplit('#').next().unwrap_or(&entry.key);
        let name = entry["package"].text().unwrap_or(crate_spec(key).name);
        let path = entry["path"].text();
        let is_own = file.support.is_own(Ecosystem::Cargo, &PackageName::new(name));
        if is_own && path.is_some_and(|path| !holds_a_fork(path)) {
            continue;
        }
        let source = path.or(entry["git"].text()).unwrap_or("another source");
        let text = format!("patch {name}: {source}");
        let mut finding = file.finding(FindingKind::Patch, entry.line, &text);
        finding.end_line = entry.end_line();
        findings.push(finding.about(Some(Ecosystem::Cargo), name).judged(judge_patch(file, name)));
    }
    Some(findings)
}

fn judge_patch(file: &File, name: &str) -> Judgement {
    let judged = file.scope(Ecosystem::Cargo).judge(Selector::any(name));
    // The fork may only have fallen behind, while the fault is still there.
    if judged.0 == Verdict::Alive && is_unused(file, name) {
        return judgement(
            Verdict::Unknown,
            "Cargo.lock lists it as unused: its version does not fit",
        );
    }
    judged
}

fn is_unused(file: &File, name: &str) -> bool {
    let lock = file.other(file.folder(), "Cargo.lock").unwrap_or_default();
    let mut unused = lock.split("[[patch.unused]]").skip(1);
    unused.any(|entry| entry.trim_start().starts_with(&format!("name = \"{name}\"")))
}

pub(super) fn exemptions(file: &File) -> Option<Vec<Finding>> {
    let root = read_toml(file.text)?;
    let lists = [&root["advisories"]["ignore"], &root["bans"]["skip"], &root["bans"]["skip-tree"]];
    let mut findings = Vec::new();
    for list in lists {
        findings.extend(list.children().iter().filter_map(|it| exemption(file, &list.key, it)));
    }
    Some(findings)
}

fn exemption(file: &File, list: &str, entry: &Node) -> Option<Finding> {
    let named = [entry, &entry["id"], &entry["crate"], &entry["name"]];
    let subject = named.into_iter().find_map(Node::text)?;
    let version = entry["version"].text();
    let reason = entry["reason"].text().unwrap_or_default();
    let text = format!("{list}: {subject} {} {reason}", version.unwrap_or_default());
    let mut finding = file.finding(FindingKind::Ignore, entry.line, &text);
    finding.end_line = entry.end_line();
    if ["RUSTSEC-", "CVE-", "GHSA-"].iter().any(|prefix| subject.starts_with(prefix)) {
        return Some(finding.judged(advisory()));
    }
    let mut selector = crate_spec(subject);
    selector.range = selector.range.or(version);
    let judged = file.scope(Ecosystem::Cargo).judge(selector);
    Some(finding.about(Some(Ecosystem::Cargo), selector.name).judged(judged))
}

/// `name`, `name@1.2.3` or `name:<=1.2`.
fn crate_spec(text: &str) -> Selector<'_> {
    match text.split_once(['@', ':']) {
        Some((name, range)) => Selector { name, range: Some(range) },
        None => Selector::any(text),
    }
}
