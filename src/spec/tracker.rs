//! The two kinds of tracking file and what stands in them.

use super::{Field, SkillId};

pub struct TrackerRow {
    pub name: &'static str,
    /// What a file's name starts with.
    pub prefix: &'static str,
    /// What one file is about.
    pub subject: &'static str,
    pub skill: SkillId,
}

table! {
    Tracker: TrackerRow {
        Upstream => TrackerRow { name: "upstream", prefix: "UPSTREAM-", subject: "package", skill: SkillId::UpstreamTracker },
        Synergy => TrackerRow { name: "synergy", prefix: "SYNERGY-", subject: "sibling", skill: SkillId::SynergyTracker },
    }
}

impl Tracker {
    /// In the order of a new file.
    pub fn sections(self) -> impl Iterator<Item = Section> + Clone {
        Section::all().filter(move |section| section.tracker == self)
    }
}

pub struct SectionRow {
    pub tracker: Tracker,
    /// The value of `--section`.
    pub key: &'static str,
    pub heading: &'static str,
    pub meaning: &'static str,
    /// In the order in which they are written.
    pub fields: &'static [Field],
    /// Whether only a vendor's new file starts with this section.
    pub vendors_only: bool,
}

table! {
    Section: SectionRow {
        FeatureRequest => SectionRow {
            tracker: Tracker::Upstream, key: "feature-request", heading: "Feature Requests",
            meaning: "something the package should do and does not",
            fields: &[Field::Link, Field::Ownership, Field::Workaround, Field::LockedVersion, Field::Places],
            vendors_only: false,
        },
        Bug => SectionRow {
            tracker: Tracker::Upstream, key: "bug", heading: "Bugs",
            meaning: "it does not behave as documented or expected",
            fields: &[Field::Link, Field::Severity, Field::Ownership, Field::Workaround, Field::LockedVersion, Field::Places],
            vendors_only: false,
        },
        Opportunity => SectionRow {
            tracker: Tracker::Upstream, key: "opportunity", heading: "Upstream Opportunities",
            meaning: "working code here that the package's other users could use",
            fields: &[Field::Link, Field::Source, Field::MergeReadiness, Field::Ownership, Field::Workaround, Field::LockedVersion, Field::Places, Field::Submitted],
            vendors_only: false,
        },
        CrossVendor => SectionRow {
            tracker: Tracker::Upstream, key: "cross-vendor", heading: "Cross-Vendor Inconsistencies",
            meaning: "vendors that share an API disagree; file it against the one that should change",
            fields: &[Field::Link, Field::Ownership, Field::Workaround, Field::LockedVersion, Field::Places],
            vendors_only: true,
        },
        SharedPattern => SectionRow {
            tracker: Tracker::Synergy, key: "shared-pattern", heading: "Shared Patterns",
            meaning: "both projects do it the same way, and should go on doing so",
            fields: &[Field::Status, Field::LastVerified, Field::Note],
            vendors_only: false,
        },
        Divergence => SectionRow {
            tracker: Tracker::Synergy, key: "divergence", heading: "Divergences",
            meaning: "one problem, solved differently",
            fields: &[Field::ConvergencePath, Field::Status, Field::LastVerified, Field::Reason, Field::Action],
            vendors_only: false,
        },
        ExtractionCandidate => SectionRow {
            tracker: Tracker::Synergy, key: "extraction-candidate", heading: "Extraction Candidates",
            meaning: "code here that could become a shared package",
            fields: &[Field::Source, Field::Readiness, Field::Effort],
            vendors_only: false,
        },
        TheyHave => SectionRow {
            tracker: Tracker::Synergy, key: "they-have", heading: "They Have / We Don't",
            meaning: "the sibling can do something that this project needs",
            fields: &[Field::Priority, Field::Effort],
            vendors_only: false,
        },
    }
}

/// Stands in a section without entries, in emphasis.
pub const PLACEHOLDER: &str = "No entries yet.";
/// Between two fields on a line.
pub const FIELD_SEPARATOR: &str = " · ";
/// Every entry under this heading is closed.
pub const RESOLVED_HEADING: &str = "Resolved";
/// A heading of these words closes the entries under it too, at any depth.
pub const FINISHED_WORDS: &[&str] =
    &["Resolved", "Fixed", "Done", "Closed", "Completed", "Solved", "Archive", "Archived"];
/// What such a heading may hold besides, with numbers and the words of the sections' headings.
pub(crate) const FINISHED_HEADING_FILLERS: &[&str] =
    &["items", "issues", "entries", "recently", "already", "and", "or", "in", "v"];
/// Headings whose entries are of no stated section.
pub const OPEN_HEADINGS: &[&str] = &["Open items", "Open issues", "Open"];
/// In bold and with a date, these start a remark inside an entry, and no entry of their own.
pub const REMARK_TITLES: &[&str] =
    &["Update", "Updated", "Note", "Edit", "Correction", "Follow-up"];
pub const REVIEWS_HEADING: &str = "Trend Reviews";
/// What a review's heading or quote starts with. The first is the one written.
pub const REVIEW_LEADS: &[&str] = &["Review", "Trend review"];

/// The bullets of a recorded review, in order.
pub const REVIEW_TOPICS: [&str; 4] = ["Themes", "Still valid", "Recommend closing", "Escalate"];

pub struct MarkRow {
    pub word: &'static str,
    pub closes: bool,
}

table! {
    /// An annotation on an entry, such as `_(Resolved 2026-04-05)_`.
    Mark: MarkRow {
        Resolved => MarkRow { word: "Resolved", closes: true },
        Converged => MarkRow { word: "Converged", closes: true },
        Contributed => MarkRow { word: "Contributed", closes: true },
        Closed => MarkRow { word: "Closed", closes: true },
        Promoted => MarkRow { word: "Promoted", closes: false },
    }
}
