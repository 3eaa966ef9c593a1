//! What `scan` finds, and what it can say of each.

pub struct WordRow {
    pub key: &'static str,
    pub meaning: &'static str,
}

const fn word(key: &'static str, meaning: &'static str) -> WordRow {
    WordRow { key, meaning }
}

table! {
    FindingKind: WordRow {
        Comment => word("comment", "a comment that ties code to someone else's fault"),
        Test => word("test", "a test that is skipped for someone else's fault"),
        Patch => word("patch", "a patch to a dependency, or a fork in its place"),
        Override => word("override", "a version that is forced on a dependency"),
        Pin => word("pin", "a dependency that is held back"),
        Ignore => word("ignore", "an entry of an ignore list, or an exemption"),
    }
}

table! {
    /// The most useful first.
    Verdict: WordRow {
        Dead => word("dead", "its reason is gone, so it can go now"),
        Upgrade => word("upgrade", "a newer version of the dependency would free it"),
        Alive => word("alive", "its reason still holds"),
        Unknown => word("unknown", "nothing here tells"),
    }
}
