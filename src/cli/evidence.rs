//! The quoted evidence that an entry was fixed, as several commands show it.

use super::output::Page;
use crate::base::text::quote;
use crate::evidence::Quote;

pub(super) fn write_evidence(page: &mut Page, evidence: &[Quote]) {
    for Quote { source, text, why, .. } in evidence {
        page.line(format!("      {source}: {} ({why})", quote(text, 200)));
    }
}
