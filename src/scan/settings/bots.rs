//! The updates that Renovate and Dependabot are told to leave out.

use super::file::File;
use super::reason::{blames, is_routine};
use super::scope::{Judgement, Scope, judgement};
use super::selector::{Selector, is_name};
use crate::base::text::join;
use crate::package::PackageName;
use crate::package::tree::{Node, read_json, read_yaml};
use crate::scan::Finding;
use crate::spec::{Ecosystem, FindingKind, Verdict};

/// These follow what the project supports, and no fault.
const TOOLCHAINS: [&str; 11] =
    ["node", "@types/node", "npm", "pnpm", "yarn", "python", "go", "golang", "rust", "ruby", "php"];

const NAME_LISTS: [&str; 3] = ["matchPackageNames", "matchDepNames", "packageNames"];

pub(super) fn renovate(file: &File) -> Option<Vec<Finding>> {
    Some(renovate_rules(file, &read_json(file.text)?))
}

pub(super) fn renovate_in_manifest(file: &File) -> Option<Vec<Finding>> {
    Some(renovate_rules(file, &read_json(file.text)?["renovate"]))
}

fn renovate_rules(file: &File, config: &Node) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut comment = String::new();
    for entry in config["ignoreDeps"].children() {
        // A comment heads the names below it, up to the next.
        let own = file.comment_at(entry.line);
        if !own.is_empty() {
            comment = own;
        }
        if !is_routine(&comment) {
            findings.extend(held_back(file, entry, "ignoreDeps"));
        }
    }
    for rule in config["packageRules"].children() {
        let effect = match rule["allowedVersions"].text() {
            Some(range) => format!("allowedVersions {range}"),
            None if rule["enabled"].is("false") => "updates disabled".to_owned(),
            None => continue,
        };
        let description = join(rule["description"].texts(), " ");
        let comments = (rule.line..=rule.end_line()).map(|line| file.comment_at(line));
        if is_routine(&format!("{description} {}", join(comments, " "))) {
            continue;
        }
        let setting = format!("{description} {effect}");
        for entry in NAME_LISTS.iter().flat_map(|list| rule[*list].children()) {
            findings.extend(held_back(file, entry, &setting));
        }
    }
    findings
}

fn held_back(file: &File, entry: &Node, setting: &str) -> Option<Finding> {
    let name = entry.text().filter(|name| is_name(name) && !TOOLCHAINS.contains(name))?;
    let locked = &file.support.locked;
    let package = PackageName::new(name);
    // Only npm has scopes. Any other name that is not locked may be an image, an action or a tool.
    let ecosystem = if name.starts_with('@') {
        Some(Ecosystem::Npm)
    } else {
        Ecosystem::all().find(|ecosystem| locked.dependency(*ecosystem, &package).is_some())
    };
    let finding = file.finding(FindingKind::Ignore, entry.line, &format!("{setting}: {name}"));
    Some(finding.about(ecosystem, name).judged(judge(file, ecosystem, "", name)))
}

pub(super) fn dependabot(file: &File) -> Option<Vec<Finding>> {
    let root = read_yaml(file.text)?;
    let mut findings = Vec::new();
    for update in root["updates"].children() {
        let ecosystem = update["package-ecosystem"].text().and_then(dependabot_ecosystem);
        let folder = match update["directory"].text().map(|folder| folder.trim_matches('/')) {
            Some("" | ".") => String::new(),
            Some(folder) => format!("{folder}/"),
            // Several folders, which no one lock file speaks for.
            None => "*/".to_owned(),
        };
        for entry in update["ignore"].children() {
            let Some(name) = entry["dependency-name"].text() else { continue };
            let versions = join(entry["versions"].texts(), ", ");
            let mut lines = entry.line..=entry.end_line();
            let has_reason = lines.any(|line| blames(&file.comment_at(line)));
            if name == "*" || !has_reason && (versions.is_empty() || TOOLCHAINS.contains(&name)) {
                continue;
            }
            let text = format!("ignore: {name} {versions}");
            let mut finding = file.finding(FindingKind::Ignore, entry.line, &text);
            finding.end_line = entry.end_line();
            findings
                .push(finding.about(ecosystem, name).judged(judge(file, ecosystem, &folder, name)));
        }
    }
    Some(findings)
}

fn dependabot_ecosystem(word: &str) -> Option<Ecosystem> {
    match word {
        "npm" | "bun" => Some(Ecosystem::Npm),
        "cargo" => Some(Ecosystem::Cargo),
        "pip" | "uv" => Some(Ecosystem::Python),
        "gomod" => Some(Ecosystem::Go),
        "composer" => Some(Ecosystem::Composer),
        "bundler" => Some(Ecosystem::Ruby),
        _ => None,
    }
}

fn judge(file: &File, ecosystem: Option<Ecosystem>, folder: &str, name: &str) -> Judgement {
    match ecosystem {
        Some(ecosystem) => Scope::new(file.support, ecosystem, folder).judge(Selector::any(name)),
        None => {
            judgement(Verdict::Unknown, format!("{name} may be something that no lock file lists"))
        }
    }
}
