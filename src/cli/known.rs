//! `known`.

use anyhow::Result;
use clap::Args;

use super::context::Context;
use super::output::{DIM, Exit, Page, Report, warn, warn_unreadable};
use crate::base::text::{count, shorten};
use crate::siblings::known::{self, Knowledge, Neighbour};
use crate::spec::{Field, Tracker};

#[derive(Args)]
pub(super) struct Known {
    /// Instead of all of this project's dependencies
    package: Option<String>,
}

impl Known {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let project = context.project()?;
        let (neighbours, missing) =
            Neighbour::all(&project, |file| file.tracker == Tracker::Upstream);
        for neighbour in &neighbours {
            warn_unreadable(&neighbour.account);
        }
        let knowledge = Knowledge::of(&project, &neighbours, missing, self.package.as_deref());
        for warning in &knowledge.warnings {
            warn(warning);
        }
        context.out.show(&knowledge)
    }
}

impl Report for Knowledge<'_> {
    fn render(&self, page: &mut Page) {
        let entries = count(self.entries.len(), "known entry");
        page.heading(format!("{entries} in {}", count(self.asked, "sibling")));
        let groups = self
            .entries
            .chunk_by(|one, next| one.sibling == next.sibling && one.package == next.package);
        for group in groups {
            let first = &group[0];
            let private = if first.private { " (private)" } else { "" };
            page.heading(format!("{}, in {}{private}", first.package, first.sibling));
            for known in group {
                write_known(page, known);
            }
        }
        page.list("Not on this machine", self.missing.clone());
    }
}

fn write_known(page: &mut Page, known: &known::Known) {
    let record = known.record;
    let mut remarks = record.heading().to_owned();
    if let Some(id) = &known.tracked_as {
        remarks += &format!(", tracked here as {id}");
    }
    page.line(format!("  {} ({remarks})", record.title));
    page.styled(DIM, format!("    {}", shorten(&record.body(), 300)));
    if let Some(how) = record.value(Field::Workaround) {
        page.line(format!("    Workaround: {}", shorten(how, 300)));
    }
}
