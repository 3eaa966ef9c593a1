//! `sibling`.

use anyhow::Result;
use clap::{Args, Subcommand};
use serde::Serialize;
use serde_json::json;

use super::args::{Preview, text_or_stdin};
use super::context::Context;
use super::entries::place;
use super::output::{Exit, GOOD, Page, warn, warn_unreadable};
use crate::base::text::{count, shorten};
use crate::ledger::Record;
use crate::project::today;
use crate::rules::Calendar;
use crate::siblings::context::{Rows, compare};
use crate::siblings::{self, Kin, Reconciliation, Registration, Sides};
use crate::spec::{Field, Tracker};

#[derive(Subcommand)]
pub(super) enum Sibling {
    /// Register a sibling, or say where a registered one is on this machine
    Add(Add),
    /// List the siblings and where they are
    List,
    /// Set this project beside a sibling: dependencies, scripts, skills, hooks, agents, CI and shared files
    Context {
        /// Needed if there are several
        name: Option<String>,
    },
    /// Compare both projects' entries about each other. Writes nothing
    Reconcile {
        /// Every sibling, if left out
        name: Option<String>,
    },
    /// Write one of this project's entries into the sibling's file. Never commits
    Reciprocate(Reciprocate),
}

#[derive(Args)]
pub(super) struct Add {
    /// The sibling's name, usually that of its folder
    name: String,
    /// How the projects relate
    #[arg(long)]
    relationship: Option<String>,
    /// Instead of the URL of its git remote
    #[arg(long, value_name = "URL")]
    remote: Option<String>,
    /// Instead of the conventional Basic Memory note
    #[arg(long, value_name = "NOTE")]
    bm_entity: Option<String>,
    /// Where it is, if not beside this project. Goes only to the local registry
    #[arg(long, value_name = "PATH")]
    local_path: Option<String>,
    /// Keep its name and entries out of everything that is committed
    #[arg(long)]
    private: bool,
    #[command(flatten)]
    preview: Preview,
}

#[derive(Args)]
pub(super) struct Reciprocate {
    /// An id, a title or a part of one
    entry: String,
    /// The description from the sibling's side, instead of a copy of ours; `-` reads standard input
    #[arg(long, allow_hyphen_values = true)]
    body: Option<String>,
    /// Give a field
    #[arg(long, value_name = "FIELD=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    preview: Preview,
}

impl Sibling {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        match self {
            Self::Add(Add {
                name,
                relationship,
                remote,
                bm_entity,
                local_path,
                private,
                preview,
            }) => {
                let mut writer = context.project()?.writer()?;
                let given = Registration {
                    name,
                    remote,
                    memory_note: bm_entity,
                    relationship,
                    local_path,
                    private,
                };
                let derivation = siblings::add(&mut writer, given)?;
                super::registration::warn_of(&derivation);
                context.out.apply(writer.with(derivation), preview)
            }
            Self::List => list(context),
            Self::Context { name } => side_by_side(context, name),
            Self::Reconcile { name } => reconcile(context, name),
            Self::Reciprocate(command) => command.run(context),
        }
    }
}

fn list(context: &Context) -> Result<Exit> {
    let all = Kin::all(&context.project()?)?;
    let rows = all.iter().map(|Kin { sibling, registered, path, checkout }| {
        json!({
            "name": sibling.name, "file": sibling.file.path, "remote": sibling.remote, "bm-entity": sibling.memory_note,
            "relationship": sibling.relationship, "private": sibling.file.private, "registered": registered,
            "path": path.to_string_lossy(), "found": checkout.is_some(),
        })
    });
    context.out.print(&json!({ "siblings": rows.collect::<Vec<_>>() }), |page| {
        for Kin { sibling, registered, path, checkout } in &all {
            let traits = [
                sibling.relationship.as_deref(),
                sibling.file.private.then_some("private"),
                (!registered).then_some("not registered"),
            ];
            let traits: String =
                traits.into_iter().flatten().map(|word| format!(", {word}")).collect();
            let found = if checkout.is_some() { "at" } else { "not found at" };
            page.line(format!(
                "{} ({}{traits}): {found} {}",
                sibling.name,
                sibling.file.path,
                path.display()
            ));
        }
        if all.is_empty() {
            page.line("No siblings. `upkin sibling add NAME` registers one.");
        }
    })
}

fn side_by_side(context: &Context, name: Option<String>) -> Result<Exit> {
    let project = context.project()?;
    let kin = match (name, Kin::all(&project)?) {
        (Some(name), _) => Kin::named(&project, &name)?,
        (None, mut all) if all.len() == 1 => all.remove(0),
        (None, _) => {
            return Err(crate::base::error::stop(
                "no sibling is named",
                "name one of those in `upkin sibling list`",
            ));
        }
    };
    let comparison = compare(&project, kin.require_checkout()?);
    let account = project.account();
    let logged: Rows =
        account.open().filter(|record| kin.owns(&record.ledger.name)).map(titled).collect();
    let sides = Sides::read(&project, &kin);
    let theirs = sides
        .iter()
        .flat_map(|sides| sides.about_us(Tracker::Synergy))
        .filter(|record| !record.closed);
    let logged_there: Rows =
        theirs.map(|record| format!("{}  {}", place(record), record.title)).collect();
    let mut data = json!(comparison);
    data["logged_there"] = json!(logged_there);
    data["name"] = kin.sibling.name.as_str().into();
    data["path"] = kin.path.to_string_lossy().into();
    data["logged"] = json!(logged);
    context.out.print(&data, |page| {
        page.heading(format!("Here: {}\nThere: {}", project.root.display(), kin.path.display()));
        let mut list = |heading: &str, rows: &Rows| {
            let more = (rows.total > rows.shown.len())
                .then(|| format!("and {} more", rows.total - rows.shown.len()));
            page.list(heading, rows.shown.iter().cloned().chain(more));
        };
        for topic in &comparison.topics {
            for (which, rows) in [
                ("different", &topic.different),
                ("in both", &topic.both),
                ("only here", &topic.only_ours),
                ("only there", &topic.only_theirs),
            ] {
                list(&format!("{}, {which}", topic.topic), rows);
            }
        }
        list("same path, identical", &comparison.identical);
        list("same path, drifted", &comparison.drifted);
        list("already logged", &logged);
        list("logged there about this project", &logged_there);
    })
}

