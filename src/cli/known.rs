//! `known` and `status --siblings`.

use anyhow::Result;
use clap::Args;
use serde_json::json;

use super::context::Context;
use super::output::{DIM, Exit, HEADING, warn_unreadable};
use crate::base::text::{count, join, shorten};
use crate::project::{Account, today};
use crate::rules::Status;
use crate::siblings::known::{Neighbour, known, shared_friction};
use crate::spec::{Field, Thresholds, Tracker};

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

pub(super) fn all_projects(context: &Context) -> Result<Exit> {
    const COLUMNS: [&str; 4] = ["upstream", "synergy", "stale", "actionable"];

    let (project, today) = (context.project()?, today()?);
    let (own_name, ours, (neighbours, missing)) =
        (project.folder_name(), project.account(), Neighbour::all(&project, |_| true));
    let theirs = neighbours.iter().map(|neighbour| (neighbour.name.as_str(), &neighbour.account));
    let projects: Vec<(&str, &Account)> =
        std::iter::once((own_name.as_str(), &ours)).chain(theirs).collect();
    let figures = |account: &Account| {
        warn_unreadable(account);
        let status = Status::of(&account.ledgers, today, &Thresholds::default());
        let open =
            |tracker| account.open().filter(|record| record.ledger.name.tracker == tracker).count();
        [
            open(Tracker::Upstream),
            open(Tracker::Synergy),
            status.stale.len(),
            status.actionable.len(),
        ]
    };
    let rows: Vec<(&str, [usize; 4])> =
        projects.iter().map(|(name, account)| (*name, figures(account))).collect();
    let shared = shared_friction(&projects);
    let object = |(name, figures): &(&str, [usize; 4])| {
        let figures = COLUMNS
            .iter()
            .zip(figures)
            .map(|(column, figure)| ((*column).to_owned(), json!(figure)));
        std::iter::once(("name".to_owned(), json!(name)))
            .chain(figures)
            .collect::<serde_json::Map<_, _>>()
    };
    context.out.print(&json!({ "projects": rows.iter().map(object).collect::<Vec<_>>(), "shared": shared, "missing": missing }), |page| {
        let width = rows.iter().map(|(name, _)| name.chars().count()).chain(["project".len()]).max().unwrap_or(0);
        page.styled(HEADING, format!("{:width$}{}", "project", join(COLUMNS.map(|column| format!("{column:>12}")), "")));
        rows.iter().for_each(|(name, figures)| page.line(format!("{name:width$}{}", join(figures.map(|figure| format!("{figure:>12}")), ""))));
        page.list("Friction that several share", shared.iter().map(|shared| {
            let projects = join(shared.projects.iter().map(|(name, open)| format!("{name} {open}")), ", ");
            format!("{}: {projects}{}", shared.package, join(shared.titles.iter().map(|title| format!("\n{title}")), ""))
        }));
        page.list("Not on this machine", missing.clone());
    })
}
