use super::support::*;
use crate::spec::{Field, Mark};

fn set(entry: &str, field: Field, value: &str) -> String {
    let ledger = bugs(entry);
    ledger.set(&ledger.entries[0], field, value).unwrap().text["## Bugs\n\n".len()..]
        .trim_end()
        .to_owned()
}

#[test]
fn a_new_entry_follows_the_files_style() {
    let mut new = draft("C", "c");
    new.set(Field::Severity, "minor".into());
    new.set(Field::Link, "a/b#1".into());
    let old = "## Bugs\r\n\r\n* **A** (2026-01-01) [minor] — a\r\n* **B** (2026-01-01) — b";
    assert_eq!(
        upstream(old).log(&new).unwrap().0.text,
        format!("{old}\r\n* **C** (2026-03-28) [minor] — c [upstream: a/b#1]\r\n  Severity: minor")
    );
    assert_eq!(
        bugs("_No entries yet._").log(&new).unwrap().0.text,
        "## Bugs\n\n- **C** (2026-03-28) \\[minor\\] — c \\[upstream: a/b#1\\]\n  Severity: minor\n"
    );
}

#[test]
fn a_missing_section_goes_before_the_notes() {
    let logged = upstream("## Feature Requests\n\n_No entries yet._\n\n## Notes\n\nMine.\n")
        .log(&draft("A", "a"))
        .unwrap()
        .0;
    assert_eq!(
        logged.text,
        "## Feature Requests\n\n_No entries yet._\n\n## Bugs\n\n- **A** (2026-03-28) — a\n\n## Notes\n\nMine.\n"
    );
}

#[test]
fn markdown_in_a_body_stays_markdown_and_only_lookalikes_are_escaped() {
    let logged = bugs("")
        .log(&draft("A", "Run:\n\n```\nSeverity: x\n```\n\nSeverity: minor (they say)"))
        .unwrap()
        .0;
    assert!(
        logged
            .text
            .contains("Run:\n\n  ```\n  Severity: x\n  ```\n\n  Severity\\: minor (they say)"),
        "{}",
        logged.text
    );
}

#[test]
fn setting_a_field_touches_only_its_value() {
    let entry = "- **A** (2026-03-28) \\[minor\\] — a\n  Severity: minor · Workaround: none — we wait\n\n  More.";
    assert_eq!(set(entry, Field::Severity, "blocking"), entry.replace("minor", "blocking"));
    assert_eq!(set(entry, Field::Workaround, "partial"), entry.replace("none", "partial"));
    assert_eq!(
        set(entry, Field::Workaround, "full — fixed"),
        entry.replace("none — we wait", "full — fixed")
    );
    assert_eq!(
        set(entry, Field::Workaround, ""),
        entry.replace(" · Workaround: none — we wait", "")
    );
    assert_eq!(
        set(entry, Field::Severity, ""),
        entry.replace(" \\[minor\\]", "").replace("Severity: minor · ", "")
    );
    assert_eq!(set(entry, Field::Ownership, "us"), entry.replace("wait", "wait · Ownership: us"));
    assert_eq!(set(entry, Field::Link, "a/b#1"), entry.replace("— a", "— a \\[upstream: a/b#1\\]"));
    assert_eq!(set("- **A** — a", Field::Ownership, "us"), "- **A** — a\n  Ownership: us");
}

#[test]
fn a_bare_word_never_costs_the_old_explanation() {
    for (old, new) in [
        ("Use the other\n  endpoint.", "full — Use the other\n  endpoint."),
        ("n/a (cosmetic,\n  really)", "full (cosmetic,\n  really)"),
        ("**partial**, for now", "**full**, for now"),
        ("none · Ask first.", "full · Ask first."),
    ] {
        assert_eq!(
            set(&format!("- **A** — a\n  Workaround: {old}"), Field::Workaround, "full"),
            format!("- **A** — a\n  Workaround: {new}")
        );
    }
    assert_eq!(
        set("- **A** — a\n  Ownership: us · Ask first.", Field::Ownership, ""),
        "- **A** — a\n  Ask first."
    );
    assert_eq!(
        set("- **A** — a\n  Source: x y · Ownership: us\n  More.", Field::Ownership, ""),
        "- **A** — a\n  Source: x y\n  More."
    );
    assert_eq!(
        set("- **A** — a\n  Source: x y · Ownership: us\n  and more", Field::Ownership, ""),
        "- **A** — a\n  Source: x y\n\n  and more"
    );
}

