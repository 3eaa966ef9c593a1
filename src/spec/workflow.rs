//! The shape of a skill: workflows of typed steps, in prose that refers to the spec by value.

use super::{Decision, Field, MemoryTool, Section, SkillId, Term, Threshold, Tracker};

pub struct WorkflowRow {
    pub skill: SkillId,
    /// The argument that selects it, and its file's name.
    pub name: &'static str,
    /// An argument that selects it too.
    pub number: Option<u8>,
    pub title: &'static str,
}

const fn numbered(
    skill: SkillId,
    number: u8,
    name: &'static str,
    title: &'static str,
) -> WorkflowRow {
    WorkflowRow { skill, name, number: Some(number), title }
}

const fn named(skill: SkillId, name: &'static str, title: &'static str) -> WorkflowRow {
    WorkflowRow { skill, name, number: None, title }
}

use SkillId::{SynergyTracker, UpstreamMerge, UpstreamTracker, VendorSync};

table! {
    WorkflowId: WorkflowRow {
        LogFriction => numbered(UpstreamTracker, 1, "log", "Log an entry"),
        ReviewFriction => numbered(UpstreamTracker, 2, "review", "Review what is open"),
        ResolveFriction => numbered(UpstreamTracker, 3, "resolve", "Resolve or update an entry"),
        FrictionTrend => numbered(UpstreamTracker, 4, "trend", "Trend review"),
        FrictionRetro => numbered(UpstreamTracker, 5, "retro", "Draft a retrospective's section"),
        PromoteFriction => numbered(UpstreamTracker, 6, "promote", "Promote to Basic Memory, and prune"),
        SyncFriction => numbered(UpstreamTracker, 7, "sync", "Find friction that other projects know"),
        Audit => named(UpstreamTracker, "audit", "Find workarounds in the code, and remove the dead"),
        Recheck => named(UpstreamTracker, "recheck", "Find entries that may be fixed by now"),
        Known => named(UpstreamTracker, "known", "See what siblings know of a dependency"),
        Report => named(UpstreamTracker, "report", "Draft an issue or PR for an entry"),
        Annotate => named(UpstreamTracker, "annotate", "Tell Basic Memory that an entry is over"),
        LogSynergy => numbered(SynergyTracker, 1, "log", "Log an entry"),
        ReviewSynergy => numbered(SynergyTracker, 2, "review", "Review, update or resolve"),
        Compare => numbered(SynergyTracker, 3, "compare", "Compare with a sibling, to find what is not logged"),
        SynergyTrend => numbered(SynergyTracker, 4, "trend", "Trend review"),
        PromoteSynergy => numbered(SynergyTracker, 5, "promote", "Promote to Basic Memory, and prune"),
        Reconcile => named(SynergyTracker, "reconcile", "Bring both projects' entries into step"),
        Register => named(SynergyTracker, "register", "Register a sibling, or say where it is"),
        SynergyRetro => named(SynergyTracker, "retro", "Draft a retrospective's section"),
        RegisterVendor => numbered(VendorSync, 0, "register", "Register a vendored folder"),
        PullVendor => numbered(VendorSync, 1, "pull", "Pull, cross-reference and verify"),
        MergeUpstream => named(UpstreamMerge, "merge", "Analyze, triage, apply and finish"),
    }
}

pub struct Skill {
    pub id: SkillId,
    /// When to use the skill and when not. Always in the model's context.
    pub description: Prose,
    pub argument_hint: &'static str,
    pub purpose: Prose,
    /// Its output is put into the skill on invocation. It must never fail, or the skill does not run.
    pub live_status: Command,
    /// Stands in SKILL.md itself.
    pub common: Workflow,
    /// Each is a file of its own, read when needed.
    pub others: Vec<Workflow>,
}

impl Skill {
    pub fn workflows(&self) -> impl Iterator<Item = &Workflow> {
        std::iter::once(&self.common).chain(&self.others)
    }
}

pub struct Workflow {
    pub id: WorkflowId,
    pub steps: Vec<Step>,
}

pub enum Step {
    /// Run a command, then do as the prose says with its output.
    Run(Command, Prose),
    /// Decide what no program can.
    Judge(Prose),
    /// Choose among a tracker's sections and their fields.
    Classify(Tracker),
    /// Log an entry, as in the example.
    Log(Example, Prose),
    Ask(Question),
    Call(MemoryTool, Prose),
    /// On a condition, go through another workflow and come back.
    Detour(Prose, WorkflowId),
    /// On a condition, go on with another workflow.
    Continue(Prose, WorkflowId),
}

pub struct Question {
    pub about: Prose,
    pub header: &'static str,
    pub options: Vec<&'static str>,
}

/// An `upkin` command line without the program's name. Words in capitals are placeholders.
#[derive(Clone, Copy)]
pub struct Command(pub &'static str);

pub struct Example {
    pub subject: &'static str,
    pub section: Section,
    pub title: &'static str,
    pub body: &'static str,
    pub fields: Vec<(Field, &'static str)>,
}

/// Subcommands that can discard work or write outside the project. No skill pre-approves them.
/// `tests/it/grants.rs` runs all the others among uncommitted work, and names any that belongs here.
pub const NEVER_PRE_APPROVED: &[&str] = &[
    "update",
    "resolve",
    "sibling reciprocate",
    "vendor pull",
    "merge finish",
    "merge abort",
    "install",
    "uninstall",
];

pub struct Prose(pub Vec<Part>);

macro_rules! parts {
    ($($variant:ident($kind:ty),)+) => {
        pub enum Part { $($variant($kind),)+ }

        $(impl From<$kind> for Part {
            fn from(value: $kind) -> Self {
                Self::$variant(value)
            }
        })+
    };
}

parts! {
    Text(&'static str),
    Number(u32),
    Command(Command),
    Decision(Decision),
    Field(Field),
    Term(Term),
    Section(Section),
    Threshold(Threshold),
    MemoryTool(MemoryTool),
    Skill(SkillId),
    Workflow(WorkflowId),
}
