use super::support::*;
use crate::spec::{Field, Term};

fn titles(ledger: &Ledger) -> Vec<&str> {
    ledger.entries.iter().map(|entry| entry.title.as_str()).collect()
}

#[test]
fn every_spelling_of_an_entry_reads_the_same() {
    for entry in [
        "- **A `b` c** (2026-03-28) — Text.\n  Severity: minor · Ownership: us",
        "* **A `b`\n  c**\n  (2026-03-28, npm 11) \\[minor\\] — Text.\n  Ownership: us",
        "-\u{a0}**A `b` c**\u{a0}(2026-03-28) — Text.\n  Severity:\u{a0}minor\u{a0}· Ownership: us",
        "+ **A `b` c** (2026/03/28) [minor] -- Text. Ownership:\n  us",
        "1. **A `b` c** (2026-03-28) \\[minor] - Text.\n   **Ownership:** us (the team)",
        "- **A `b` c** (28 March 2026) – Text.\n  severity: Minor | OWNERSHIP: **us**",
        "- __A `b` c__ (2026-03-28) \u{fffd} Text.\n  **Severity**: minor;\n  Ownership: us",
        "- **A `b` c** (2026-03-28) — Text.\r\n\r\n  Severity: minor \u{fffd} Ownership: us\r",
        "- **A `b` c** (2026-03-28) — Text.\r  Severity: minor ·\r  Ownership: us",
    ] {
        let ledger = bugs(entry);
        let record = ledger.records().next().expect(entry);
        let read = (
            record.title.as_str(),
            record.date(),
            record.body(),
            record.term(Field::Severity),
            record.term(Field::Ownership),
        );
        assert_eq!(
            read,
            ("A `b` c", Some(day()), "Text.".to_owned(), Some(Term::Minor), Some(Term::Us)),
            "{entry}"
        );
    }
}

#[test]
fn a_title_loses_its_escapes_and_emphasis_and_keeps_its_code() {
    assert_eq!(
        titles(&bugs(r"- **\[a\] *b* _c_ d_e `*f\*`** (2026-03-28)")),
        [r"[a] b c d_e `*f\*`"]
    );
}

#[test]
fn headings_are_matched_loosely() {
    for heading in [
        "## They Have / We Don't",
        "## they have/we don’t",
        "### THEY HAVE / WE DON'T:",
        "They Have / We Don't\n---",
    ] {
        let ledger = synergy(&format!("{heading}\n\n- **A** (2026-03-28) — b\n"));
        assert_eq!(ledger.entries[0].section, Some(Section::TheyHave), "{heading}");
    }
}

#[test]
fn what_is_nested_or_elsewhere_is_no_entry() {
    let ledger = upstream(
        "- **Preamble** x\n\n## Bugs\n\n- **A** (2026-03-28) — a\n  - **Nested** (2026-03-28)\n\n  ```\n  ## Bugs\n  Severity: minor\n  ```\n\n\
         <details>\n\n## Inside\n\n- **Hidden** (2026-03-28)\n\n</details>\n\n- **B** (2026-03-28) — b\n\n## Notes\n\n- **Note** (2026-03-28)\n",
    );
    assert_eq!(titles(&ledger), ["A", "B"]);
    assert!(ledger.entries[0].fields.is_empty());
}

#[test]
fn a_label_in_code_or_prose_is_no_field() {
    let ledger = bugs(
        "- **A** (2026-03-28) — It prints `x\n  Severity: minor` and the exit\n  status: 1, see this note: none.",
    );
    assert!(ledger.entries[0].fields.is_empty());
}

#[test]
fn a_stray_backtick_hides_nothing() {
    for entry in [
        "- **A** (2026-03-28) — a ` b\n  Workaround: full — use `c`",
        "- **A`** (2026-03-28) — a `b` **c**\n  Workaround: full",
    ] {
        let ledger = bugs(entry);
        assert_eq!(
            (ledger.entries[0].date(), ledger.entries[0].term(Field::Workaround)),
            (Some(day()), Some(Term::Full))
        );
    }
}

#[test]
fn each_way_of_closing_closes() {
    let closed = |entry: &str| synergy(&format!("## Divergences\n\n{entry}\n")).entries[0].closed;
    assert!(closed("- _(Resolved 2026-04-05, in (v2)\n  at last)_ **A** — a"));
    assert!(closed("- **A** (2026-03-28) — *(Resolved)* a"));
    assert!(closed("- **A** (2026-03-28) — (Converged 2026-04-01) a"));
    assert!(closed("- **A** (2026-03-28) — a _(Closed 2026-04-01 — not contributed)_"));
    assert!(closed("- **A** (2026-03-28) — a\n  Status: converged"));
    assert!(closed("## Resolved\n\n- **A** (2026-03-28) — a"));
    assert!(!closed(
        "- **A** (2026-03-28) — theirs says `_(Resolved 2026-04-05)_`, see #4 (closed 2026-01-01)"
    ));
    assert!(!closed("- **A** (2026-03-28) — _(Promoted 2026-04-05)_ a"));
}

#[test]
fn only_a_real_link_is_filed() {
    let filed =
        |link: &str| bugs(&format!("- **A** (2026-03-28) — a {link}")).entries[0].is_filed();
    assert!(filed("\\[upstream: [a/b#1](https://example.com/1)\\]"));
    assert!(filed("[upstream: a/b#12, a/b#13]"));
    assert!(!filed("[upstream: not yet filed]"));
}

#[test]
fn headings_under_open_items_are_entries() {
    let ledger = upstream(
        "## Open items\n\n### Slow start (Feature Request)\n\n**Discovered:** 2026-03-28\n\n- **Cause** unknown\n\n---\n\n### Crash\n\nSeverity: minor\n",
    );
    assert_eq!(titles(&ledger), ["Slow start (Feature Request)", "Crash"]);
    assert_eq!(ledger.entries[0].date(), Some(day()));
    assert_eq!(
        ledger.entries.iter().map(|entry| entry.section).collect::<Vec<_>>(),
        [Some(Section::FeatureRequest), Some(Section::Bug)]
    );
}

#[test]
fn a_review_is_a_heading_or_a_quote() {
    for review in [
        "## Trend Reviews\n\n### Review — 2026-03-28 (Sprint 8)\n\n- **Themes:** a",
        "> **Trend review — 2026-03-28 (Sprint 8).** a",
        "### Review - 2026-03-28 (sprint 8)\n\n- **Themes:** a",
    ] {
        let ledger = bugs(review);
        assert_eq!(
            (ledger.last_review(), ledger.reviews[0].sprint, ledger.entries.len()),
            (Some(day()), Some(8), 0),
            "{review}"
        );
    }
}

#[test]
fn an_entry_after_a_review_is_not_hidden_by_it() {
    let ledger = bugs("### Review — 2026-03-28\n\n- **Themes:** a\n- **A** (2026-03-29) — a");
    assert_eq!((titles(&ledger), ledger.lint().len()), (vec!["A"], 0));
}

#[test]
fn an_id_survives_edits_to_other_entries() {
    let alone = bugs("- **B** (2026-03-28) — b");
    let with_others = bugs(
        "- **A** (2026-03-28) — a\n- **B** (2026-03-28) — reworded\n- **B** (2026-03-28) — twin",
    );
    assert_eq!(alone.entries[0].id, with_others.entries[1].id);
    assert_ne!(with_others.entries[1].id, with_others.entries[2].id);
}
