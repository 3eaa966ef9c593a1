//! Faults that make a file's spans untrustworthy: conflict markers, and code or HTML left open.

use anyhow::Result;

use super::mistyped::looks_like_entry;
use super::model::Ledger;
use super::problem::{Level, Problem};
use crate::markdown::Span;
use crate::markdown::outline::{Block, Kind, covering};

impl Ledger {
    /// Refuses a file in which spans cannot be trusted.
    pub(crate) fn require_sound(&self) -> Result<()> {
        match self.structural_problems().find(|problem| problem.level == Level::Error) {
            Some(problem) => Err(problem.to_error()),
            None => Ok(()),
        }
    }

    pub(crate) fn has_conflict(&self) -> bool {
        let may_have = self.text.contains("<<<<<<<") || self.text.contains(">>>>>>>");
        may_have && !self.conflict_markers().is_empty()
    }

    pub(super) fn structural_problems(&self) -> impl Iterator<Item = Problem> {
        let fences = self.outline.fences.iter().filter_map(|fence| self.fence_problem(fence));
        let html = self.outline.blocks.iter().filter_map(|block| self.html_problem(block));
        self.conflict_markers().into_iter().chain(fences).chain(html)
    }

    pub(super) fn problem(
        &self,
        level: Level,
        at: usize,
        message: String,
        hint: String,
    ) -> Problem {
        let place = (self.outline.line(at), self.outline.line_text(&self.text, at));
        Problem::new(level, &self.name.path, place, message, hint)
    }

    /// One for each conflict, even if only its end is left.
    fn conflict_markers(&self) -> Vec<Problem> {
        let mut problems = Vec::new();
        let mut in_conflict = false;
        for (start, line) in self.outline.lines(&self.text) {
            let opens = is_marker(line, "<<<<<<<");
            let closes = is_marker(line, ">>>>>>>");
            let is_new = opens || closes && !in_conflict;
            if is_new && covering(&self.outline.fences, start).is_none() {
                let message = "a merge conflict marker";
                let hint = "run `upkin check --fix`, which merges by entries; where it leaves markers, choose one version";
                problems.push(self.problem(Level::Error, start, message.into(), hint.into()));
            }
            in_conflict = opens || in_conflict && !closes;
        }
        problems
    }

    fn fence_problem(&self, fence: &Span) -> Option<Problem> {
        let source = self.text[fence.clone()].trim();
        let opener = &source[..source.len() - source.trim_start_matches(['`', '~']).len()];
        let (level, message) = match (is_closed(source, opener), swallows_entries(source)) {
            (false, true) => (Level::Error, "an unclosed code fence hides the entries after it"),
            (false, false) => (Level::Warning, "an unclosed code fence"),
            // It may be an example; it may also have taken a later fence for its end.
            (true, true) => (Level::Warning, "a code fence holds what looks like entries"),
            (true, false) => return None,
        };
        let hint = format!("end the code with a line of {opener}");
        Some(self.problem(level, fence.start, message.into(), hint))
    }

    fn html_problem(&self, block: &Block) -> Option<Problem> {
        if !matches!(block.kind, Kind::Html | Kind::Details) {
            return None;
        }
        let after_details = self.text[block.span.clone()].rsplit("</details>").next()?;
        let after_comments = after_details.rsplit("-->").next()?;
        if !swallows_entries(after_comments) {
            return None;
        }
        let message = "HTML hides the entries after it";
        let hint = "close it, and put a blank line after it";
        Some(self.problem(Level::Error, block.span.start, message.into(), hint.into()))
    }
}

fn is_marker(line: &str, marker: &str) -> bool {
    line.strip_prefix(marker).is_some_and(|rest| rest.is_empty() || rest.starts_with(' '))
}

fn is_closed(fence: &str, opener: &str) -> bool {
    let Some((_, last_line)) = fence.rsplit_once(['\n', '\r']) else { return false };
    let closer = last_line.trim_start_matches([' ', '\t', '>']);
    closer.starts_with(opener) && closer.trim_start_matches(['`', '~']).is_empty()
}

fn swallows_entries(source: &str) -> bool {
    source.split(['\n', '\r']).skip(1).any(looks_like_entry)
}
