//! The decisions, files and branches of a merge from a fork's upstream.

pub struct DecisionRow {
    pub key: &'static str,
    pub label: &'static str,
    pub meaning: &'static str,
}

table! {
    Decision: DecisionRow {
        AcceptRemote => DecisionRow { key: "accept-remote", label: "Accept remote", meaning: "upstream's version, as it is" },
        KeepLocal => DecisionRow { key: "keep-local", label: "Keep local", meaning: "this fork's version, as it is" },
        MergeBoth => DecisionRow { key: "merge-both", label: "Merge both", meaning: "git's merge, with any conflict left to edit" },
        KeepDeleted => DecisionRow { key: "keep-deleted", label: "Keep deleted", meaning: "one side deleted it, and it stays deleted" },
    }
}

/// The remotes that a fork's upstream is looked for under, in order.
pub const UPSTREAM_REMOTES: &[&str] = &["upstream", "origin"];
pub const TODO_FOLDER: &str = "todos";
pub const TODO_PRIORITY: &str = "p2";
pub const BACKUP_BRANCH: &str = "backup-local-changes";
pub const WORKING_BRANCH: &str = "merge-upstream";
/// Trailers of the merge commit, from which the next merge recalls this one.
pub const PRINCIPLE_TRAILER: &str = "Merge-Principle";
pub const DECISION_TRAILER: &str = "Merge-Decision";

/// Files that are made from others: how their name ends, and what makes them.
pub const DERIVED_FILES: &[(&str, &str)] = &[
    ("package-lock.json", "npm install"),
    ("npm-shrinkwrap.json", "npm install"),
    ("pnpm-lock.yaml", "pnpm install"),
    ("yarn.lock", "yarn install"),
    ("bun.lock", "bun install"),
    ("bun.lockb", "bun install"),
    ("Cargo.lock", "cargo update --workspace"),
    ("uv.lock", "uv lock"),
    ("poetry.lock", "poetry lock"),
    ("Pipfile.lock", "pipenv lock"),
    ("go.sum", "go mod tidy"),
    ("composer.lock", "composer update --lock"),
    ("Gemfile.lock", "bundle install"),
    ("flake.lock", "nix flake lock"),
    (".min.js", "the project's build"),
    (".min.css", "the project's build"),
    (".js.map", "the project's build"),
    (".pb.go", "the project's build"),
];
