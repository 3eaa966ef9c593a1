//! One conversation in the real Claude Code.

use std::process::Command;

use anyhow::Result;
use serde_json::Value;

use super::Sandbox;
use super::model::{self, Call, Script};
use crate::process;

pub(super) struct Session(pub(super) Command);

pub(super) struct Transcript {
    /// Everything that the model was sent.
    pub(super) sent: String,
    pub(super) events: Vec<Value>,
}

impl Session {
    /// With whatever plugins the scratch home has installed.
    pub(super) fn bare(sandbox: &Sandbox, prompt: &str) -> Self {
        let mut command = sandbox.command("claude");
        command.args([
            "-p",
            prompt,
            "--verbose",
            "--output-format",
            "stream-json",
            "--include-hook-events",
        ]);
        command.env("ANTHROPIC_API_KEY", "scripted-model");
        Self(command)
    }

    pub(super) fn new(sandbox: &Sandbox, prompt: &str) -> Self {
        let mut session = Self::bare(sandbox, prompt);
        session.0.arg("--plugin-dir").arg(&sandbox.plugin);
        session
    }

    /// As if the user had approved these tools.
    pub(super) fn allowing(mut self, tools: &str) -> Self {
        self.0.args(["--allowedTools", tools]);
        self
    }

    pub(super) fn run(
        self,
        calls: impl IntoIterator<Item = Call, IntoIter: Send>,
    ) -> Result<Transcript> {
        let mut calls = calls.into_iter();
        self.follow(Box::new(|_| calls.next()))
    }

    pub(super) fn follow(mut self, script: Script) -> Result<Transcript> {
        let (printed, request) =
            model::serve(script, |url| process::read(self.0.env("ANTHROPIC_BASE_URL", url)))?;
        let events = printed?.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
        Ok(Transcript { sent: model::text_of(&request["messages"]), events })
    }
}

impl Transcript {
    /// How many calls would have needed a permission prompt.
    pub(super) fn denials(&self) -> usize {
        self.events
            .iter()
            .filter_map(|event| event["permission_denials"].as_array())
            .map(Vec::len)
            .sum()
    }

    pub(super) fn hooks_started(&self, event: &str) -> usize {
        self.events
            .iter()
            .filter(|seen| seen["subtype"] == "hook_started" && seen["hook_event"] == event)
            .count()
    }
}
