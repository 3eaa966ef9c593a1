//! What upkin knows of Basic Memory: its tools, its notes' layout, and what is promoted when.

use super::Condition::{self, In, Is};
use super::{Field, PROVEN, Section, Tempo, Term, Tracker};

pub struct MemoryToolRow {
    pub name: &'static str,
    /// A write is never pre-approved, so that the user sees each one.
    pub writes: bool,
}

table! {
    MemoryTool: MemoryToolRow {
        Projects => MemoryToolRow { name: "list_memory_projects", writes: false },
        Search => MemoryToolRow { name: "search_notes", writes: false },
        Read => MemoryToolRow { name: "read_note", writes: false },
        Edit => MemoryToolRow { name: "edit_note", writes: true },
        Write => MemoryToolRow { name: "write_note", writes: true },
    }
}

/// The server's usual name. Under another one the skills work too, and the host asks before each read.
pub const MEMORY_SERVER: &str = "basic-memory";
pub const MEMORY_SETUP: &str =
    "`uv tool install basic-memory`, then `claude mcp add basic-memory -- basic-memory mcp`";
pub const SEARCH_PAGE_SIZE: u32 = 50;
/// A new section goes before this one.
pub const RELATIONS_HEADING: &str = "Relations";
/// Where a sibling's note is looked for, the likeliest first.
pub const SIBLING_NOTE_FOLDERS: &[&str] = &["engineering/agents/", "projects/", "npm/"];
/// The fields that mean the same in every project.
pub const PROMOTED_FIELDS: &[Field] = &[
    Field::MergeReadiness,
    Field::Status,
    Field::ConvergencePath,
    Field::Readiness,
    Field::Priority,
    Field::Effort,
];

/// A note with less to say about its package would be a thin one.
pub const MIN_DESCRIPTION_WORDS: usize = 5;

/// Where a new note goes, by the prefix of its title.
pub fn note_folder(prefix: Option<&'static str>) -> &'static str {
    match prefix {
        Some("cask") => "casks",
        Some("action") => "actions",
        Some("crate" | "cargo") => "crates",
        Some("gem") => "gems",
        Some(prefix) => prefix,
        None => "packages",
    }
}

impl Tracker {
    /// The one section of a note that this tracker may change.
    pub fn note_heading(self) -> &'static str {
        match self {
            Self::Upstream => "Upstream Friction",
            Self::Synergy => "Cross-Project Synergy",
        }
    }
}

impl Section {
    /// Its subsection in a note. A note has none for what one vendor lacks; that is a request.
    pub fn in_note(self) -> Self {
        if self == Self::CrossVendor { Self::FeatureRequest } else { self }
    }
}

/// Which entries `log` offers to promote at once, because no sprint will come round to it soon.
pub enum Offer {
    None,
    /// Those that meet one of these rules.
    Meeting(&'static [&'static [Condition]]),
    Promotable,
}

pub fn eager_offer(tracker: Tracker, tempo: Tempo) -> Offer {
    const BLOCKED_ON_UPSTREAM: &[Condition] = &[
        In(Section::Bug),
        Is(Field::Severity, &[Term::Blocking]),
        Is(Field::Ownership, &[Term::Upstream]),
    ];
    match (tracker, tempo) {
        (_, Tempo::Active) => Offer::None,
        (Tracker::Upstream, Tempo::Moderate) => Offer::Meeting(&[BLOCKED_ON_UPSTREAM, PROVEN]),
        (Tracker::Upstream, Tempo::Dormant) => {
            Offer::Meeting(&[super::NOT_OUR_DOING, &[In(Section::Opportunity)]])
        }
        (Tracker::Synergy, Tempo::Moderate) => Offer::Meeting(&[super::EXTRACTION_READY]),
        (Tracker::Synergy, Tempo::Dormant) => Offer::Promotable,
    }
}

pub struct EndingRow {
    pub key: &'static str,
    pub meaning: &'static str,
    /// `{date}` is today, and `{link}` the pull request after `": "`, or else a comma.
    pub annotation: &'static str,
}

table! {
    /// How an entry ended, as its annotation in a note says.
    Ending: EndingRow {
        Resolved => EndingRow { key: "resolved", meaning: "fixed or added", annotation: "Resolved {date}" },
        Synced => EndingRow { key: "synced", meaning: "fixed by a vendor sync", annotation: "Resolved by vendor-sync {date}" },
        Contributed => EndingRow { key: "contributed", meaning: "our contribution was merged", annotation: "Contributed upstream{link} merged {date}" },
        Abandoned => EndingRow { key: "abandoned", meaning: "an opportunity that was given up", annotation: "Closed {date} — not contributed" },
    }
}
