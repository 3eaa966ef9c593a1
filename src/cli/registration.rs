//! What `sibling add` and `vendor add` report: each value, and where it came from.

use super::output::{DIM, GOOD, PLAIN, Page, Report, warn};
use crate::project::Derivation;

impl Report for Derivation {
    fn render(&self, page: &mut Page) {
        sources(page, self);
        page.styled(GOOD, "Registered.");
    }

    fn render_preview(&self, page: &mut Page, diff: &str) {
        sources(page, self);
        page.diff(diff);
    }
}

/// They go to stderr, with `--json` too.
pub(super) fn warn_of(derivation: &Derivation) {
    for warning in &derivation.warnings {
        warn(warning);
    }
}

fn sources(page: &mut Page, derivation: &Derivation) {
    for derived in &derivation.values {
        page.part(PLAIN, format!("{}: {}", derived.key, derived.value));
        page.styled(DIM, format!("  ({})", derived.source));
    }
}
