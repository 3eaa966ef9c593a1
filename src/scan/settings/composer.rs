//! The patches that composer-patches applies, which may be files or URLs.

use super::file::File;
use super::selector::Selector;
use crate::package::tree::read_json;
use crate::scan::Finding;
use crate::spec::{Ecosystem, FindingKind};

pub(super) fn patches(file: &File) -> Option<Vec<Finding>> {
    let root = read_json(file.text)?;
    let scope = file.scope(Ecosystem::Composer);
    let mut findings = Vec::new();
    for package in root["extra"]["patches"].children().iter().chain(root["patches"].children()) {
        for patch in package.children() {
            let title = patch["description"].text().unwrap_or(&patch.key);
            let source = patch.text().or(patch["url"].text()).unwrap_or_default();
            let text = format!("patch {}: {title} {source}", package.key);
            let finding = file.finding(FindingKind::Patch, patch.line, &text);
            let judged = scope.judge(Selector::any(&package.key));
            findings.push(finding.about(Some(Ecosystem::Composer), &package.key).judged(judged));
        }
    }
    Some(findings)
}
