//! A scripted model that speaks the Messages API on loopback.

use anyhow::{Result, anyhow};
use serde_json::{Value, json};
use tiny_http::{Header, Response, Server};

pub(super) struct Call {
    pub(super) tool: String,
    pub(super) input: Value,
}

impl Call {
    pub(super) fn new(tool: &str, input: Value) -> Self {
        Self { tool: tool.to_owned(), input }
    }

    pub(super) fn bash(command: &str) -> Self {
        Self::new("Bash", json!({ "command": command }))
    }
}

/// Given the result of its last call, a script makes the next one, or ends the turn.
pub(super) type Script<'a> = Box<dyn FnMut(&str) -> Option<Call> + Send + 'a>;

/// Serves `script` while `converse` runs with the server's URL. Gives that result, and the last request.
pub(super) fn serve<T>(mut script: Script, converse: impl FnOnce(&str) -> T) -> Result<(T, Value)> {
    let server = Server::http("127.0.0.1:0").map_err(|error| anyhow!(error))?;
    std::thread::scope(|scope| {
        let model = scope.spawn(|| {
            let mut last = Value::Null;
            for (turn, mut request) in server.incoming_requests().enumerate() {
                let body: Value = serde_json::from_reader(request.as_reader()).unwrap_or_default();
                let (kind, reply) = if request.url().contains("count_tokens") {
                    ("application/json", json!({ "input_tokens": 1 }).to_string())
                } else if body["tools"].as_array().is_some_and(|tools| !tools.is_empty()) {
                    last = body;
                    ("text/event-stream", message(turn, script(&last_result(&last))))
                } else {
                    // A side job, such as naming the conversation.
                    ("text/event-stream", message(turn, None))
                };
                let mut response = Response::from_string(reply);
                if let Ok(header) = Header::from_bytes("Content-Type", kind) {
                    response.add_header(header);
                }
                request.respond(response).ok();
            }
            last
        });
        let outcome = converse(&format!("http://{}", server.server_addr()));
        server.unblock();
        Ok((outcome, model.join().map_err(|_| anyhow!("the scripted model panicked"))?))
    })
}

fn last_result(request: &Value) -> String {
    let blocks = request["messages"]
        .as_array()
        .into_iter()
        .flatten()
        .flat_map(|message| message["content"].as_array())
        .flatten();
    blocks
        .rev()
        .find(|block| block["type"] == "tool_result")
        .map(|block| text_of(&block["content"]))
        .unwrap_or_default()
}

/// All the text in a message or a list of them, leaving out what the model itself said.
pub(super) fn text_of(content: &Value) -> String {
    match content {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(text_of).collect::<Vec<_>>().join("\n"),
        Value::Object(_) if content["role"] != "assistant" => {
            text_of(&content["text"]) + &text_of(&content["content"])
        }
        _ => String::new(),
    }
}

fn message(turn: usize, call: Option<Call>) -> String {
    let (block, delta, stop_reason) = match call {
        Some(Call { tool, input }) => (
            json!({ "type": "tool_use", "id": format!("toolu_{turn}"), "name": tool, "input": {} }),
            json!({ "type": "input_json_delta", "partial_json": input.to_string() }),
            "tool_use",
        ),
        None => (
            json!({ "type": "text", "text": "" }),
            json!({ "type": "text_delta", "text": "done" }),
            "end_turn",
        ),
    };
    let usage = json!({ "input_tokens": 1, "output_tokens": 1 });
    let start = json!({
        "id": format!("msg_{turn}"), "type": "message", "role": "assistant", "model": "scripted",
        "content": [], "stop_reason": null, "usage": usage,
    });
    let events = [
        json!({ "type": "message_start", "message": start }),
        json!({ "type": "content_block_start", "index": 0, "content_block": block }),
        json!({ "type": "content_block_delta", "index": 0, "delta": delta }),
        json!({ "type": "content_block_stop", "index": 0 }),
        json!({ "type": "message_delta", "delta": { "stop_reason": stop_reason }, "usage": usage }),
        json!({ "type": "message_stop" }),
    ];
    events
        .iter()
        .map(|event| {
            format!("event: {}\ndata: {event}\n\n", event["type"].as_str().unwrap_or_default())
        })
        .collect()
}
