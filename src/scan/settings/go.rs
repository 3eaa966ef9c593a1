//! `replace` and `exclude` in `go.mod`.

use super::file::File;
use super::reason::holds_a_fork;
use super::scope::{Judgement, Presence, judgement};
use super::selector::Selector;
use crate::package::PackageName;
use crate::scan::Finding;
use crate::spec::{Ecosystem, FindingKind, Verdict};

pub(super) fn directives(file: &File) -> Option<Vec<Finding>> {
    let mut findings = Vec::new();
    let mut block = None;
    for (index, line) in file.lines.iter().enumerate() {
        let code = line.split_once("//").map_or(*line, |(code, _comment)| code).trim();
        if let Some(directive) = code.strip_suffix('(') {
            block = Some(directive.trim());
            continue;
        }
        if code == ")" {
            block = None;
        }
        let all = block.into_iter().chain(code.split_whitespace());
        let words: Vec<&str> = all.map(|word| word.trim_matches('"')).collect();
        let (kind, name, judged) = match words[..] {
            ["replace", name, "=>", ref with @ ..] | ["replace", name, _, "=>", ref with @ ..]
                if is_foreign(file, name, with) =>
            {
                (FindingKind::Patch, name, judge_replacement(file, name, with))
            }
            ["exclude", name, version] => {
                let why = format!("nothing here tells whether {version} would be chosen");
                (FindingKind::Pin, name, judgement(Verdict::Unknown, why))
            }
            _ => continue,
        };
        let finding = file.finding(kind, index + 1, &words.join(" "));
        findings.push(finding.about(Some(Ecosystem::Go), name).judged(judged));
    }
    Some(findings)
}

fn is_foreign(file: &File, name: &str, with: &[&str]) -> bool {
    match with {
        [folder] => holds_a_fork(folder),
        _ => !file.support.is_own(Ecosystem::Go, &PackageName::new(name)),
    }
}

fn judge_replacement(file: &File, name: &str, with: &[&str]) -> Judgement {
    let scope = file.scope(Ecosystem::Go);
    if scope.copies(name).iter().any(|copy| copy.pin.is_redirected) {
        return judgement(Verdict::Alive, format!("it replaces {name}, which go.mod requires"));
    }
    // A module that go.mod does not list can still be in the graph. Then go.sum has its fork.
    let is_gone = matches!(scope.presence(Selector::any(name)), Presence::Gone);
    if is_gone
        && let [fork, _version] = *with
        && fork != name
        && let Some(sums) = file.other(file.folder(), "go.sum")
        && !sums
            .lines()
            .filter_map(|line| line.split(' ').next())
            .any(|it| it == fork || it == name)
    {
        return judgement(Verdict::Dead, format!("{name} is in neither go.mod nor go.sum"));
    }
    judgement(
        Verdict::Unknown,
        "it replaces nothing that go.mod lists, but a dependency may need it",
    )
}
