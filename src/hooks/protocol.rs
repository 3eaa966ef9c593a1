//! What Claude Code sends a hook, and what it takes back.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Input {
    pub(super) session_id: Option<String>,
    pub(super) cwd: Option<PathBuf>,
    pub(super) prompt: Option<String>,
    pub(super) tool_input: ToolInput,
    /// Its shape depends on the tool.
    pub(super) tool_response: serde_json::Value,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct ToolInput {
    pub(super) file_path: Option<PathBuf>,
    pub(super) command: Option<String>,
    pub(super) old_string: Option<String>,
    pub(super) new_string: Option<String>,
}

impl Input {
    pub(super) fn folder(&self) -> PathBuf {
        let from_host = || std::env::var_os("CLAUDE_PROJECT_DIR").map(PathBuf::from);
        self.cwd.clone().or_else(from_host).unwrap_or_else(|| ".".into())
    }

    pub(super) fn edited_file(&self) -> Option<PathBuf> {
        Some(self.folder().join(self.tool_input.file_path.as_ref()?))
    }
}

pub(super) struct Reply {
    pub(super) event: &'static str,
    pub(super) for_model: String,
    pub(super) for_user: Option<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Output<'a> {
    /// Context anywhere but under this key is dropped by the host without a word.
    hook_specific_output: EventOutput<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    system_message: Option<&'a str>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct EventOutput<'a> {
    hook_event_name: &'a str,
    additional_context: &'a str,
}

impl Reply {
    pub(super) fn to_line(&self) -> serde_json::Result<String> {
        let output = Output {
            hook_specific_output: EventOutput {
                hook_event_name: self.event,
                additional_context: &self.for_model,
            },
            system_message: self.for_user.as_deref(),
        };
        Ok(serde_json::to_string(&output)? + "\n")
    }
}
