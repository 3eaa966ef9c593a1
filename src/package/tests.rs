use proptest::prelude::*;

use super::{PackageName, Version, Versions, parse_lock_file, parse_manifest};
use crate::base::text::join;
use crate::spec::{Ecosystem, LockFormat, manager_of, version_sources};

const MANIFESTS: &[(Ecosystem, &str, &str)] = &[
    (
        Ecosystem::Npm,
        r#"{"name": "me", "dependencies": {"a": "^1"}, "devDependencies": {"@b/c": "2"}}"#,
        "a ^1, @b/c 2",
    ),
    (
        Ecosystem::Cargo,
        "package.name = 'me'\n[dependencies]\na.workspace = true\nx = { package = 'b', version = '2' }\n[workspace.dependencies]\na = '1'",
        "a 1, b 2",
    ),
    (
        Ecosystem::Python,
        "[project]\nname = 'me'\ndependencies = ['a>=1']\n[dependency-groups]\ndev = ['b']",
        "a >=1, b *",
    ),
    (
        Ecosystem::Python,
        "[tool.poetry]\nname = 'me'\ndependencies = { python = '3', a = '^1' }",
        "a ^1",
    ),
    (
        Ecosystem::Go,
        "module me\nrequire x.io/a v1.0.0\nrequire (\n x.io/b v2.0.0 // indirect\n)\nexclude (\n x.io/c v1.0.0\n)\nreplace x.io/a => y.io/a v1.1.0",
        "x.io/a v1.1.0, x.io/b v2.0.0",
    ),
    (Ecosystem::Composer, r#"{"name": "me", "require": {"php": "8", "a/b": "^1"}}"#, "a/b ^1"),
];

/// Today's formats are tested with the real tools, in `cargo xtask e2e`.
const OLDER_LOCK_FILES: &[(LockFormat, &str)] = &[
    (
        LockFormat::Yarn,
        "# yarn lockfile v1\r\r\r\"@a/b@^1\":  \r  version \"1.0.0\"\r\rc@^2:\r  version \"2.0.0\"",
    ),
    (
        LockFormat::Npm,
        r#"{"dependencies": {"@a/b": {"version": "1.0.0", "dependencies": {"c": {"version": "2.0.0"}}}}}"#,
    ),
    (
        LockFormat::Pnpm,
        "lockfileVersion: 5.4\npackages:\n  /@a/b/1.0.0_c@2.0.0:\n    dev: false\n  /c/2.0.0:\n    dev: false\n",
    ),
    (
        LockFormat::Pnpm,
        "lockfileVersion: '6.0'\npackages:\n  /@a/b@1.0.0(c@2.0.0):\n    dev: false\n  /c@2.0.0:\n    dev: false\n",
    ),
];

#[test]
fn each_manifest_gives_its_name_and_dependencies() {
    for (ecosystem, text, wanted) in MANIFESTS {
        let manifest = parse_manifest(*ecosystem, text).unwrap().unwrap();
        let rows = manifest.dependencies.iter().map(|(name, range)| format!("{name} {range}"));
        assert_eq!(manifest.name.as_deref(), Some("me"));
        assert_eq!(join(rows, ", "), *wanted);
    }
}

#[test]
fn a_broken_manifest_is_an_error_and_not_an_empty_one() {
    for ecosystem in [Ecosystem::Npm, Ecosystem::Cargo, Ecosystem::Python, Ecosystem::Composer] {
        assert!(parse_manifest(ecosystem, "{ \"name\": ").is_err(), "{ecosystem:?}");
    }
}

#[test]
fn older_lock_files_and_any_line_ends_are_read() {
    for (format, text) in OLDER_LOCK_FILES {
        let pins = parse_lock_file(*format, text).unwrap().pins;
        let rows = pins.iter().map(|pin| format!("{} {}", pin.name, pin.version.as_str()));
        assert_eq!(join(rows, ", "), "@a/b 1.0.0, c 2.0.0");
    }
}

#[test]
fn a_lock_file_has_a_manager_and_a_manifest_has_none() {
    assert_eq!(manager_of("bun.lockb").unwrap().lock, "bun install");
    assert_eq!(manager_of("go.sum").unwrap().lock, "go mod tidy");
    assert!(manager_of("go.mod").is_none());
}

#[test]
fn spellings_of_a_name_are_one_package() {
    let name = PackageName::new("npm:@Acme/ui");
    assert!(name.is("@acme/ui") && name.is("acme--ui"));
    assert!(!name.is("acme-ui"));
    assert_eq!((name.to_string(), name.stem()), ("npm:@Acme/ui".into(), "Acme--ui".into()));

    let dotted = PackageName::new("Zope.Event");
    assert_eq!(dotted.normal_in(Ecosystem::Python), "zope-event");
    assert_eq!(dotted.normal_in(Ecosystem::Npm), "zope.event");
}

#[test]
fn a_field_holds_versions_with_or_without_a_prefix() {
    assert_eq!(
        Versions::from_field("`v1.2.0` (pinned), 2.0.0"),
        Versions::from_field("2.0.0,1.2.0")
    );
    assert_eq!(Versions::from_field("v1.2.0").to_string(), "v1.2.0");
    assert!(Versions::from_field("none").is_empty());
}

#[test]
fn versions_order_by_their_ecosystem() {
    for (ecosystem, ascending) in [
        (Ecosystem::Npm, "1.0.0-1 1.0.0-beta.2 1.0.0-beta.11 1.0.0-rc.1 1.0.0+7 1.2 1.10.0"),
        (Ecosystem::Go, "v0.0.0-20240101000000-abcdef123456 v0.1.0 v2.0.0+incompatible"),
        (Ecosystem::Python, "1.0.dev1 1.0a1 1.0rc1 1.0 1.0-1 1.0.post2 2024.1 1!0.1"),
        (Ecosystem::Ruby, "0.9 1.0.a 1.0.0.b2 1.0.b10 1.0.0-1 1.0.rc1 1.0 1.0.0.1 1.10"),
        (Ecosystem::Composer, "1.0.0-dev 1.0.0-beta2 1.0.0-beta10 1.0.0-RC1 v1.0.0 1.0.0-p1"),
    ] {
        let precedence = |text| Version::parse(text).unwrap().precedence(ecosystem).unwrap();
        let order: Vec<_> = ascending.split(' ').map(precedence).collect();
        assert!(order.is_sorted_by(|older, newer| older < newer), "{ascending}");
        assert!(Version::parse("main").unwrap().precedence(ecosystem).is_none());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn whatever_a_damaged_lock_file_pins_survives_a_field(
        (_, text) in prop::sample::select(OLDER_LOCK_FILES),
        at: prop::sample::Index,
        damage in "[@/_(\"é,: \n0-9v]{0,4}",
    ) {
        let (head, tail) = text.split_at(at.index(text.len()));
        let text = format!("{head}{damage}{tail}");
        for source in version_sources() {
            for pin in parse_lock_file(source.format, &text).unwrap_or_default().pins {
                prop_assert!(Versions::from_field(pin.version.as_str()).contains(&pin.version));
            }
        }
    }

    #[test]
    fn a_stem_names_the_same_package(written in "(npm:|brew:)?(@[a-zA-Z.]{1,4}/)?[a-zA-Z_.-]{1,6}") {
        let name = PackageName::new(&written);
        prop_assert!(name.is(&name.stem()));
    }

    #[test]
    fn a_prefix_changes_no_precedence(written in "[0-9]{1,21}[0-9.+!a-cé-]{0,8}") {
        let plain = Version::parse(&written).unwrap();
        let prefixed = Version::parse(&format!("v{written}")).unwrap();
        for ecosystem in Ecosystem::all() {
            prop_assert_eq!(plain.precedence(ecosystem), prefixed.precedence(ecosystem));
        }
    }
}
