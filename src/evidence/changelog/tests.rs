use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::package::Version;
use crate::spec::Ecosystem;

/// `V` stands for the version.
const TITLES: &[&str] = &[
    "## [V] - 2026-02-01",
    "## [V](https://example.com/compare/v0.0.1...v9.9.9) (2026-02-01)",
    "<a name=\"V\"></a>\n### <small>V (2026-02-01)</small>",
    "# @pond/kit@V",
    "## pondkit-vV",
    "## 2026.02.01, Version V",
    "## V (2026.02.01)",
    "Version V\n-------------",
    "pondkit V (2026-02-01)\n==========================",
    "~~~~~~~~~~~~~~\n V\n~~~~~~~~~~~~~~",
    "V - 2026-02-01\n~~~~~~~~~~~~~~~~~~~~",
    "`vV <https://example.com/compare/0.0.1...9.9.9>`__\n------------",
    "V / 2026-02-01\n==================",
    "2026-02-01 V",
    "vV (February 1, 2026)",
    "**V**",
    "Version V",
    "pondkit V",
    "* Noteworthy changes in release V (2026-02-01) [stable]",
];

/// A line for each item: `version|heading|text`.
fn read(text: &str) -> Vec<String> {
    let mut lines = Vec::new();
    for section in sections(text) {
        let version = section.version.as_ref().map_or("next", Version::as_str);
        for Item { heading, text } in &section.items {
            lines.push(format!("{version}|{heading}|{text}"));
        }
    }
    lines
}

fn covered(listed: &[&str], after: &str, up_to: &str) -> Option<String> {
    let text: String = listed.iter().map(|version| format!("## {version}\n- Work\n")).collect();
    let sections = sections(&text);
    let found =
        between(&sections, Ecosystem::Npm, &Version::parse(after)?, &Version::parse(up_to)?)?;
    let versions: Vec<&str> = found.iter().flat_map(|s| &s.version).map(Version::as_str).collect();
    Some(versions.join(" "))
}

#[test]
fn items_are_unwrapped_and_keep_their_heading() {
    let text = "# Changelog\n\nWe follow Semantic Versioning 2.0.0.\n\n## [Unreleased]\n- Soon\n\n\
        ## [1.1.0]\n\nA paragraph about\n1.0.5\nand more.\n\n### Fixed\n\n- One\n  wrapped\n\n  twice\n\n\
        **Known issues**\n\n* Two\n* Windows:\n  * Three\n* Four\n";
    assert_eq!(
        read(text),
        [
            "next||Soon",
            "1.1.0||A paragraph about 1.0.5 and more.",
            "1.1.0|Fixed|One wrapped twice",
            "1.1.0|Known issues|Two",
            "1.1.0|Windows|Three",
            "1.1.0|Known issues|Four",
        ]
    );
}

#[test]
fn a_mention_of_a_version_starts_no_release() {
    for mention in [
        "### Migrating from 1.0.0",
        "### Python 3.12",
        "### 1.0.0 compatibility",
        "### 2024.01.15",
        "### Next steps",
        "- 1.0.0",
        "1.0.0 had a leak.",
        "```sh\n## 1.0.0\n```",
        "<!--\n## 1.0.0\n-->",
    ] {
        let lines = read(&format!("## 2.0.0\n\n{mention}\n\n- Last\n"));
        assert!(lines.iter().all(|line| line.starts_with("2.0.0|")), "{mention}: {lines:?}");
        assert!(lines.last().is_some_and(|line| line.ends_with("|Last")), "{mention}");
    }
}

#[test]
fn a_date_is_a_version_only_where_releases_go_by_the_calendar() {
    assert_eq!(read("## 1.1.0\n- A\n## 2024.01.15\n- B\n"), ["1.1.0||A"]);
    assert_eq!(read("## 2024.2.2\n- A\n## 2024.1\n- B\n"), ["2024.2.2||A", "2024.1||B"]);
}

#[test]
fn lists_of_updated_siblings_are_no_items() {
    let text = "## 1.0.1\n### Patch Changes\n- abc1234: Close idle sockets on exit\n  - Also on Windows\n\
        - Updated dependencies [abc1234]:\n  - @pond/core@2.0.0\n";
    assert_eq!(
        read(text),
        [
            "1.0.1|Patch Changes|abc1234: Close idle sockets on exit",
            "1.0.1|Patch Changes|Also on Windows"
        ]
    );
}

#[test]
fn a_link_gets_the_address_that_the_foot_gives_it() {
    let text = "## 1.0.0\n- A ([#12], [b][X], [c], [#12](u))\n- `#3`_\n\n\
        [#12]: https://example.com/12\n[x]: https://example.com/x\n.. _#3: https://example.com/3\n";
    assert_eq!(
        read(text),
        [
            "1.0.0||A ([#12](https://example.com/12), [b](https://example.com/x), [c], [#12](u))",
            "1.0.0||[#3](https://example.com/3)"
        ]
    );
}

#[test]
fn a_range_is_covered_only_from_end_to_end() {
    let oldest_first = ["1.0.0", "1.1", "1.2.0", "2.0.0"];
    assert_eq!(covered(&oldest_first, "1.0.0", "1.2.0").as_deref(), Some("1.1 1.2.0"));
    assert_eq!(covered(&["1.1.0"], "1.0.3", "1.1.0").as_deref(), Some("1.1.0"));
    assert_eq!(covered(&["2.0.0"], "2.0.0-rc.1", "2.0.0").as_deref(), Some("2.0.0"));
    assert_eq!(covered(&["1.5.0", "1.4.0"], "1.4.0", "1.9.0"), None);
    assert_eq!(covered(&["1.9.0", "1.8.0"], "1.4.0", "1.9.0"), None);
    assert_eq!(covered(&["2.0.0", "1.0.0"], "1.4.0", "1.9.0"), None);
}

#[test]
fn changelogs_are_known_by_name() {
    for name in ["CHANGELOG.md", "NEWS", "History.rst", "RELEASE_NOTES.txt", "CHANGELOG-1.x.md"] {
        assert!(is_changelog(name), "{name}");
    }
    for name in ["history.js", "changelog.py", "newsletter.md", "RELEASE.md", "changeset.md"] {
        assert!(!is_changelog(name), "{name}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_item_is_found_under_its_release(
        title in prop::sample::select(TITLES),
        marker in prop::sample::select(&["- ", "  * ", "-   "][..]),
        newline in prop::sample::select(&["\n", "\r\n"][..]),
        releases in prop::collection::vec(
            ("[0-9]\\.1?[0-9]\\.[0-9](-rc\\.1)?", prop::collection::vec("Fix [a-z]{1,8}", 1..4)),
            1..5,
        ),
    ) {
        let mut text = String::new();
        let mut expected = Vec::new();
        for (version, items) in &releases {
            text += &title.replace("Version", "version").replace('V', version);
            text += "\n\n";
            for item in items {
                text += &format!("{marker}{item} in the\n    pool\n");
                expected.push(format!("{version}||{item} in the pool"));
            }
            text += "\n";
        }
        prop_assert_eq!(read(&text.replace('\n', newline)), expected, "{}", text);
    }

    #[test]
    fn any_text_gives_items_of_one_line(
        text in "(## |1\\.2|2024\\.01\\.15|\n|\n|  |- |~~~|```|===|<!--|-->|\\[|\\]|: http|`|_|é|\u{a0}|@|v|\\*\\*|a){0,60}",
    ) {
        for item in sections(&format!("## 1.0.0\n{text}")).iter().flat_map(|section| &section.items) {
            prop_assert!(!item.text.is_empty() && !item.text.contains('\n'));
        }
    }
}
