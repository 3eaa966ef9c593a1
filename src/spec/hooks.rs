//! The hook executables and what starts each.

use super::{EXTENSION, PRIVATE_PREFIX, RETRO_PREFIX, Registry, Tracker};

pub struct HookRow {
    pub executable: &'static str,
    /// Its word in [`SILENCE_VARIABLE`].
    pub name: &'static str,
    pub purpose: &'static str,
}

table! {
    Hook: HookRow {
        SessionStart => HookRow {
            executable: "upkin-session-start", name: "session-start",
            purpose: "Nudges about open entries in a dormant repository, and says when a trend review is due.",
        },
        PostEdit => HookRow {
            executable: "upkin-post-edit", name: "post-edit",
            purpose: "Tells the model which problems its edit brought into a tracking file or registry.",
        },
        SprintEnd => HookRow {
            executable: "upkin-sprint-end", name: "sprint-end",
            purpose: "Gives the model the sprint report, once for each conversation.",
        },
    }
}

/// A comma-separated list of hooks to silence, or `all`.
pub const SILENCE_VARIABLE: &str = "UPKIN_SILENCE";
/// Claude Code sets it for every command that the model runs.
pub const HOST_VARIABLE: &str = "CLAUDECODE";
/// The folder that Claude Code was started in, where it says so.
pub const HOST_PROJECT_VARIABLE: &str = "CLAUDE_PROJECT_DIR";

/// The hidden command to which the sprint-end hook leaves its report.
pub const SPRINT_NEWS_SUBCOMMAND: &str = "internal-sprint-news";

pub const HOOK_TIMEOUT_SECONDS: u32 = 10;
/// The host's tools that write a file.
pub const EDIT_TOOLS: &[&str] = &["Write", "Edit"];

pub enum Trigger {
    SessionStart,
    Prompt,
    /// After an edit of a file, in any folder, that matches this glob.
    Edited(String),
    /// After a shell command that starts with these words.
    Ran(&'static str),
}

impl Hook {
    pub fn triggers(self) -> Vec<Trigger> {
        let markdown = |prefix: &str| Trigger::Edited(format!("{prefix}*{EXTENSION}"));
        match self {
            Self::SessionStart => vec![Trigger::SessionStart],
            Self::PostEdit => Tracker::all()
                .map(|tracker| markdown(tracker.prefix))
                .chain([markdown(&format!("{PRIVATE_PREFIX}{}", Tracker::Synergy.prefix))])
                .chain(
                    Registry::all()
                        .flat_map(|registry| [registry.path, registry.local_path])
                        .map(|path| Trigger::Edited(path.to_owned())),
                )
                .collect(),
            Self::SprintEnd => [Trigger::Prompt, markdown(RETRO_PREFIX)]
                .into_iter()
                .chain(SPRINT_COMMANDS.iter().map(|command| Trigger::Ran(command.words)))
                .collect(),
        }
    }
}

/// A shell command that ends a sprint.
pub struct SprintCommand {
    pub words: &'static str,
    /// Whether it counts only with an argument that names a release.
    pub needs_release: bool,
}

pub const SPRINT_COMMANDS: &[SprintCommand] = &[
    SprintCommand { words: "bd close", needs_release: false },
    SprintCommand { words: "git tag", needs_release: true },
    SprintCommand { words: "gh release create", needs_release: true },
    SprintCommand { words: "npm version", needs_release: true },
];

/// Arguments that name a release without being a version number.
pub const RELEASE_WORDS: &[&str] = &["major", "minor", "patch"];
/// With one of these, a command looks or deletes, and releases nothing.
pub const INERT_OPTIONS: &[&str] = &[
    "-h",
    "--help",
    "-l",
    "--list",
    "-d",
    "--delete",
    "--verify",
    "--contains",
    "--no-contains",
    "--points-at",
    "--merged",
    "--no-merged",
    "--dry-run",
    "--draft",
    "--no-git-tag-version",
];

/// A prompt ends a sprint when one of its sentences holds one of these. Small words and numbers
/// are skipped, so "wrap sprint" also stands for "wrap up our sprint".
pub const SPRINT_PHRASES: &[&str] = &[
    "end sprint",
    "close sprint",
    "finish sprint",
    "wrap sprint",
    "ending sprint",
    "closing sprint",
    "wrapping sprint",
    "finished sprint",
    "sprint is done",
    "sprint is over",
    "sprint is finished",
    "sprint is complete",
    "sprint done",
    "done with sprint",
    "do retro",
    "run retro",
    "start retro",
    "write retro",
    "time for retro",
    "do sprint retro",
    "run sprint retro",
    "start sprint retro",
    "write sprint retro",
    "time for sprint retro",
];
/// Whole prompts that end a sprint.
pub const SPRINT_PROMPTS: &[&str] = &["retro", "sprint retro", "end of sprint", "sprint end"];
/// Before a phrase, one of these makes it talk about a sprint's end instead of asking for it.
pub const HEDGES: &[&str] = &[
    "not", "don't", "dont", "never", "won't", "before", "after", "when", "if", "until", "how",
    "why", "what", "whether", "once",
];
