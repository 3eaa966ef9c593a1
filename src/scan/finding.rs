//! One workaround at one place.

use serde::{Serialize, Serializer};

use crate::base::text::{digest, fold, shorten};
use crate::package::PackageName;
use crate::spec::{Ecosystem, FindingKind, Verdict};

const MAX_TEXT_CHARS: usize = 300;

#[derive(Clone, Serialize)]
pub(crate) struct Finding {
    /// Stays while its file and its words do.
    pub(crate) id: String,
    /// From the project's root.
    pub(crate) path: String,
    pub(crate) line: usize,
    pub(crate) end_line: usize,
    #[serde(serialize_with = "kind_key")]
    pub(crate) kind: FindingKind,
    pub(crate) package: Option<PackageName>,
    #[serde(skip)]
    pub(crate) ecosystem: Option<Ecosystem>,
    /// The URLs of other projects' issues and pull requests.
    pub(crate) links: Vec<String>,
    #[serde(serialize_with = "verdict_key")]
    pub(crate) verdict: Verdict,
    pub(crate) why: String,
    /// The id of the entry that records it.
    pub(crate) entry: Option<String>,
    /// The comment or the setting, on one line and shortened.
    pub(crate) text: String,
}

impl Finding {
    pub(super) fn new(kind: FindingKind, path: &str, line: usize, text: &str) -> Self {
        Self {
            id: String::new(),
            path: path.to_owned(),
            line,
            end_line: line,
            kind,
            package: None,
            ecosystem: None,
            links: Vec::new(),
            verdict: Verdict::Unknown,
            why: String::new(),
            entry: None,
            text: shorten(text, MAX_TEXT_CHARS),
        }
    }

    pub(super) fn judge(&mut self, verdict: Verdict, why: impl Into<String>) {
        self.verdict = verdict;
        self.why = why.into();
    }

    /// Why it has its verdict.
    pub(crate) fn reason(&self) -> &str {
        if self.why.is_empty() { self.verdict.meaning } else { &self.why }
    }

    /// Stays when its code moves to another line or file, or its comment is wrapped anew.
    pub(crate) fn fingerprint(&self) -> String {
        digest(&[&fold(&self.text)])
    }
}

fn kind_key<S: Serializer>(kind: &FindingKind, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(kind.key)
}

fn verdict_key<S: Serializer>(verdict: &Verdict, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(verdict.key)
}
