//! Writes one entry into a sibling's record of this project. It never commits.

use anyhow::Result;
use chrono::NaiveDate;

use super::kin::Kin;
use super::reconcile::Sides;
use crate::base::error::{fail, stop};
use crate::base::text::quote;
use crate::entries;
use crate::ledger::{Draft, Ledger, Record, setting};
use crate::project::{Project, Writer};
use crate::spec::{Field, Section, Term};

/// An entry that is staged in a sibling's file.
pub(crate) struct Reciprocal {
    pub(crate) writer: Writer,
    pub(crate) ledger: Ledger,
    /// The new entry's, in `ledger`.
    pub(crate) index: usize,
}

pub(crate) fn reciprocate(
    project: &Project,
    record: Record,
    body: Option<String>,
    settings: &[String],
    today: NaiveDate,
) -> Result<Reciprocal> {
    let title = quote(&record.title, 80);
    let refuse = |why: &str| {
        fail(
            format!("{title} {why}"),
            "choose one that `upkin sibling reconcile` lists as only here",
        )
    };
    let kin = Kin::all(project)?
        .into_iter()
        .find(|kin| kin.owns(&record.ledger.name))
        .ok_or_else(|| refuse("is not about a sibling"))?;
    let section = match record.section {
        _ if record.ledger.name.private => return Err(refuse("is private")),
        _ if record.closed => return Err(refuse("is closed")),
        Some(Section::TheyHave) | None => return Err(refuse("is one-sided")),
        Some(section) => section,
    };
    let mut writer = kin.require_checkout()?.writer()?;
    let sides = Sides::require(project, &kin)?;
    let pairing = sides.pairing(std::slice::from_ref(record.ledger));
    if let Some((_, theirs)) = pairing.pairs.iter().find(|(ours, _)| ours.id == record.id) {
        return Err(stop(
            format!("{} has it already, at {}:{}", kin.sibling.name, theirs.file(), theirs.line),
            "change that entry from the sibling's own folder",
        ));
    }

    let mut draft =
        Draft::new(section, &record.title, &body.unwrap_or_else(|| record.body()), today)?;
    // Free text, and "adopt theirs", would mean something else on the other side.
    for &field in section.fields {
        if let Some(term) = record.term(field)
            && term != Term::AdoptTheirs
        {
            draft.set(field, term.word.to_owned());
        }
    }
    // Copying an entry verifies nothing.
    if let Some(verified) = record.last_verified() {
        draft.set(Field::LastVerified, verified.to_string());
    }
    for assignment in settings {
        let (field, value) = setting(assignment, section.fields, today)?;
        draft.set(field, value);
    }
    let (ledger, index, _) = entries::log(&mut writer, &sides.our_name, draft, false)?;
    project.secrets().forbid(&ledger.record(index).source().replace('\\', ""))?;
    Ok(Reciprocal { writer, ledger, index })
}
