//! An entry's labelled fields and their vocabularies.

pub enum Values {
    /// One of these, optionally followed by a dash and an explanation.
    OneOf(&'static [Term]),
    Date,
    Text,
}

pub struct FieldRow {
    pub label: &'static str,
    pub values: Values,
    pub meaning: &'static str,
}

const fn field(label: &'static str, values: Values, meaning: &'static str) -> FieldRow {
    FieldRow { label, values, meaning }
}

use Term as T;
use Values::{Date, OneOf, Text};

table! {
    Field: FieldRow {
        Severity => field("Severity", OneOf(&[T::Blocking, T::Degraded, T::Minor]), "how much it hurts"),
        Ownership => field("Ownership", OneOf(&[T::Upstream, T::Us, T::Shared]), "who has to act"),
        Workaround => field("Workaround", OneOf(&[T::None, T::Partial, T::Full]), "how far it is mitigated; say how after a dash"),
        Source => field("Source", Text, "the file, branch, PR or issue that holds the code"),
        MergeReadiness => field("Merge readiness", OneOf(&[T::Direct, T::NeedsRedesign, T::ProofOfConcept]), "how close it is to a pull request"),
        Link => field("upstream", Text, "the filed issue or PR"),
        LockedVersion => field("Locked version", Text, "the version in which it was last seen; `log` takes it from the lock file"),
        Places => field("Worked around in", Text, "where the workaround stands, on a line of its own; `scan adopt` writes it"),
        Submitted => field("Submitted", Date, "when an opportunity was filed, on a line of its own; `update` writes it with the link"),
        Status => field("Status", OneOf(&[T::Aligned, T::Drifting, T::Converged, T::Resolved]), "whether the two sides agree"),
        LastVerified => field("Last verified", Date, "when both sides were last compared"),
        ConvergencePath => field("Convergence path", OneOf(&[T::AcceptDifference, T::AdoptTheirs, T::ProposeShared]), "what to do about the difference"),
        Readiness => field("Readiness", OneOf(&[T::Ready, T::NeedsCleanup, T::ProofOfConcept]), "how close it is to extraction"),
        Priority => field("Priority", OneOf(&[T::AdoptSoon, T::Consider, T::Deferred]), "when to adopt it"),
        Effort => field("Effort", OneOf(&[T::Trivial, T::Moderate, T::Significant]), "how much work it is"),
        Note => field("Note", Text, "what has drifted"),
        Reason => field("Reason", Text, "why the projects differ"),
        Action => field("Action", Text, "the next step"),
    }
}

impl Field {
    /// The name for `--set`.
    pub fn key(self) -> String {
        self.label.to_lowercase().replace(' ', "-")
    }

    /// Whether the program sets it, so that no skill has to explain it.
    pub fn is_automatic(self) -> bool {
        matches!(self, Self::LockedVersion | Self::Places | Self::Submitted)
    }

    /// Whether it starts a line. A reader that does not know it would take it for more of the field before.
    pub fn starts_line(self) -> bool {
        matches!(self, Self::Places | Self::Submitted)
    }

    pub fn terms(self) -> &'static [Term] {
        match self.values {
            OneOf(terms) => terms,
            Date | Text => &[],
        }
    }
}

pub struct TermRow {
    pub word: &'static str,
    /// Empty where the word says it all.
    pub meaning: &'static str,
}

const fn term(word: &'static str, meaning: &'static str) -> TermRow {
    TermRow { word, meaning }
}

table! {
    /// A word in a field's vocabulary.
    Term: TermRow {
        Blocking => term("blocking", "no workaround"),
        Degraded => term("degraded", "a costly workaround"),
        Minor => term("minor", "an edge case"),
        Upstream => term("upstream", "we wait for a release"),
        Us => term("us", "we adapt or contribute"),
        Shared => term("shared", "both sides change"),
        None => term("none", ""),
        Partial => term("partial", ""),
        Full => term("full", ""),
        Direct => term("direct", "can be sent as it is"),
        NeedsRedesign => term("needs-redesign", "too specific to this project"),
        ProofOfConcept => term("proof-of-concept", ""),
        Aligned => term("aligned", ""),
        Drifting => term("drifting", ""),
        Converged => term("converged", "closes a divergence"),
        Resolved => term("resolved", "closes a divergence"),
        AcceptDifference => term("accept-difference", ""),
        AdoptTheirs => term("adopt-theirs", ""),
        ProposeShared => term("propose-shared", ""),
        Ready => term("ready", ""),
        NeedsCleanup => term("needs-cleanup", ""),
        AdoptSoon => term("adopt-soon", ""),
        Consider => term("consider", ""),
        Deferred => term("deferred", ""),
        Trivial => term("trivial", ""),
        Moderate => term("moderate", ""),
        Significant => term("significant", ""),
    }
}
