use crate::spec::Step::{Ask, Judge, Run};
use crate::spec::{Command, Decision, Question, Skill, SkillId, Workflow, WorkflowId};

pub(super) fn skill() -> Skill {
    Skill {
        id: SkillId::UpstreamMerge,
        description: prose![
            "Use to bring upstream's changes into a fork while keeping its own intent: merge upstream, sync fork, the branches have diverged, \
             resume a merge triage. Not for a vendored folder or an ordinary feature branch.",
        ],
        argument_hint: "[ref]",
        purpose: prose![
            "Merges a fork's upstream, one decision at a time. `upkin` does the git work; never merge, stage everything or push by hand. \
             If a merge is in progress below, resume at the step that it names.",
        ],
        live_status: Command("merge status --brief"),
        common: merge(),
        others: Vec::new(),
    }
}

fn merge() -> Workflow {
    use Decision::{AcceptRemote, KeepDeleted, KeepLocal, MergeBoth};

    let steps = vec![
        Run(
            Command("merge analyze --fetch"),
            prose![
                "Add the ref if the user named one, here and in the plan. Present the summary, and confirm that this is the right upstream. Settle any warning with the user first. Remote-only files come in with no decision, so point out any that work against what the fork is for; they can be removed after applying.",
            ],
        ),
        Judge(prose![
            "Ask what the fork must keep, unless the user has said. This guiding principle governs every recommendation. The last merge's principle and \
             decisions are suggestions; never apply them unasked.",
        ]),
        Run(
            Command("merge plan --principle 'TEXT'"),
            prose!["Write an apostrophe as `'\\''`. Say how many todos it made."],
        ),
        Judge(prose![
            "Triage, and write no code while you do. Read each todo, and fill in its Intent and Recommendation, citing the principle. For many, have agents take four to six each. Recommend:\n- ",
            AcceptRemote,
            " for new upstream content that has no local counterpart\n- ",
            KeepLocal,
            " where upstream's change works against the principle\n- ",
            KeepDeleted,
            " where the fork deleted on purpose what upstream updated or renamed\n- ",
            MergeBoth,
            " for upstream's structure with local content, or where both changed the same thing: say which parts serve the principle\n\n\
             Counts, versions, descriptions and lock files are derived: plan to recalculate them after applying.",
        ]),
        Ask(Question {
            about: prose![
                "Every todo needs the user's decision, even one that merges cleanly. Take related files together. Show \"X of N\", the kind of file, the conflict type, \
                 both intents, and your recommendation with its reason.",
            ],
            header: "Decision",
            options: Decision::all().map(|decision| decision.label).collect(),
        }),
        Run(
            Command("merge decide PATH merge-both --note 'HOW'"),
            prose![
                "Use the decision that the user made. PATH may be a group, which decides its files but for those with a decision of their own. The todo is renamed from pending to ready. ",
                Command("merge status"),
                " shows what is left.",
            ],
        ),
        Run(
            Command("merge apply"),
            prose![
                "Edit each listed conflict as its note says, and check each cleanly merged file against its note. Then regenerate derived files, and recalculate counts, versions and \
             descriptions from the files as they now are; if the fork's way of numbering versions is unclear, ask. Run the project's tests.",
            ],
        ),
        Run(
            Command("merge finish --dry-run"),
            prose![
                "Mend what it refuses. It stages the merged and derived files itself; add `--include PATH` for any other file that you changed on purpose.",
            ],
        ),
        Ask(Question {
            about: prose!["Show the summary, and ask before the original branch moves."],
            header: "Finish",
            options: vec!["Finish", "Not yet", "Abort"],
        }),
        Judge(prose![
            "On a yes, run it without `--dry-run`, name the backup branch and whatever a git hook changed, and say that the completed todos are theirs to commit or delete. ",
            Command("merge abort"),
            " returns to the start from any step; with `--keep-plan` the decisions stay.",
        ]),
    ];
    Workflow { id: WorkflowId::MergeUpstream, steps }
}
