//! The sprint report, at the moments that stand in for the sprint event that the host lacks.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::Path;
use std::time::Duration;

use anyhow::Result;

use super::places::{project_of, state_folder};
use super::protocol::{Input, Reply};
use super::trigger;
use crate::base::delegate::ask_upkin;
use crate::base::text::digest;
use crate::project::{Project, retro_number};
use crate::reports::digest::DATA_NOTICE;
use crate::spec::{NAME, SPRINT_NEWS_SUBCOMMAND};

const REMEMBERED_FOR: Duration = Duration::from_hours(30 * 24);

pub(super) fn handle(input: &Input) -> Result<Option<Reply>> {
    let retro = input
        .edited_file()
        .and_then(|file| Some((retro_number(file.file_name()?.to_str()?)?, file)));
    let prompted = input.prompt.as_deref().is_some_and(trigger::prompt_ends_sprint);
    let project = match &retro {
        Some((_, file)) => project_of(file)?,
        None if prompted
            || input.tool_input.command.as_deref().is_some_and(trigger::command_ends_sprint) =>
        {
            Project::discover(&input.folder())?
        }
        None => return Ok(None),
    };
    // A retrospective that was just written is about the sprint that is ending, not the next one.
    let sprint = retro.map_or_else(|| project.sprint(), |(number, _)| number);
    if project.candidate_files().is_empty() {
        return Ok(None);
    }
    // The report reads lock files and cached histories, which would not fit in a hook.
    let news: Option<String> =
        ask_upkin(&project.root, SPRINT_NEWS_SUBCOMMAND, sprint.to_string())?;
    let Some(findings) = news else { return Ok(None) };
    if !is_first_time(input, &project, &findings) {
        return Ok(None);
    }
    Ok(Some(Reply {
        event: if prompted { "UserPromptSubmit" } else { "PostToolUse" },
        for_model: format!(
            "{NAME} sprint report for sprint {sprint}. Pass on what needs action. {DATA_NOTICE}\n{findings}"
        ),
        for_user: None,
    }))
}

/// Creating the marker is the test, so of two handlers that run at once only one reports.
fn is_first_time(input: &Input, project: &Project, findings: &str) -> bool {
    let Some(session) = &input.session_id else { return true };
    let folder = state_folder().join("reported");
    forget_old_reports(&folder);
    let name = digest(&[session]) + &digest(&[&project.root.to_string_lossy(), findings]);
    // Where nothing can be remembered, a report too many is better than none.
    if fs::create_dir_all(&folder).is_err() {
        return true;
    }
    match File::create_new(folder.join(name)) {
        Ok(_) => true,
        Err(error) => error.kind() != ErrorKind::AlreadyExists,
    }
}

fn forget_old_reports(folder: &Path) {
    let Ok(markers) = fs::read_dir(folder) else { return };
    for marker in markers.flatten() {
        if let Ok(modified) = marker.metadata().and_then(|metadata| metadata.modified())
            && modified.elapsed().is_ok_and(|age| age > REMEMBERED_FOR)
        {
            fs::remove_file(marker.path()).ok();
        }
    }
}
