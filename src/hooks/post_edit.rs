//! Tells the model what its edit broke. It never rewrites the file.

use anyhow::Result;

use super::places::project_of;
use super::protocol::{Input, Reply};
use crate::base::text::{count, quote, shorten};
use crate::entries::check::introduced;
use crate::ledger::{FileName, Ledger, Level, Problem};
use crate::markdown::outline::overly_nested;
use crate::project::{Project, registry};
use crate::reports::digest::{DATA_NOTICE, Digest};
use crate::spec::{MAX_REGISTRY_BYTES, NAME, Registry};

pub(super) fn handle(input: &Input) -> Result<Option<Reply>> {
    // Older hosts start this process for every file.
    let Some(file) = input.edited_file() else { return Ok(None) };
    let is_registry = Registry::all()
        .any(|registry| file.ends_with(registry.path) || file.ends_with(registry.local_path));
    if !is_registry && file.file_name().and_then(|name| FileName::parse(name.to_str()?)).is_none() {
        return Ok(None);
    }
    let project = project_of(&file)?;
    let Some(path) = project.relative(&file) else { return Ok(None) };
    let problems = match registry::of_path(&path) {
        Some(registry) => in_registry(input, &project, registry, &path),
        None => in_tracking_file(input, &project, &path),
    };
    if problems.is_empty() {
        return Ok(None);
    }
    let mut digest = Digest::default();
    digest.line(&format!(
        "{NAME}: this edit brought {} into {}. {DATA_NOTICE}",
        count(problems.len(), "problem"),
        quote(&path, 80)
    ));
    digest.list("To mend", problems.iter(), |problem| {
        let Problem { line, level, message, text, hint, .. } = problem;
        format!(
            "line {line}, {}: {}, in {}. Mend: {}",
            level.name(),
            shorten(message, 200),
            quote(text, 120),
            shorten(hint, 200)
        )
    });
    Ok(Some(Reply { event: "PostToolUse", for_model: digest.finish(), for_user: None }))
}

fn in_registry(input: &Input, project: &Project, registry: Registry, path: &str) -> Vec<Problem> {
    let text = match project.read(path, MAX_REGISTRY_BYTES) {
        Ok(Some(text)) => text,
        Ok(None) => return Vec::new(),
        Err(error) => return vec![Problem::unreadable(path, &error)],
    };
    let before = match original(input, &text) {
        Some(original) => lint_registry(registry, path, &original),
        None => Vec::new(),
    };
    introduced(&before, lint_registry(registry, path, &text))
}

/// Without the position in a syntax error's message, which an edit elsewhere moves.
fn lint_registry(registry: Registry, path: &str, text: &str) -> Vec<Problem> {
    let mut problems = registry::parse(registry, path, text).problems;
    for problem in &mut problems {
        if let Some(position) = problem.message.rfind(" at line ") {
            problem.message.truncate(position);
        }
    }
    problems
}

fn in_tracking_file(input: &Input, project: &Project, path: &str) -> Vec<Problem> {
    let Some(name) = project.candidate_files().into_iter().find(|name| name.path == path) else {
        return Vec::new();
    };
    let ledger = match project.parse_ledger(&name) {
        Ok(Some((ledger, _))) => ledger,
        Ok(None) => return Vec::new(),
        Err(error) => return vec![Problem::unreadable(path, &error)],
    };
    let is_tracking_file = ledger.is_tracking_file();
    let after = ledger.lint();
    if is_tracking_file && after.is_empty() {
        return after;
    }
    let before = original(input, &ledger.text).filter(|text| overly_nested(text).is_none());
    // The second parse then finds its memory ready.
    drop(ledger);
    match before.map(|text| Ledger::parse(name, text)) {
        Some(before) if is_tracking_file => introduced(&before.lint(), after),
        None if is_tracking_file => after,
        Some(before) if before.is_tracking_file() && !before.entries.is_empty() => {
            let message = "it no longer reads as a tracking file";
            let hint = "put its section headings and dated entries back";
            vec![Problem::of_file(Level::Error, path, message, hint)]
        }
        _ => Vec::new(),
    }
}

/// The file before the edit: as the host sent it, or else with the replacement undone.
fn original(input: &Input, now: &str) -> Option<String> {
    if let Some(text) = input.tool_response["originalFile"].as_str() {
        return Some(text.trim_start_matches('\u{feff}').to_owned());
    }
    let old = input.tool_input.old_string.as_ref()?;
    let new = input.tool_input.new_string.as_ref()?;
    Some(now.replace("\r\n", "\n").replacen(new, old, 1))
}
