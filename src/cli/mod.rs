//! The `upkin` command line.

mod check;
mod entries;
mod install;
mod known;
mod memory;
mod merge;
mod output;
mod periodic;
mod recheck;
mod sibling;
mod status;
mod vendor;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::install::PluginText;
use crate::project::Project;
use crate::recheck::upgrades;
use crate::spec::{DESCRIPTION, NAME, Section, Tracker};
use output::{Exit, Output};

#[derive(Parser)]
#[command(name = NAME, version, about = DESCRIPTION)]
pub(crate) struct Cli {
    /// Run as if started in DIR
    #[arg(short = 'C', value_name = "DIR", global = true)]
    directory: Option<PathBuf>,
    /// Print JSON
    #[arg(long, global = true)]
    json: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// List entries with their ids
    List(entries::List),
    /// Print one entry
    Show(entries::Show),
    /// Report counts, entries, and what is stale or actionable
    Status(status::Status),
    /// Find what is wrong in tracking files and registries
    Check(check::Check),
    /// Add an entry
    Log(entries::Log),
    /// Set an entry's fields
    Update(entries::Update),
    /// Remove an entry that is over, or annotate it
    Resolve(entries::Resolve),
    /// Print the sprint-end report
    Sprint,
    /// Report what is overdue, or record a trend review
    Trend(periodic::Trend),
    /// Draft the upstream and synergy sections of a retrospective
    Retro(periodic::Retro),
    /// List entries that may be fixed, since their dependency changed or their issue was closed
    Recheck(recheck::Recheck),
    /// List friction and workarounds that siblings track for this project's dependencies
    Known(known::Known),
    /// Draft an issue or pull request from an entry, without local details. Never posts
    Draft(entries::DraftReport),
    /// Register, compare and reconcile sibling projects
    #[command(subcommand)]
    Sibling(sibling::Sibling),
    /// Work out the calls that share entries through Basic Memory
    #[command(subcommand)]
    Memory(memory::Memory),
    /// Register and pull vendored subtrees
    #[command(subcommand)]
    Vendor(vendor::Vendor),
    /// Bring a fork's upstream in, one decision at a time
    #[command(subcommand)]
    Merge(merge::Merge),
    /// Install the plugin for this user, or upgrade it
    Install(install::Install),
    /// Remove what `install` put there, and nothing else
    Uninstall(install::Uninstall),
    /// Check the installation, git, this project's registries and Basic Memory
    Doctor,
    /// Print a shell's completion script
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
    #[command(name = upgrades::SUBCOMMAND, hide = true)]
    Upgrades { seen_file: PathBuf },
}

#[derive(Args, Clone, Copy)]
struct Preview {
    /// Print the diff and write nothing
    #[arg(long)]
    dry_run: bool,
}

#[derive(Args)]
struct Only {
    /// Only this tracker's files
    #[arg(long, ignore_case = true, value_parser = tracker_parser())]
    tracker: Option<Tracker>,
}

#[derive(Args, Clone, Copy)]
struct Brief {
    /// As a skill shows it on invocation: bounded in size, and never failing
    #[arg(long)]
    brief: bool,
}

impl Brief {
    /// A skill whose live status fails does not run at all.
    fn guard(self, context: &Context, outcome: Result<Exit>) -> Result<Exit> {
        let Some(error) = outcome.as_ref().err().filter(|_| self.brief) else { return outcome };
        let message = crate::text::shorten(&format!("{error:#}"), 300);
        context
            .out
            .print(&serde_json::json!({ "error": message }), |page| {
                page.line(format!("No status: {message}"))
            })
            .ok();
        Ok(Exit::Done)
    }
}

/// What every command is given.
struct Context {
    directory: PathBuf,
    out: Output,
}

impl Context {
    fn project(&self) -> Result<Project> {
        Project::discover(&self.directory)
    }
}

/// Runs `upkin` on this process's arguments. `plugin` is the text that `upkin install` writes: each
/// file's path under `plugin/`, and its content.
pub fn main(plugin: &'static [(&'static str, &'static str)]) -> ExitCode {
    match Cli::try_parse() {
        Ok(cli) => run(cli, plugin).unwrap_or_else(|error| output::failure(&error)),
        Err(error) => output::usage(&error),
    }
    .into()
}

fn run(cli: Cli, plugin: PluginText) -> Result<Exit> {
    let context = &Context {
        directory: cli.directory.unwrap_or_else(|| ".".into()),
        out: Output { json: cli.json },
    };
    match cli.command {
        Command::List(command) => command.run(context),
        Command::Show(command) => command.run(context),
        Command::Status(command) => command.run(context),
        Command::Check(command) => command.run(context),
        Command::Log(command) => command.run(context),
        Command::Update(command) => command.run(context),
        Command::Resolve(command) => command.run(context),
        Command::Sprint => status::sprint(context),
        Command::Trend(command) => command.run(context),
        Command::Retro(command) => command.run(context),
        Command::Sibling(command) => command.run(context),
        Command::Memory(command) => command.run(context),
        Command::Vendor(command) => command.run(context),
        Command::Merge(command) => command.run(context),
        Command::Recheck(command) => command.run(context),
        Command::Known(command) => command.run(context),
        Command::Draft(command) => command.run(context),
        Command::Install(command) => command.run(context, plugin),
        Command::Uninstall(command) => command.run(context),
        Command::Doctor => install::doctor(context),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), NAME, &mut script);
            let script = String::from_utf8_lossy(&script);
            context.out.print(&serde_json::json!({ "script": script }), |page| page.line(&script))
        }
        Command::Upgrades { seen_file } => {
            context.out.print(&upgrades::compare(&context.project()?, &seen_file)?, |_| {})
        }
    }
}

/// Accepts the words of one of the spec's tables, each with its help.
fn table_parser<T: Copy + Send + Sync>(
    rows: &'static [T],
    describe: fn(T) -> (&'static str, &'static str),
) -> impl TypedValueParser<Value = T> {
    let values = rows.iter().map(|row| describe(*row)).map(|(word, help)| {
        if help.is_empty() { PossibleValue::new(word) } else { PossibleValue::new(word).help(help) }
    });
    PossibleValuesParser::new(values).try_map(move |word| {
        rows.iter()
            .copied()
            .find(|row| describe(*row).0.eq_ignore_ascii_case(&word))
            .ok_or("no such value")
    })
}

fn tracker_parser() -> impl TypedValueParser<Value = Tracker> {
    table_parser(Tracker::ALL, |tracker| (tracker.name, ""))
}

fn section_parser() -> impl TypedValueParser<Value = Section> {
    table_parser(Section::ALL, |section| (section.key, section.meaning))
}

/// The argument itself, or standard input for `-`.
fn text_or_stdin(argument: String) -> Result<String> {
    use anyhow::Context as _;
    use std::io::Read;

    if argument != "-" {
        return Ok(argument);
    }
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes)?;
    Ok(crate::ledger::encoding::decode(bytes).context("cannot read standard input")?.0)
}
