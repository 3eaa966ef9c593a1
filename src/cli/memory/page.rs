//! Calls and plans, as the model is to read them.

use serde::Serialize;

use crate::base::text::is_invisible;
use crate::cli::output::Page;
use crate::memory::Plan;
use crate::spec::MemoryTool;

pub(super) fn call(tool: MemoryTool, arguments: &impl Serialize) -> String {
    format!("{} {}", tool.name, visible_json(arguments))
}

/// A page drops invisible characters, and an anchor needs them.
fn visible_json(value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).expect("strings and numbers always serialise");
    let mut visible = String::new();
    for c in json.chars() {
        if !is_invisible(c) {
            visible.push(c);
            continue;
        }
        for unit in c.encode_utf16(&mut [0; 2]) {
            visible += &format!("\\u{unit:04x}");
        }
    }
    visible
}

pub(super) fn write_plan(page: &mut Page, subject: &str, plan: &Plan) {
    match plan {
        Plan::Edit { arguments } => page.line(call(MemoryTool::Edit, arguments)),
        Plan::Write { arguments } => page.line(call(MemoryTool::Write, arguments)),
        Plan::AlreadyThere => page.line("Already there."),
        Plan::NoNote => page.line(format!(
            "No note about {subject}. Write a real one in Basic Memory and run this again; for a package, `upkin memory plan start` drafts one."
        )),
        Plan::NotInNote { titles } => {
            page.line("Not in the note.");
            page.list("It has", titles.clone());
        }
        Plan::Ambiguous { notes } => {
            let heading = "Ambiguous. Ask the user, then pass only that note, with --chosen";
            page.list(heading, notes.iter().map(visible_json));
        }
    }
}
