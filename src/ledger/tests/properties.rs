use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::support::*;
use crate::spec::Field;

/// Pieces that mean something to markdown or to the format.
const PIECES: &[&str] = &[
    "\n",
    "\n\n",
    "\r\n",
    "\r",
    "\t",
    " ",
    "  ",
    "    ",
    "- ",
    "* ",
    "1. ",
    "> ",
    "## Bugs",
    "## Open items",
    "### ",
    "---",
    "===",
    "**",
    "*",
    "_",
    "__",
    "`",
    "``",
    "```",
    "~~~",
    "\\",
    "(",
    ")",
    "[",
    "]",
    "\\[",
    "\\]",
    "<details>",
    "</details>",
    "<!--",
    "-->",
    "- **T** (2026-01-02) — ",
    "(2026-01-02)",
    "03/04/2026",
    "[minor]",
    "[upstream: a/b#1]",
    "_(Resolved 2026-01-02)_",
    "(Converged",
    "Severity: minor",
    "Workaround:",
    "Note: ",
    " · ",
    "|",
    ";",
    ":",
    "—",
    "é",
    "\u{fffd}",
    "\u{a0}",
    "日本",
    "word",
    "&amp;",
    "<<<<<<< a",
    "_No entries yet._",
    "> **Trend review — 2026-01-02 (Sprint 4).**",
];

fn soup(most: usize) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(PIECES), 0..most).prop_map(|pieces| pieces.concat())
}

/// A well-formed file in any of the styles that real ones have.
fn tidy_file() -> impl Strategy<Value = String> {
    let pick = |options: &'static [&'static str]| prop::sample::select(options);
    (
        pick(&["-", "*"]),
        pick(&["\n", "\n\n"]),
        pick(&["\n", "\r\n", "\r"]),
        pick(&["_", "*"]),
        pick(&["", "\n", "\n\n## Notes\n\n- mine\n"]),
        0..4_usize,
    )
        .prop_map(|(bullet, gap, newline, emphasis, ending, count)| {
            let placeholder = format!("{emphasis}No entries yet.{emphasis}");
            let entries: Vec<_> = (0..count)
                .map(|n| format!("{bullet} **Old {n}** (2026-01-01) — a\n  Severity: minor  "))
                .collect();
            let bugs = if count == 0 { placeholder.clone() } else { entries.join(gap) };
            format!("# Title\n\n## Feature Requests\n\n{placeholder}\n\n## Bugs\n\n{bugs}{ending}")
                .replace('\n', newline)
        })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn nothing_panics_on_any_text(text in soup(60), lead in prop::sample::select(&["", "## Bugs\n", "## Bugs\n- **A** ", "## Open\n### A\n"][..])) {
        crate::ledger::exercise::exercise(format!("{lead}{text}").as_bytes());
    }

    #[test]
    fn what_is_logged_reads_back_and_resolving_it_restores_the_bytes(file in tidy_file(), title in soup(8).prop_filter("a title", |title| !title.trim().is_empty()), body in soup(25), how in soup(6)) {
        let title = crate::markdown::inline::unwrap(&title);

        let mut new = draft(&title, &body);
        let workaround = crate::markdown::inline::unwrap(&format!("full — {how}"));
        new.set(Field::Workaround, workaround.clone());
        let before = upstream(&file);
        let (logged, index) = before.log(&new).unwrap();
        let record = logged.record(index);
        prop_assert_eq!(&record.title, &title);
        prop_assert_eq!(record.body(), body.trim().replace("\r\n", "\n").replace('\r', "\n"));
        prop_assert_eq!(record.value(Field::Workaround), Some(workaround.as_str()));
        prop_assert_eq!((logged.entries.len(), logged.reviews.len(), record.closed), (before.entries.len() + 1, 0, false));
        prop_assert_eq!(logged.remove(&record, None).unwrap().text, file);
    }
}
