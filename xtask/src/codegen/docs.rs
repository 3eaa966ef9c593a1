//! The format and command references.

use anyhow::Result;
use upkin::spec::{
    self, Condition, Field, Flag, Mark, Registry, Skill, Step, Tempo, Threshold, Thresholds,
    Tracker,
};

use super::{NOTICE, skill, verify};

fn table<const N: usize>(header: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let rows: String = rows
        .map(|row| format!("\n| {} |", row.map(|cell| cell.replace('|', "\\|")).join(" | ")))
        .collect();
    format!("| {} |\n|{}{rows}", header.join(" | "), "---|".repeat(N))
}

fn ticked<T: AsRef<str>>(words: impl IntoIterator<Item = T>) -> String {
    words.into_iter().map(|word| format!("`{}`", word.as_ref())).collect::<Vec<_>>().join(", ")
}

fn conditions(all: &[Condition]) -> String {
    let describe = |condition: &Condition| match *condition {
        Condition::In(section) => format!("in {}", section.heading),
        Condition::Is(field, terms) => format!(
            "{} is {}",
            field.label,
            ticked(terms.iter().map(|term| term.word)).replace(", ", " or ")
        ),
        Condition::Filed(filed) => format!("{} upstream link", if filed { "an" } else { "no" }),
    };
    all.iter().map(describe).collect::<Vec<_>>().join("; ")
}

pub(super) fn formats(skills: &[Skill], thresholds: &Thresholds) -> Result<String> {
    let steps = skills.iter().flat_map(Skill::workflows).flat_map(|workflow| &workflow.steps);
    let example = steps
        .filter_map(|step| if let Step::Log(example, _) = step { Some(example) } else { None })
        .next();
    let sections = Tracker::all().flat_map(Tracker::sections).map(|section| {
        let fields = ticked(section.fields.iter().map(|field| field.key()));
        [
            format!("`{}*`", section.tracker.prefix),
            section.heading.to_owned(),
            ticked([section.key]),
            section.meaning.to_owned(),
            fields,
        ]
    });
    let registries = Registry::all().map(|registry| {
        let keys = registry.required.iter().chain(registry.optional).map(|key| {
            [
                ticked([key.name]),
                if registry.required.contains(key) { "yes" } else { "" }.to_owned(),
                key.meaning.to_owned(),
            ]
        });
        let (path, local, identity) = (registry.path, registry.local_path, registry.identity.name);
        format!(
            "`{path}`, overlaid by `{local}` on `{identity}`:\n\n{}",
            table(["Key", "Required", "Meaning"], keys)
        )
    });
    let values = [
        ("notice", NOTICE.to_owned()),
        ("example", example.map(verify::example).transpose()?.unwrap_or_default()),
        ("tools", ticked(spec::TOOL_PREFIXES.iter().map(|prefix| format!("{prefix}:")))),
        ("sections", table(["File", "Heading", "`--section`", "Holds", "Fields"], sections)),
        (
            "fields",
            table(
                ["Label", "`--set`", "Meaning"],
                Field::all().map(|field| {
                    [field.label.to_owned(), ticked([field.key()]), skill::values(field)]
                }),
            ),
        ),
        (
            "closing marks",
            ticked(
                Mark::all().filter(|mark| mark.closes).map(|mark| format!("_({} …)_", mark.word)),
            ),
        ),
        ("closed by status", conditions(spec::CLOSED_BY_STATUS)),
        (
            "flags",
            table(
                ["Flag", "When"],
                Flag::all().map(|flag| [ticked([flag.key]), conditions(flag.when)]),
            ),
        ),
        (
            "thresholds",
            table(
                ["After", "An entry with"],
                Threshold::all().map(|threshold| {
                    [thresholds.get(threshold).to_string(), threshold.meaning.to_owned()]
                }),
            ),
        ),
        (
            "tempo",
            table(
                ["Tempo", "Commits, at least"],
                Tempo::all().map(|tempo| [tempo.name.to_owned(), tempo.min_commits.to_string()]),
            ),
        ),
        ("tempo window", spec::TEMPO_WINDOW_DAYS.to_string()),
        ("sprint days", spec::DAYS_PER_SPRINT.to_string()),
        ("review every", spec::REVIEW_EVERY_SPRINTS.to_string()),
        ("dormant factor", spec::DORMANT_FACTOR.to_string()),
        ("registries", registries.collect::<Vec<_>>().join("\n\n")),
        ("relationships", ticked(spec::RELATIONSHIPS)),
        ("file limit", (spec::MAX_TRACKING_FILE_BYTES >> 20).to_string()),
        ("registry limit", (spec::MAX_REGISTRY_BYTES >> 20).to_string()),
        ("line limit", spec::MAX_TRACKING_FILE_LINES.to_string()),
        ("listed problems", spec::MAX_LISTED_PROBLEMS.to_string()),
        ("finished words", spec::FINISHED_WORDS.join(", ")),
        ("nesting limit", spec::MAX_NESTING.to_string()),
    ];
    let filled =
        values.iter().fold(include_str!("formats.md.in").to_owned(), |text, (name, value)| {
            text.replace(&format!("{{{{{name}}}}}"), value)
        });
    anyhow::ensure!(!filled.contains("{{"), "formats.md.in has a slot that nothing fills");
    Ok(filled)
}

pub(super) fn commands() -> String {
    let mut command = upkin::tooling::command().disable_help_subcommand(true);
    command.build();
    let mut text = format!("<!-- {NOTICE} -->\n\n{}", include_str!("commands.md.in"));
    command
        .get_subcommands_mut()
        .filter(|subcommand| !subcommand.is_hide_set())
        .for_each(|subcommand| describe(subcommand, &mut text));
    text
}

fn describe(command: &mut clap::Command, text: &mut String) {
    if !command.is_subcommand_required_set() {
        describe_own(command, text);
    }
    for subcommand in command.get_subcommands_mut() {
        describe(subcommand, text);
    }
}

fn describe_own(command: &mut clap::Command, text: &mut String) {
    let usage = command.render_usage().to_string().replace("Usage: ", "");
    let name = command.get_bin_name().unwrap_or_default().trim_start_matches("upkin ");
    *text += &format!(
        "\n## {name}\n\n{}.\n\n```\n{usage}\n```\n",
        command.get_about().unwrap_or_default()
    );
    let own = command.get_arguments().filter(|arg| !arg.is_global_set() && arg.get_id() != "help");
    let rows: Vec<[String; 2]> = own
        .map(|arg| {
            let choices = ticked(
                arg.get_possible_values()
                    .iter()
                    .filter(|_| arg.get_action().takes_values())
                    .map(|value| value.get_name()),
            );
            let help = arg.get_help().unwrap_or_default();
            [
                ticked([arg.to_string()]),
                if choices.is_empty() { help.to_string() } else { format!("{help}: {choices}") },
            ]
        })
        .collect();
    if !rows.is_empty() {
        *text += &format!("\n{}\n", table(["Argument", "Meaning"], rows.into_iter()));
    }
}
