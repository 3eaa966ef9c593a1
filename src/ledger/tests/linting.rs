use super::support::*;
use crate::ledger::Level::{self, Error, Warning};

#[test]
fn each_fault_has_its_level_line_and_mend() {
    let cases: &[(&str, Level, usize, &str)] = &[
        (
            "<<<<<<< HEAD\n\n- **A** (2026-03-28) — a\n\n=======\n\n>>>>>>> b",
            Error,
            3,
            "upkin check --fix",
        ),
        ("- **A** (2026-02-30) — a", Error, 3, "a real date"),
        ("- **A** (03/04/2026) — a", Error, 3, "YYYY-MM-DD"),
        ("```\ncode\n\n- **A** (2026-03-28) — a", Error, 3, "a line of ```"),
        ("<!-- later\n\n- **A** (2026-03-28) — a", Error, 3, "close it"),
        (
            "_No entries yet._\n\n## Feture Requests\n\n- **A** (2026-03-28) — a",
            Error,
            5,
            "`## Feature Requests`",
        ),
        ("- **A** (2026-03-28) — a\n  Severity: degarded", Warning, 4, "did you mean `degraded`"),
        ("- **A** (2026-03-28) — a\n  Severty: minor", Warning, 4, "did you mean `Severity`"),
        ("- **A** (2026-03-28) — a\n  Effort: trivial", Warning, 4, "its fields are"),
        ("- **A** (2026-03-28) [minor] — a\n  Severity: blocking", Warning, 3, "make them agree"),
        ("- **A** — a", Warning, 3, "after the title"),
        ("- A (2026-03-28) — a", Warning, 3, "**Title**"),
        ("- **A** (2026-03-28) — a\n- **a** (2026-03-28) — b", Warning, 4, "on line 3"),
    ];
    for (entries, level, line, hint) in cases {
        let problems = bugs(entries).lint();
        let [problem] = &problems[..] else { panic!("{entries}: {problems:#?}") };
        assert_eq!((problem.level, problem.line), (*level, *line), "{entries}");
        assert!(problem.hint.contains(hint), "{entries}: {}", problem.hint);
    }
}

#[test]
fn fix_makes_the_mechanical_mends_only() {
    let broken = "## Bugs\n\n_No entries yet._\n\n- **A** (2026/3/28) \u{fffd} a\n  Severity: degarded \u{fffd} Ownership: us\n\n## Feature Requests\n";
    let (fixed, mended) = upstream(broken).fix();
    assert_eq!(
        fixed.text,
        "## Bugs\n\n- **A** (2026-03-28) — a\n  Severity: degarded · Ownership: us\n\n## Feature Requests\n\n_No entries yet._\n"
    );
    assert_eq!((mended.len(), fixed.lint().len()), (5, 1));
}

#[test]
fn each_kind_of_mend_passes_the_fuzzers_checks() {
    for entries in [
        "- **A** (28/3/2026) — a",
        "_No entries yet._\n\n- **A** (2026-03-28) — _(Resolved 2026-04-01)_ a",
        "- **A** (2026-03-28) \u{fffd} a\n  Severity: minor \u{fffd} Ownership: us",
        "- **A** (2026-03-28) — a\n\n## Feature Requests",
    ] {
        let ledger = bugs(entries);
        assert!(!ledger.fix().1.is_empty(), "{entries}");
        crate::ledger::exercise::exercise(ledger.text.as_bytes());
    }
}
