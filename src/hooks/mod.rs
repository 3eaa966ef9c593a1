//! Claude Code's hook protocol, and the entry points of the three hook executables.
//!
//! A hook never blocks the user: whatever goes wrong, it exits 0 with at most one line on stderr.

mod post_edit;
mod session_start;
mod sprint_end;
mod trigger;

use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Deserialize;
use serde_json::json;

use crate::base::text::{fold, shorten};
use crate::project::Project;
use crate::spec::{Hook, NAME, SILENCE_VARIABLE};

/// Runs the session-start hook on this process's standard streams.
pub fn session_start() {
    run(Hook::SessionStart, session_start::handle);
}

/// Runs the post-edit hook on this process's standard streams.
pub fn post_edit() {
    run(Hook::PostEdit, post_edit::handle);
}

/// Runs the sprint-end hook on this process's standard streams.
pub fn sprint_end() {
    run(Hook::SprintEnd, sprint_end::handle);
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Input {
    session_id: Option<String>,
    cwd: Option<PathBuf>,
    prompt: Option<String>,
    tool_input: ToolInput,
    /// Its shape depends on the tool.
    tool_response: serde_json::Value,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct ToolInput {
    file_path: Option<PathBuf>,
    command: Option<String>,
    old_string: Option<String>,
    new_string: Option<String>,
}

struct Reply {
    event: &'static str,
    for_model: String,
    for_user: Option<String>,
}

impl Input {
    fn folder(&self) -> PathBuf {
        let from_host = || std::env::var_os("CLAUDE_PROJECT_DIR").map(PathBuf::from);
        self.cwd.clone().or_else(from_host).unwrap_or_else(|| ".".into())
    }

    fn edited_file(&self) -> Option<PathBuf> {
        Some(self.folder().join(self.tool_input.file_path.as_ref()?))
    }
}

/// The project that holds `file`, which need not be the one that the session runs in.
fn project_of(file: &Path) -> Result<Project> {
    Project::discover(file.parent().unwrap_or(file))
}

/// Where hooks remember what they have said.
fn state_folder() -> PathBuf {
    match std::env::var_os("CLAUDE_PLUGIN_DATA").filter(|folder| !folder.is_empty()) {
        Some(folder) => folder.into(),
        None => dirs::cache_dir().unwrap_or_else(std::env::temp_dir).join(NAME),
    }
}

fn run(hook: Hook, handle: fn(&Input) -> Result<Option<Reply>>) {
    std::panic::set_hook(Box::new(move |panic| {
        complain(hook, &panic.to_string());
        std::process::exit(0);
    }));
    crate::project::git::stay_offline();
    if let Err(error) = answer(hook, handle) {
        complain(hook, &format!("{error:#}"));
    }
}

fn answer(hook: Hook, handle: fn(&Input) -> Result<Option<Reply>>) -> Result<()> {
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes)?;
    let silenced = std::env::var(SILENCE_VARIABLE).unwrap_or_default();
    if silenced.split(',').any(|name| [hook.name, "all"].map(fold).contains(&fold(name))) {
        return Ok(());
    }
    let input = if bytes.trim_ascii().is_empty() {
        Input::default()
    } else {
        serde_json::from_slice(&bytes)?
    };
    let Some(reply) = handle(&input)? else { return Ok(()) };
    // Context anywhere but under this key is dropped by the host without a word.
    let mut output = json!({ "hookSpecificOutput": { "hookEventName": reply.event, "additionalContext": reply.for_model } });
    if let Some(line) = reply.for_user {
        output["systemMessage"] = line.into();
    }
    Ok(std::io::stdout().write_all(format!("{output}\n").as_bytes())?)
}

fn complain(hook: Hook, message: &str) {
    writeln!(std::io::stderr(), "{}: {}", hook.executable, shorten(message, 300)).ok();
}
