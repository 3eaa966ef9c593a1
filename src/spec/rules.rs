//! Which entries a rule is about.

use super::{Field, Section, Term, Threshold};

/// One thing that is true or false of an entry. A rule is a list of these, all of which must hold.
#[derive(Clone, Copy)]
pub enum Condition {
    In(Section),
    Is(Field, &'static [Term]),
    /// Whether it links to an upstream issue or pull request.
    Filed(bool),
}

use Condition::{Filed, In, Is};

/// An entry that meets this is closed, with or without an annotation.
pub const CLOSED_BY_STATUS: &[Condition] =
    &[In(Section::Divergence), Is(Field::Status, &[Term::Converged, Term::Resolved])];

pub(super) const EXTRACTION_READY: &[Condition] =
    &[In(Section::ExtractionCandidate), Is(Field::Readiness, &[Term::Ready])];
const ALIGNED: &[Condition] = &[In(Section::SharedPattern), Is(Field::Status, &[Term::Aligned])];
const DRIFTING: &[Condition] = &[In(Section::SharedPattern), Is(Field::Status, &[Term::Drifting])];
const CONVERGING: &[Condition] = &[
    In(Section::Divergence),
    Is(Field::ConvergencePath, &[Term::AdoptTheirs, Term::ProposeShared]),
];
const ADOPT_SOON: &[Condition] = &[In(Section::TheyHave), Is(Field::Priority, &[Term::AdoptSoon])];

pub struct FlagRow {
    pub key: &'static str,
    pub label: &'static str,
    pub when: &'static [Condition],
}

table! {
    /// A reason to act on an open entry now, the most pressing first.
    Flag: FlagRow {
        Blocking => FlagRow {
            key: "blocking", label: "blocking",
            when: &[Is(Field::Severity, &[Term::Blocking])],
        },
        ContributionReady => FlagRow {
            key: "contribution-ready", label: "contribution-ready, not yet submitted",
            when: &[In(Section::Opportunity), Is(Field::MergeReadiness, &[Term::Direct]), Filed(false)],
        },
        ExtractionReady => FlagRow {
            key: "extraction-ready", label: "extraction-ready",
            when: EXTRACTION_READY,
        },
        AdoptSoon => FlagRow {
            key: "adopt-soon", label: "adopt-soon",
            when: ADOPT_SOON,
        },
        ActiveConvergence => FlagRow {
            key: "active-convergence", label: "active convergence path",
            when: CONVERGING,
        },
        Drifting => FlagRow {
            key: "drifting", label: "drifting",
            when: DRIFTING,
        },
    }
}

/// From when an entry's age is counted.
#[derive(Clone, Copy)]
pub enum Clock {
    Logged,
    /// From `Submitted`, if it has one.
    Submitted,
    /// From `Last verified`, if it has one.
    Verified,
    /// From its latest date or annotation.
    Touched,
    /// The same, or from its file's last trend review.
    Reviewed,
}

pub struct EscalationRow {
    pub key: &'static str,
    pub when: &'static [Condition],
    pub clock: Clock,
    pub threshold: Threshold,
    pub advice: &'static str,
}

table! {
    /// What a trend review raises.
    Escalation: EscalationRow {
        Bug => EscalationRow {
            key: "overdue-bug", when: &[In(Section::Bug)],
            clock: Clock::Logged, threshold: Threshold::Bug,
            advice: "file an issue or a fix, or accept the workaround",
        },
        FeatureRequest => EscalationRow {
            key: "overdue-feature-request", when: &[In(Section::FeatureRequest)],
            clock: Clock::Logged, threshold: Threshold::FeatureRequest,
            advice: "it may never land; settle on a workaround or a fork",
        },
        UnfiledOpportunity => EscalationRow {
            key: "unsubmitted-opportunity", when: &[In(Section::Opportunity), Filed(false)],
            clock: Clock::Logged, threshold: Threshold::UnfiledOpportunity,
            advice: "submit it or close it",
        },
        FiledOpportunity => EscalationRow {
            key: "unmerged-opportunity", when: &[In(Section::Opportunity), Filed(true)],
            clock: Clock::Submitted, threshold: Threshold::FiledOpportunity,
            advice: "ask upstream again, or think about a fork",
        },
        StalledExtraction => EscalationRow {
            key: "stalled-extraction", when: EXTRACTION_READY,
            clock: Clock::Touched, threshold: Threshold::StalledExtraction,
            advice: "give it an issue or close it",
        },
        AdoptSoon => EscalationRow {
            key: "overdue-adopt-soon", when: ADOPT_SOON,
            clock: Clock::Logged, threshold: Threshold::AdoptSoon,
            advice: "adopt it now or lower its priority",
        },
        Unverified => EscalationRow {
            key: "stale-aligned", when: ALIGNED,
            clock: Clock::Verified, threshold: Threshold::Unverified,
            advice: "compare both sides again",
        },
        Stale => EscalationRow {
            key: "stale", when: &[],
            clock: Clock::Reviewed, threshold: Threshold::Stale,
            advice: "check that it still holds",
        },
    }
}

/// Friction that is the package's own, and so of use to other projects.
pub const NOT_OUR_DOING: &[Condition] = &[Is(Field::Ownership, &[Term::Upstream, Term::Shared])];
/// A proven approach, which other projects can use at once.
pub const PROVEN: &[Condition] =
    &[In(Section::Opportunity), Is(Field::MergeReadiness, &[Term::Direct])];

/// A rule under which an entry may be promoted to Basic Memory.
pub struct Eligibility {
    pub when: &'static [Condition],
    /// What to tell the user along with the draft.
    pub caveat: Option<&'static str>,
}

const fn eligible(when: &'static [Condition]) -> Eligibility {
    Eligibility { when, caveat: None }
}

/// The first that an entry meets applies.
pub const SYNERGY_ELIGIBILITY: &[Eligibility] = &[
    eligible(EXTRACTION_READY),
    eligible(ALIGNED),
    eligible(CONVERGING),
    eligible(ADOPT_SOON),
    Eligibility { when: DRIFTING, caveat: Some("drifting: say in the draft what has drifted") },
    Eligibility {
        when: &[
            In(Section::ExtractionCandidate),
            Is(Field::Readiness, &[Term::NeedsCleanup, Term::ProofOfConcept]),
        ],
        caveat: Some("lower priority: not ready for extraction"),
    },
];
