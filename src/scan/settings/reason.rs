//! Whether the words beside a setting show that it is there for a fault of the dependency.

use std::sync::LazyLock;

use regex::Regex;

use crate::base::text::pattern;

static FAULT: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        r"(?i)/(issues?|pull|merge_requests|ticket)/\d|\w#\d|\b(",
        r"bug(s|gy)?|broken?|break(s|ing|age)?|regress\w+|crash\w*|segfault\w*|hangs|leaks?|",
        r"fail(s|ing|ures?)|incompatib\w+|conflicts?|work ?arounds?|yanked|until|blocked|",
        r"causes?|(issues?|problems?) (with|in)|(drop(s|ped)|removed) support|",
        r"(not|n't|no longer) (yet )?(work|support|compatible|build|compile)\w*|",
        r"\d requires|esm.only)\b|n't (yet )?(work|support|build|compile)"
    ))
});

static ROUTINE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i)\b(manual(ly)?|by hand|nois[ey]|every day|daily|too (often|frequent\w*)|in sync)\b",
    )
});

pub(super) fn blames(comment: &str) -> bool {
    FAULT.is_match(comment)
}

/// Whether it tells only of how the project likes to update.
pub(super) fn is_routine(comment: &str) -> bool {
    ROUTINE.is_match(comment) && !blames(comment)
}

/// Whether a folder's path says that it has a copy of someone else's package.
pub(super) fn holds_a_fork(path: &str) -> bool {
    let words = ["vendor", "fork", "patch", "third", "3rd", "external"];
    path.split(['/', '-', '_']).any(|part| words.iter().any(|word| part.starts_with(word)))
}
