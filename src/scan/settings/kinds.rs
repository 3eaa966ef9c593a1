//! Which files hold settings, and who reads each.

use super::file::File;
use super::{bots, cargo, composer, go, npm, patches, pins, uv};
use crate::project::Project;
use crate::scan::Finding;
use crate::scan::support::Support;

/// `None` for a file that is not well formed, or not of that kind after all.
type Reader = fn(&File) -> Option<Vec<Finding>>;

fn readers(path: &str) -> &'static [Reader] {
    let mut parts = path.rsplit('/');
    let name = parts.next().unwrap_or(path);
    match (parts.next().unwrap_or_default(), name) {
        (_, "package.json") => &[npm::manifest, bots::renovate_in_manifest],
        (_, "pnpm-workspace.yaml" | ".yarnrc.yml") => &[npm::workspace, pins::catalogues],
        (_, "Cargo.toml") => &[cargo::patches, pins::cargo],
        (".cargo", "config.toml") => &[cargo::patches],
        (_, "deny.toml" | ".deny.toml") | (".cargo", "audit.toml") => &[cargo::exemptions],
        (_, "go.mod") => &[go::directives],
        (_, "composer.json" | "composer.patches.json") => &[composer::patches],
        (_, "pyproject.toml" | "uv.toml") => &[uv::overrides, pins::python],
        (_, "tox.ini" | "tox.toml" | "setup.cfg" | "setup.py") => &[pins::python],
        (_, "renovate.json" | "renovate.json5" | "renovate.jsonc") => &[bots::renovate],
        (_, ".renovaterc" | ".renovaterc.json" | ".renovaterc.json5") => &[bots::renovate],
        (".github", "dependabot.yml" | "dependabot.yaml") => &[bots::dependabot],
        _ if name == "Gemfile" || name.ends_with(".gemspec") => &[pins::ruby],
        _ if name.ends_with(".patch") || name.ends_with(".diff") => &[patches::patch_file],
        _ if is_requirements(path) => &[pins::python],
        _ => &[],
    }
}

fn is_requirements(path: &str) -> bool {
    (path.ends_with(".txt") || path.ends_with(".in"))
        && (path.contains("requirements") || path.contains("constraints"))
}

pub(in crate::scan) fn is_settings_file(path: &str) -> bool {
    !readers(path).is_empty()
}

/// In the order of their lines, and judged by the lock files.
pub(in crate::scan) fn findings(
    project: &Project,
    support: &Support,
    path: &str,
    text: &str,
) -> Vec<Finding> {
    let file = File::new(project, support, path, text);
    let mut findings: Vec<Finding> = Vec::new();
    for read in readers(path) {
        let mut found = read(&file).unwrap_or_default();
        // An override that looks like a pin too is one finding.
        found.retain(|new| findings.iter().all(|earlier| earlier.line != new.line));
        findings.extend(found);
    }
    findings.sort_by_key(|finding| finding.line);
    findings
}