fn titled(record: Record) -> String {
    let private = if record.ledger.name.private { ", private" } else { "" };
    format!("{}  {} ({}{private})", record.id, record.title, record.heading())
}

fn reconcile(context: &Context, name: Option<String>) -> Result<Exit> {
    #[derive(Serialize)]
    struct Report<'a> {
        siblings: Vec<Reconciliation<'a>>,
        missing: Vec<serde_json::Value>,
    }

    let project = context.project()?;
    let all = match name {
        Some(name) => vec![Kin::named(&project, &name)?],
        None => Kin::all(&project)?,
    };
    let (account, calendar) = (project.account(), Calendar::new(today()?, false));
    let sides: Vec<Sides> = all.iter().filter_map(|kin| Sides::read(&project, kin)).collect();
    sides.iter().map(|sides| &sides.theirs).chain([&account]).for_each(warn_unreadable);
    let missing = || all.iter().filter(|kin| kin.checkout.is_none());
    let report = Report {
        siblings: sides.iter().map(|sides| sides.reconcile(&account, &calendar)).collect(),
        missing: missing()
            .map(|kin| json!({ "name": kin.sibling.name, "path": kin.path.to_string_lossy() }))
            .collect(),
    };
    context.out.print(&report, |page| {
        let present = all.iter().filter(|kin| kin.checkout.is_some());
        report
            .siblings
            .iter()
            .zip(present)
            .for_each(|(found, kin)| write_reconciliation(page, found, kin));
        page.list(
            "Skipped: not on this machine",
            missing().map(|kin| format!("{} (looked in {})", kin.sibling.name, kin.path.display())),
        );
        if all.is_empty() {
            page.line("No siblings.");
        }
    })
}

fn write_reconciliation(page: &mut Page, found: &Reconciliation, kin: &Kin) {
    let theirs = |record: &Record| format!("{}  {}", place(*record), record.title);
    let workaround = |record: &Record| {
        record
            .value(Field::Workaround)
            .map(|how| format!("\nWorkaround: {}", shorten(how, 200)))
            .unwrap_or_default()
    };
    let disagreeing = || found.pairs.iter().filter(|pair| !pair.differences.is_empty());
    page.heading(format!(
        "== {} at {}, where this project is {}",
        found.name,
        kin.path.display(),
        found.our_name
    ));
    page.line(format!(
        "{} paired, {} in agreement.",
        count(found.pairs.len(), "entry"),
        found.pairs.len() - disagreeing().count()
    ));
    page.list(
        "Paired, but they disagree",
        disagreeing().map(|pair| {
            format!(
                "{}\n{} ({})",
                titled(pair.ours),
                pair.differences.join("; "),
                place(pair.theirs)
            )
        }),
    );
    page.list(
        "Possibly the same entry",
        found
            .near
            .iter()
            .map(|pair| format!("{}\nthere: {}", titled(pair.ours), theirs(&pair.theirs))),
    );
    page.list("Only here", found.only_ours.iter().copied().map(titled));
    page.list(
        "Only there",
        found.only_theirs.iter().map(|record| format!("{} ({})", theirs(record), record.heading())),
    );
    page.list(
        "Aligned, but not verified lately",
        found
            .unverified
            .iter()
            .map(|finding| format!("{}: {}", titled(finding.record), finding.reason)),
    );
    page.list("What they miss of ours (one-sided)", found.they_lack.iter().map(theirs));
    page.list("What they track against this project", found.against_us.iter().map(theirs));
    page.list(
        "Their friction with dependencies that both track",
        found.their_friction.iter().map(|record| theirs(record) + &workaround(record)),
    );
    page.list(
        "Their workarounds for entries of ours",
        found.their_workarounds.iter().map(|pair| titled(pair.ours) + &workaround(&pair.theirs)),
    );
}

impl Reciprocate {
    fn run(self, context: &Context) -> Result<Exit> {
        let project = context.project()?;
        let (account, body) = (project.account(), self.body.map(text_or_stdin).transpose()?);
        let is_copied = body.is_none();
        let (writer, ledger, index) =
            siblings::reciprocate(&project, account.find(&self.entry)?, body, &self.set, today()?)?;
        if is_copied {
            warn(
                "the description is a copy, so any \"we\" in it now means the sibling; --body words it from their side",
            );
        }
        let (record, root) = (ledger.record(index), writer.project.root.display().to_string());
        context.out.commit(
            writer,
            self.preview,
            json!({ "entry": record, "project": root }),
            |page| {
                page.styled(
                    GOOD,
                    format!("Logged at {} in {root}. It is not committed.", place(record)),
                );
                page.line(record.source());
            },
        )
    }
}
