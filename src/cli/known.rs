//! `known`.

use anyhow::Result;
use clap::Args;
use serde_json::json;

use super::context::Context;
use super::output::{DIM, Exit, warn_unreadable};
use crate::base::text::{count, shorten};
use crate::siblings::known::{Neighbour, known};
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
        neighbours.iter().for_each(|neighbour| warn_unreadable(&neighbour.account));
        let entries = known(
            &project,
            &project.account_of(Some(Tracker::Upstream)),
            &neighbours,
            self.package.as_deref(),
        );
        context.out.print(&json!({ "entries": entries, "missing": missing }), |page| {
            page.heading(format!(
                "{} in {}",
                count(entries.len(), "known entry"),
                count(neighbours.len(), "sibling")
            ));
            for group in entries
                .chunk_by(|one, next| (one.sibling, one.package) == (next.sibling, next.package))
            {
                page.heading(format!(
                    "{}, in {}{}",
                    group[0].package,
                    group[0].sibling,
                    if group[0].private { " (private)" } else { "" }
                ));
                for known in group {
                    let ours = known
                        .tracked_as
                        .as_ref()
                        .map(|id| format!(", tracked here as {id}"))
                        .unwrap_or_default();
                    page.line(format!(
                        "  {} ({}{ours})",
                        known.record.title,
                        known.record.heading()
                    ));
                    page.styled(DIM, format!("    {}", shorten(&known.record.body(), 300)));
                    known.record.value(Field::Workaround).iter().for_each(|how| {
                        page.line(format!("    Workaround: {}", shorten(how, 300)))
                    });
                }
            }
            page.list("Not on this machine", missing.clone());
        })
    }
}
