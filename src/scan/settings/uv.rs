//! uv's overrides and constraints.

use super::file::File;
use super::scope::judgement;
use super::selector::Selector;
use crate::package::split_requirement;
use crate::package::tree::read_toml;
use crate::scan::Finding;
use crate::spec::{Ecosystem, FindingKind, Verdict};

pub(super) fn overrides(file: &File) -> Option<Vec<Finding>> {
    let root = read_toml(file.text)?;
    let uv = if file.name() == "uv.toml" { &root } else { &root["tool"]["uv"] };
    let scope = file.scope(Ecosystem::Python);
    let mut findings = Vec::new();
    for list in ["override-dependencies", "constraint-dependencies"] {
        for entry in uv[list].children() {
            let Some(requirement) = entry.text() else { continue };
            let (name, range) = split_requirement(requirement);
            let judged = if range.contains(';') {
                judgement(Verdict::Unknown, format!("its marker may be what keeps {name} out"))
            } else {
                scope.judge_forced(Selector::any(name), range)
            };
            let text = format!("{list}: {requirement}");
            let finding = file.finding(FindingKind::Override, entry.line, &text);
            findings.push(finding.about(Some(Ecosystem::Python), name).judged(judged));
        }
    }
    Some(findings)
}
