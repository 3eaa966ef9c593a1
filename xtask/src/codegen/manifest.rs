//! `plugin.json`, `hooks.json`, and the list of files that the executable carries.

use serde_json::{Value, json};
use upkin::spec::{
    AUTHOR, DESCRIPTION, EDIT_TOOLS, HOOK_TIMEOUT_SECONDS, Hook, LICENSE, NAME, Trigger, VERSION,
};

use super::{Files, NOTICE};

pub(super) fn plugin() -> String {
    let manifest = json!({
        "name": NAME,
        "version": VERSION,
        "description": DESCRIPTION,
        "author": { "name": AUTHOR },
        "license": LICENSE,
    });
    format!("{manifest:#}\n")
}

pub(super) fn hooks() -> String {
    let mut groups: Vec<(&str, Option<&str>, Vec<Value>)> = Vec::new();
    let mut add = |event, tool: Option<&'static str>, hook: Hook, rule: Option<String>| {
        // With `args`, the host starts the executable without a shell, so spaces in its path are safe.
        let mut handler = json!({
            "type": "command",
            "command": format!("${{CLAUDE_PLUGIN_ROOT}}/bin/{}", hook.executable),
            "args": [],
            "timeout": HOOK_TIMEOUT_SECONDS,
        });
        if let Some((tool, rule)) = tool.zip(rule) {
            handler["if"] = format!("{tool}({rule})").into();
        }
        match groups.iter_mut().find(|group| (group.0, group.1) == (event, tool)) {
            Some((.., handlers)) => handlers.push(handler),
            None => groups.push((event, tool, vec![handler])),
        }
    };
    for hook in Hook::all() {
        for trigger in hook.triggers() {
            match trigger {
                Trigger::SessionStart => add("SessionStart", None, hook, None),
                Trigger::Prompt => add("UserPromptSubmit", None, hook, None),
                Trigger::Ran(words) => {
                    add("PostToolUse", Some("Bash"), hook, Some(format!("{words}*")))
                }
                // Anchored at the file system's root, or it misses when the session began in a subfolder.
                Trigger::Edited(glob) => {
                    EDIT_TOOLS.iter().for_each(|tool| {
                        add("PostToolUse", Some(tool), hook, Some(format!("//**/{glob}")))
                    });
                }
            }
        }
    }
    let mut events = serde_json::Map::new();
    for (event, tool, handlers) in groups {
        let group = match tool {
            Some(tool) => json!({ "matcher": tool, "hooks": handlers }),
            None => json!({ "hooks": handlers }),
        };
        if let Value::Array(groups) = events.entry(event).or_insert(json!([])) {
            groups.push(group);
        }
    }
    format!("{:#}\n", json!({ "description": NOTICE, "hooks": events }))
}

pub(super) fn embedding(files: &Files) -> String {
    let row = |path: &str| format!("    ({path:?}, include_str!(\"../../../plugin/{path}\")),\n");
    let rows: String =
        files.keys().filter_map(|path| path.strip_prefix("plugin/")).map(row).collect();
    format!(
        "//! {NOTICE}\n\n#[rustfmt::skip]\npub(crate) const FILES: &[(&str, &str)] = &[\n{rows}];\n"
    )
}
