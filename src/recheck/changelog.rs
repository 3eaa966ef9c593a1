//! What an installed package's changelog says between two versions.

use super::standing::Standing;
use crate::evidence::changelog::{between, sections};
use crate::evidence::{Assessment, Change, Question, assess};
use crate::project::Project;
use crate::upstream::Installed;

/// `None` if the package has no changelog on this machine that covers the upgrade.
pub(crate) fn evidence(project: &Project, standing: &Standing) -> Option<Assessment> {
    let dependency = standing.dependency.as_ref()?;
    let (after, in_use) = standing.range()?;
    for (name, text) in Installed::find(project, dependency, &in_use).changelogs() {
        let sections = sections(&text);
        if let Some(range) = between(&sections, dependency.ecosystem, &after, &in_use) {
            let notes = Change::of_sections(&name, range);
            return Some(assess(&Question::of(standing.record), &notes.iter().collect::<Vec<_>>()));
        }
    }
    None
}
