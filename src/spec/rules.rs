//! Which entries a rule is about.

use super::{Field, Section, Term};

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
            when: &[In(Section::ExtractionCandidate), Is(Field::Readiness, &[Term::Ready])],
        },
        AdoptSoon => FlagRow {
            key: "adopt-soon", label: "adopt-soon",
            when: &[In(Section::TheyHave), Is(Field::Priority, &[Term::AdoptSoon])],
        },
        ActiveConvergence => FlagRow {
            key: "active-convergence", label: "active convergence path",
            when: &[In(Section::Divergence), Is(Field::ConvergencePath, &[Term::AdoptTheirs, Term::ProposeShared])],
        },
        Drifting => FlagRow {
            key: "drifting", label: "drifting",
            when: &[In(Section::SharedPattern), Is(Field::Status, &[Term::Drifting])],
        },
    }
}