#[test]
fn a_section_that_came_with_an_entry_goes_with_it() {
    let before = upstream("## Open items\n\n### A\n\na\n");
    let (logged, index) = before.log(&draft("B", "b")).unwrap();
    assert_eq!(logged.remove(&logged.entries[index], Some(&before)).unwrap().text, before.text);
}

#[test]
fn prose_after_a_field_is_not_its_value() {
    for (prose, gap) in [("Ask the maintainers first.", ""), ("ask the maintainers first", "\n")] {
        assert_eq!(
            set(
                &format!("- **A** — a\n  Ownership: us\n  {prose}"),
                Field::Ownership,
                "shared — both"
            ),
            format!("- **A** — a\n  Ownership: shared — both\n{gap}  {prose}")
        );
    }
}

#[test]
fn a_sentence_after_a_short_field_line_outlives_the_value() {
    let entry = |value: &str| {
        format!("- **A** (2026-01-01) — a\n  Workaround: {value}\n  The cause is the cache.")
    };
    assert_eq!(
        set(&entry("full — pin it"), Field::Workaround, "none — it broke"),
        entry("none — it broke")
    );
    let wrapped = "- **A** (2026-01-01) — a\n  Workaround: full — pin it to the last release that still runs on\n  Windows";
    assert!(set(wrapped, Field::Workaround, "none — it broke").ends_with("it broke"));
}

#[test]
fn prose_with_a_label_does_not_take_the_place_of_a_removed_field() {
    assert_eq!(
        set(
            "- **A** (2026-01-01) — It says Workaround: none at all\n  Workaround: full",
            Field::Workaround,
            ""
        ),
        "- **A** (2026-01-01) — It says Workaround\\: none at all"
    );
}

#[test]
fn removing_takes_the_gap_or_rule_along_and_leaves_a_review() {
    let remove = |text: &str, index: usize| {
        let ledger = upstream(text);
        ledger.remove(&ledger.entries[index], None).unwrap().text
    };
    let ruled = "## Open items\n\n### A\n\na\n\n---\n\n### B\n\nb\n";
    assert_eq!(remove(ruled, 0), "## Open items\n\n### B\n\nb\n");
    assert_eq!(remove(ruled, 1), "## Open items\n\n### A\n\na\n");
    let reviewed = "## Bugs\n\n- **A** — a\n\n> **Trend review — 2026-03-28.** Fine.\n";
    assert_eq!(remove(reviewed, 0), reviewed.replace("- **A** — a", "_No entries yet._"));
}

#[test]
fn an_annotation_closes_and_keeps_the_text() {
    let ledger = bugs("- **A** (2026-01-01) — a");
    let kept = ledger.annotate(&ledger.entries[0], Mark::Resolved, "2026-03-28 — see :)").unwrap();
    assert!(kept.entries[0].closed);
    assert_eq!(kept.record(0).body(), "a");
}

#[test]
fn a_file_in_conflict_is_not_edited() {
    let error = bugs("<<<<<<< ours\n- **A** — a\n=======\n>>>>>>> theirs")
        .log(&draft("B", "b"))
        .err()
        .unwrap();
    assert!(error.to_string().contains("conflict marker"));
}

#[test]
fn a_stray_emphasis_mark_before_a_value_splits_no_word() {
    for old in ["** a-", "** fällt", "** é", "_ a - b"] {
        assert_eq!(
            set(&format!("- **A** — a\n  Workaround: {old}"), Field::Workaround, "full"),
            format!("- **A** — a\n  Workaround: full — {old}")
        );
    }
}
