//! The order of RubyGems: a letter makes a pre-release, and missing parts are zeros.

use std::cmp::Ordering;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct GemVersion(Vec<Segment>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Segment {
    Word(String),
    Number(u64),
}

const ZERO: Segment = Segment::Number(0);

impl GemVersion {
    pub(super) fn parse(version: &str) -> Option<Self> {
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || c == '.' || c == '-';
        if !version.starts_with(|c: char| c.is_ascii_digit()) || !version.chars().all(is_allowed) {
            return None;
        }
        let mut segments = Vec::new();
        let mut is_release = true;
        for part in version.replace('-', ".pre.").split('.') {
            for run in part.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
                let text = str::from_utf8(run).ok()?;
                if run[0].is_ascii_digit() {
                    segments.push(Segment::Number(text.parse().ok()?));
                    continue;
                }
                if is_release {
                    drop_zeros(&mut segments);
                    is_release = false;
                }
                segments.push(Segment::Word(text.to_owned()));
            }
        }
        drop_zeros(&mut segments);
        Some(Self(segments))
    }

    fn segment(&self, index: usize) -> &Segment {
        self.0.get(index).unwrap_or(&ZERO)
    }
}

fn drop_zeros(segments: &mut Vec<Segment>) {
    while segments.last() == Some(&ZERO) {
        segments.pop();
    }
}

impl Ord for GemVersion {
    fn cmp(&self, other: &Self) -> Ordering {
        let length = self.0.len().max(other.0.len());
        let ours = (0..length).map(|index| self.segment(index));
        ours.cmp((0..length).map(|index| other.segment(index)))
    }
}

impl PartialOrd for GemVersion {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
