//! The real Basic Memory, spoken to over stdio.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::{Sandbox, tools};

/// With these, it makes no network call.
pub(super) const OFFLINE: &[(&str, &str)] = &[
    ("BASIC_MEMORY_AUTO_UPDATE", "false"),
    ("BASIC_MEMORY_NO_PROMOS", "1"),
    ("BASIC_MEMORY_FORCE_LOCAL", "true"),
    ("BASIC_MEMORY_EXPLICIT_ROUTING", "true"),
    ("BASIC_MEMORY_LOGFIRE_ENABLED", "false"),
    ("BASIC_MEMORY_DEFAULT_SEARCH_TYPE", "text"),
    ("HF_HUB_OFFLINE", "1"),
    ("HF_HUB_DISABLE_TELEMETRY", "1"),
    ("ORT_DISABLE_TELEMETRY", "1"),
    ("FASTMCP_CHECK_FOR_UPDATES", "off"),
    ("FASTMCP_SHOW_SERVER_BANNER", "false"),
    ("LITELLM_LOCAL_MODEL_COST_MAP", "True"),
];

pub(super) struct Server {
    child: Child,
    replies: Receiver<Value>,
    calls: u64,
}

impl Server {
    pub(super) fn start(sandbox: &Sandbox) -> Result<Self> {
        let mut command = sandbox.command(tools::BASIC_MEMORY.executable()?);
        command
            .arg("mcp")
            .envs(OFFLINE.iter().copied())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut child = command.spawn()?;
        let lines =
            BufReader::new(child.stdout.take().context("no stdout")?).lines().map_while(Result::ok);
        let (sender, replies) = channel();
        std::thread::spawn(move || {
            lines
                .filter_map(|line| serde_json::from_str(&line).ok())
                .try_for_each(|reply| sender.send(reply))
        });
        let mut server = Self { child, replies, calls: 0 };
        let hello = json!({ "protocolVersion": "2025-06-18", "capabilities": {}, "clientInfo": { "name": "xtask", "version": "0" } });
        server.request("initialize", hello)?;
        server.send(&json!({ "jsonrpc": "2.0", "method": "notifications/initialized" }))?;
        Ok(server)
    }

    /// The tool's JSON reply, whether it tells of success or of failure.
    pub(super) fn call(&mut self, tool: &str, mut arguments: Value) -> Result<Value> {
        arguments["output_format"] = "json".into();
        let result = self.request("tools/call", json!({ "name": tool, "arguments": arguments }))?;
        serde_json::from_str(result["content"][0]["text"].as_str().unwrap_or_default())
            .with_context(|| format!("{tool} answered {result}"))
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Value> {
        self.calls += 1;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": self.calls, "method": method, "params": params }),
        )?;
        loop {
            let mut reply = self
                .replies
                .recv_timeout(Duration::from_mins(3))
                .context("Basic Memory does not answer")?;
            if reply["id"] == self.calls {
                return Ok(reply["result"].take());
            }
        }
    }

    fn send(&mut self, message: &Value) -> Result<()> {
        Ok(writeln!(self.child.stdin.as_mut().context("no stdin")?, "{message}")?)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

/// The server's files and search index lag its replies, and by more on a busy machine.
pub(super) fn eventually(otherwise: &str, mut holds: impl FnMut() -> Result<bool>) -> Result<()> {
    let deadline = Instant::now() + Duration::from_mins(1);
    while !holds()? {
        ensure!(Instant::now() < deadline, "{otherwise}");
        std::thread::sleep(Duration::from_millis(50));
    }
    Ok(())
}
