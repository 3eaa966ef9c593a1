//! The quoted evidence that an entry was fixed, as several commands show it.

use super::output::Page;
use crate::base::text::quote;
use crate::evidence::Quote;

pub(super) fn write_evidence(page: &mut Page, evidence: &[Quote]) {
    for Quote { source, text, why, release, .. } in evidence {
        let release = release.as_ref().map(|version| format!(", in {}", version.as_str()));
        page.line(format!(
            "      {source}{}: {} ({why})",
            release.unwrap_or_default(),
            quote(text, 200)
        ));
    }
}
