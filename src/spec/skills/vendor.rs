use crate::spec::Step::{Ask, Detour, Judge, Run};
use crate::spec::{Command, Question, Section, Skill, SkillId, Workflow, WorkflowId};

pub(super) fn skill() -> Skill {
    Skill {
        id: SkillId::VendorSync,
        description: prose![
            "Use to pull upstream changes into vendored folders or git subtrees: sync vendor, update subtrees, pull or update a vendored package, \
             register a vendor. Not for upgrading an installed dependency or merging a fork's upstream.",
        ],
        argument_hint: "[package]",
        purpose: prose![
            "Pulls vendored folders, and closes the tracked entries that a pull fixes. `upkin` does the git work; do not pull, merge or edit a vendored folder by hand."
        ],
        live_status: Command("vendor list --brief"),
        common: pull(),
        others: vec![register()],
    }
}

fn pull() -> Workflow {
    let steps = vec![
        Detour(
            prose![
                "If the vendor is not registered, offer to register it, and never guess at a prefix. On a yes"
            ],
            WorkflowId::RegisterVendor,
        ),
        Run(
            Command("vendor pull NAME"),
            prose![
                "A casual name will do; leave it out for all vendors. If it lists choices, ask. If the tree is dirty, ask the user to commit or stash. \
             For a vendor that is up to date or failed, say so and skip the rest.",
            ],
        ),
        Ask(Question {
            about: prose![
                "If it stopped for local edits, show them. Run it again with `--keep-patches` or `--mirror` only as the user chooses. After a mirror, tell them where the patch file is.",
            ],
            header: "Local edits",
            options: vec!["Keep them", "Mirror upstream", "Stop"],
        }),
        Judge(prose![
            "Offer to log each edit that upstream lacks under ",
            Section::Opportunity,
            " with ",
            WorkflowId::LogFriction,
            ", unless it could only suit this project. Mention those that upstream absorbed.",
        ]),
        Judge(prose![
            "The ranks are leads. For each open entry, read it with ",
            Command("show ENTRY"),
            ", then its evidence and the hunks that bear on it, using the printed `git diff`. \
             A fix can be in the code without a word in the changelog, so look at low ones too. A revert or a known issue is no fix.",
        ]),
        Run(
            Command("resolve ENTRY --note 'fixed by vendor sync'"),
            prose![
                "Do this now for each entry that is clearly fixed, and for an opportunity that was merged. Ask about each that is medium or in doubt. Only mention the rest.",
            ],
        ),
        Detour(
            prose!["If Basic Memory is connected, then for each resolved entry"],
            WorkflowId::Annotate,
        ),
        Judge(prose![
            "Run the install and verify commands that the pull printed, if any, and show the last five lines of the verification. If they fail, report the errors: the project may have to follow a changed API.",
        ]),
        Judge(prose![
            "Report what was pulled, which entries were resolved and why, whether verification passed, and what the changes mean for this project's code. \
             The pull is committed; list what is not, with the suggested commit messages. Mention any listed extraction candidate for ",
            SkillId::SynergyTracker,
            ", and never edit a SYNERGY file here.",
        ]),
    ];
    Workflow { id: WorkflowId::PullVendor, steps }
}

fn register() -> Workflow {
    let steps = vec![
        Run(
            Command("vendor list"),
            prose![
                "Take the unregistered folders one at a time. If it finds none, ask for the path. The code must be there and committed already; this adds no new subtree.",
            ],
        ),
        Run(
            Command("vendor add FOLDER --dry-run"),
            prose![
                "If it cannot tell the remote or the package, ask, offering the remotes that it lists, and add `--remote` or `--package`. If there is no fitting remote, \
             ask the user to run `git remote add NAME URL`; do not add one unasked. `--local-path` is only for a checkout that has the folder elsewhere.",
            ],
        ),
        Ask(Question {
            about: prose![
                "Show each value with its source. `--branch` takes another branch or a tag."
            ],
            header: "Register",
            options: vec!["Yes", "Edit", "Skip"],
        }),
        Judge(prose![
            "On a yes, run it again without `--dry-run`. A skip skips only this folder. Pass on any warning about .gitignore, and do not edit that file. \
             At the end, say what was registered and what was skipped. Offer to commit the registry, since uncommitted changes to it can stop a pull.",
        ]),
    ];
    Workflow { id: WorkflowId::RegisterVendor, steps }
}
