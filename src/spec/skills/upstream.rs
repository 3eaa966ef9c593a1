use super::{audit, memory, periodic, recheck};
use crate::spec::Step::{Classify, Continue, Judge, Log, Run};
use crate::spec::{
    Command, Example, Field, Flag, Section, Skill, SkillId, Term, Threshold, Tracker, Workflow,
    WorkflowId,
};

pub(super) fn skill() -> Skill {
    Skill {
        id: SkillId::UpstreamTracker,
        description: prose![
            "Use for friction with a dependency, vendored package or tool: track this bug, missing feature, \
             contribute back, review upstream, is it fixed yet, which workarounds can we remove, draft an issue, trend review, retro, promote or sync known \
             friction. Not for this project's own bugs or patterns shared with a sibling.",
        ],
        argument_hint: "[workflow] [package]",
        purpose: prose![
            "Keeps the UPSTREAM files. You judge and word; `upkin` counts, dates and edits, so leave the files to it: ",
            Command("update ENTRY --title TITLE"),
            " corrects an entry, as do `--body`, `--append`, `--section` and `--package`. In a project with no entries, offer ",
            WorkflowId::Audit,
            ".",
        ],
        live_status: Command("status --brief --tracker upstream"),
        common: log(),
        others: vec![
            review(),
            resolve(),
            periodic::friction_trend(),
            periodic::friction_retro(),
            memory::promote(Tracker::Upstream),
            memory::sync(),
            audit::audit(),
            recheck::recheck(),
            recheck::known(),
            recheck::report(),
            memory::annotate(),
        ],
    }
}

fn log() -> Workflow {
    let steps = vec![
        Judge(prose![
            "Take the package, the symptom and any workaround from the conversation; do not have the user \
             repeat them. If unsure whose fault it is, trace the failing code. Name a tool with its prefix: `",
            crate::spec::TOOL_PREFIXES[0],
            ":jq`.",
        ]),
        Judge(prose![
            "A pattern shared with a sibling project belongs to ",
            SkillId::SynergyTracker,
            ". A bug or request against what a sibling ships belongs here.",
        ]),
        memory::pre_check("the package's name in quotes"),
        Classify(Tracker::Upstream),
        Log(
            Example {
                subject: "@acme/router",
                section: Section::Bug,
                title: "`redirect()` drops the query string",
                body: "Users lose their search filters after signing in. Redirect to `/a?b=1` to see it.",
                fields: vec![
                    (Field::Severity, Term::Degraded.word),
                    (Field::Workaround, "full — we append it ourselves"),
                ],
            },
            prose![
                "Write as the package's consumer: what it costs this project, not its internals. Use a title that \
                 can be scanned and one to three sentences. Keep the single quotes and the quoted heredoc, \
                 or the shell runs the backticks.",
            ],
        ),
        Judge(prose![
            "Tell the user what was logged and where, and of any sibling's similar entry. If the title was taken, update that entry instead."
        ]),
        memory::offer(WorkflowId::PromoteFriction),
    ];
    Workflow { id: WorkflowId::LogFriction, steps }
}

fn review() -> Workflow {
    let steps = vec![
        Run(
            Command("status --tracker upstream"),
            prose!["Present it by package, with the counts, titles and dates as printed."],
        ),
        Judge(prose![
            "Point out what is stale (",
            Threshold::Stale,
            " without activity or a trend review) and what is ",
            Flag::ContributionReady.label,
            ". ",
            Command("show ENTRY"),
            " gives an entry's full text.",
        ]),
        Judge(prose![
            "If the report names errors, ",
            Command("check"),
            " gives each one's line and mend. ",
            Command("check --fix"),
            " makes the mechanical ones.",
        ]),
        Continue(
            prose![
                "If nothing is open, say so and ask about friction that has gone unrecorded. If there is some"
            ],
            WorkflowId::LogFriction,
        ),
    ];
    Workflow { id: WorkflowId::ReviewFriction, steps }
}

fn resolve() -> Workflow {
    let steps = vec![
        Run(
            Command("list --tracker upstream"),
            prose![
                "Find the entry that the user means. ENTRY below is its id. If several fit, ask."
            ],
        ),
        Judge(prose![
            "If it is not over, only changed, record that and stop: ",
            Command("update ENTRY --set upstream=URL"),
            " sets a field, here the link to a filed issue. ",
            Command("update ENTRY --title 'TITLE' --append 'TEXT'"),
            " retitles it and adds to its description.",
        ]),
        Run(
            Command("resolve ENTRY --note 'fixed in VERSION'"),
            prose![
                "This deletes the entry, since git remembers it, and the file of a package that is no vendor \
                 once nothing else is left in it. Add `--keep` if the user wants it annotated instead.",
            ],
        ),
        Judge(prose![
            "Tell the user what went, and offer to clean up the places that it lists. Use the suggested commit message when the change is committed."
        ]),
        Continue(prose!["If Basic Memory is connected"], WorkflowId::Annotate),
    ];
    Workflow { id: WorkflowId::ResolveFriction, steps }
}
