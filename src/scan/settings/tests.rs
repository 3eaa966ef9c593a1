//! What each kind of setting is found as, and how it is judged.

use std::fs;

use proptest::prelude::*;
use tempfile::TempDir;

use super::findings;
use crate::project::Project;
use crate::scan::support::{Oldest, Support};

const PNPM_LOCK: (&str, &str) = (
    "pnpm-lock.yaml",
    "lockfileVersion: '9.0'\npackages:\n  a@1.2.0: {}\n  b@3.0.0: {}\n  '@s/c@2.0.0': {}\n",
);
const CARGO_LOCK: (&str, &str) = ("Cargo.lock", "[[package]]\nname = \"a\"\nversion = \"1.2.0\"\n");
const UV_LOCK: (&str, &str) = ("uv.lock", CARGO_LOCK.1);

/// A file of settings, the files beside it, and each finding's line, kind, package and verdict.
type Sample = ((&'static str, &'static str), &'static [(&'static str, &'static str)], &'static str);

const SAMPLES: &[Sample] = &[
    (
        (
            "package.json",
            r#"{"overrides": {
                "a": "^1.1",
                "gone": "1",
                "b": {".": "3.0.0",
                    "@s/c": "2.0.0"},
                "left": {"a": "1.2.0"},
                "own": "$own", "//": "a remark"},
              "resolutions": {"b/**/@s/c": "2.0.0"}}"#,
        ),
        &[PNPM_LOCK],
        "2 override a alive, 3 override gone dead, 4 override b alive, 5 override @s/c alive, \
         6 override a dead, 8 override @s/c alive",
    ),
    (
        (
            "pnpm-workspace.yaml",
            "overrides:\n  a@<1.2: 1.2.0\n  b@>=1 <2: 2.0.1\n  b@2>a: 1.2.0\n  removed: '-'\n  swapped: npm:b@3\n  own: workspace:*\n  b: '4'\n",
        ),
        &[PNPM_LOCK],
        "2 override a alive, 3 override b dead, 4 override a dead, 5 override removed unknown, \
         6 override swapped alive, 8 override b unknown",
    ),
    (
        (
            "pnpm-workspace.yaml",
            "trustPolicyExclude:\n  - a@1.0.0 || 1.2.0\n  - a@1.0.0\n  - b\n  - '@s/*@1'\npeerDependencyRules:\n  ignoreMissing: [gone]\nauditConfig:\n  ignoreCves: [CVE-1]\ncatalog:\n  a: 1.2.0 # 1.3 crashes\n  b: 3.0.0\n",
        ),
        &[PNPM_LOCK],
        "2 ignore a alive, 3 ignore a dead, 5 ignore - unknown, 7 ignore gone unknown, \
         9 ignore - unknown, 11 pin a alive",
    ),
    (
        ("patches/b++@s+c+2.0.0+001+x.dev.patch", ""),
        &[PNPM_LOCK, ("package.json", "{}")],
        "1 patch @s/c alive",
    ),
    (("patches/a+1.0.0.patch", ""), &[PNPM_LOCK, ("package.json", "{}")], "1 patch a unknown"),
    (("patches/gone+1.0.0.patch", ""), &[PNPM_LOCK, ("package.json", "{}")], "1 patch gone dead"),
    (("patches/0001-c++.patch", ""), &[PNPM_LOCK, ("package.json", "{}")], ""),
    (
        ("patches/x.patch", ""),
        &[
            PNPM_LOCK,
            ("pnpm-workspace.yaml", "patchedDependencies:\n  a@1.0.0: ./patches/x.patch\n"),
        ],
        "1 patch a dead",
    ),
    ((".yarn/patches/a-npm-1.0.0-ab.patch", ""), &[YARN_LOCK], "1 patch a dead"),
    ((".yarn/patches/a-npm-1.2.0-cd.patch", ""), &[YARN_LOCK], "1 patch a alive"),
    (
        (
            "Cargo.toml",
            "[package]\nname = 'own'\n[dependencies]\n# 1.3 breaks the build\na = '=1.2.0'\nb = '=1.0.0'\n[patch.crates-io]\na = { git = 'u' }\ngone = { git = 'u' }\nown = { path = '.' }\n",
        ),
        &[CARGO_LOCK],
        "5 pin a alive, 8 patch a alive, 9 patch gone dead",
    ),
    (
        (
            "deny.toml",
            "[advisories]\nignore = ['RUSTSEC-1']\n[bans]\nskip = [\n'a@1.2.0',\n{ name = 'a', version = '<1' },\n]\n",
        ),
        &[CARGO_LOCK],
        "2 ignore - unknown, 5 ignore a alive, 6 ignore a dead",
    ),
    (
        (
            "go.mod",
            "module x/own\nrequire x/a v1.0.0\nreplace (\nx/a => y/a v1.0.1\nx/gone => y/gone v1.0.0\nx/deep => y/deep v1.0.0\nx/own/api => ./api\n)\n",
        ),
        &[("go.sum", "y/deep v1.0.0/go.mod h1:\n")],
        "4 patch x/a alive, 5 patch x/gone dead, 6 patch x/deep unknown",
    ),
    (
        ("composer.json", "{\"extra\": {\"patches\": {\"v/a\": {\n\"Mend it\": \"a.patch\"}}}}"),
        &[("composer.lock", r#"{"packages": [{"name": "v/a", "version": "1.0.0"}]}"#)],
        "2 patch v/a alive",
    ),
    (
        (
            "pyproject.toml",
            "[tool.uv]\noverride-dependencies = [\n'a!=1.1',\n'gone<2',\n'out; os_name == \"never\"',\n]\n",
        ),
        &[UV_LOCK],
        "3 override a alive, 4 override gone dead, 5 override out unknown",
    ),
    (
        (
            "requirements.txt",
            "a>=1,!=1.5\nb>=2,!=1.5.*\nc<2\nd<2  # 2.0 is broken\ne==1\n  # via bug\nf==1\ng; python_version != '3.9'\n",
        ),
        &[],
        "1 pin a alive, 2 pin b dead, 4 pin d unknown",
    ),
    (("Gemfile", "gem 'a', '< 2' # 2.0 hangs\ngem 'b', '< 2'\n"), &[], "1 pin a unknown"),
    (
        (
            "renovate.json5",
            "{ignoreDeps: [\n'a', /* c */ 'node',\n'redis',\n// by hand\n'b',\n], packageRules: [\n{matchPackageNames: ['@s/gone', '/x/'], allowedVersions: '<2'},\n{matchPackageNames: ['b'], groupName: 'b'}]}",
        ),
        &[PNPM_LOCK],
        "2 ignore a alive, 3 ignore redis unknown, 7 ignore @s/gone dead",
    ),
    (
        (
            ".github/dependabot.yml",
            "updates:\n- package-ecosystem: npm\n  directory: /\n  ignore:\n  - dependency-name: b\n  - dependency-name: gone\n    versions: ['2.x']\n  # 2 has a bug\n  - dependency-name: a\n",
        ),
        &[PNPM_LOCK],
        "6 ignore gone dead, 9 ignore a alive",
    ),
];

const YARN_LOCK: (&str, &str) = (
    "yarn.lock",
    "\"a@patch:a@npm%3A1.2.0#~/.yarn/patches/a-npm-1.2.0-cd.patch\":\n  version: 1.2.0\n",
);

fn project_of(files: &[(&str, &str)]) -> (TempDir, Project) {
    let folder = TempDir::new().expect("a folder");
    for (path, text) in files {
        let path = folder.path().join(path);
        fs::create_dir_all(path.parent().expect("a parent")).expect("its folders");
        fs::write(path, text).expect("a file");
    }
    let project = Project::at(folder.path());
    (folder, project)
}

fn summary(file: (&str, &str), beside: &[(&str, &str)]) -> String {
    let (_folder, project) = project_of(&[&[file], beside].concat());
    let mut rows = Vec::new();
    for found in findings(&project, &Support::of(&project), file.0, file.1) {
        assert!(!found.why.is_empty() && found.line <= found.end_line);
        let package = found.package.as_deref().unwrap_or("-");
        rows.push(format!("{} {} {package} {}", found.line, found.kind.key, found.verdict.key));
    }
    rows.join(", ")
}

#[test]
fn each_setting_is_found_and_judged() {
    for (file, beside, expected) in SAMPLES {
        assert_eq!(summary(*file, beside), *expected, "{file:?}");
    }
}

#[test]
fn nothing_is_dead_without_its_own_readable_lock_file() {
    let text = r#"{"overrides": {"gone": "1"}}"#;
    let doubts: [(&str, &[(&str, &str)]); 6] = [
        ("package.json", &[]),
        ("package.json", &[CARGO_LOCK]),
        ("package.json", &[PNPM_LOCK, ("web/package-lock.json", "{")]),
        ("package.json", &[PNPM_LOCK, ("bun.lockb", "")]),
        ("package.json", &[PNPM_LOCK, ("web/package.json", r#"{"dependencies": {"gone": "1"}}"#)]),
        ("site/package.json", &[PNPM_LOCK]),
    ];
    for (path, beside) in doubts {
        assert_eq!(summary((path, text), beside), "1 override gone unknown", "{beside:?}");
    }
    let other_ecosystem = [PNPM_LOCK, ("ios/Podfile.lock", "")];
    assert_eq!(summary(("package.json", text), &other_ecosystem), "1 override gone dead");
}

fn oldest(files: &[(&str, &str)], name: &str) -> String {
    let (_folder, project) = project_of(files);
    match Support::of(&project).declared(name).expect("it is declared").2 {
        Oldest::Locked(version) => format!("locked {}", version.as_str()),
        Oldest::Supported(version) => format!("from {}", version.as_str()),
        Oldest::Unknown => "unknown".to_owned(),
    }
}

#[test]
fn a_library_goes_by_its_floor_and_an_application_by_its_lock_file() {
    let library = r#"{"name": "x", "peerDependencies": {"b": "^3 || ^2.1", "@s/c": "*"}, "devDependencies": {"a": "^1"}}"#;
    let npm = [PNPM_LOCK, ("package.json", library)];
    assert_eq!(oldest(&npm, "b"), "from 2.1");
    assert_eq!(oldest(&npm, "@s/c"), "unknown");
    assert_eq!(oldest(&npm, "a"), "locked 1.2.0");

    let private = r#"{"name": "x", "private": true, "dependencies": {"a": "^1"}}"#;
    assert_eq!(oldest(&[PNPM_LOCK, ("package.json", private)], "a"), "locked 1.2.0");
    let member = ("p/x/package.json", r#"{"name": "x", "dependencies": {"a": "catalog:"}}"#);
    let catalogue = ("pnpm-workspace.yaml", "catalog:\n  a: ^1.1.0\n");
    assert_eq!(oldest(&[PNPM_LOCK, member, catalogue], "a"), "from 1.1.0");

    let application = "[project]\nname = 'x'\ndependencies = ['a[b]>=1.1; os_name == \"nt\"']\n";
    assert_eq!(oldest(&[UV_LOCK, ("pyproject.toml", application)], "a"), "locked 1.2.0");
    let built = format!("{application}[build-system]\n");
    assert_eq!(oldest(&[UV_LOCK, ("pyproject.toml", &built)], "a"), "from 1.1");
    assert_eq!(oldest(&[("setup.py", "install_requires=['a[b]>=1', 'c>=2']")], "c"), "from 2");
    assert_eq!(oldest(&[("x.gemspec", "s.add_dependency 'a', '~> 1.4'")], "a"), "from 1.4");

    let root = ("Cargo.toml", "[workspace.dependencies]\na = '1.1'\n");
    let member = ("x/Cargo.toml", "[package]\nname = 'x'\n[dependencies]\na.workspace = true\n");
    assert_eq!(oldest(&[CARGO_LOCK, root, member], "a"), "locked 1.2.0");
    assert_eq!(oldest(&[CARGO_LOCK, root, member, ("x/src/lib.rs", "")], "a"), "from 1.1");
}

#[test]
fn the_lowest_toolchain_counts() {
    let (_folder, project) = project_of(&[
        ("package.json", r#"{"engines": {"node": ">= 22 || ^20.9"}}"#),
        (".nvmrc", "v24\n"),
        (".python-version", "3.10\n3.9\n"),
        ("go.mod", "module x\n\ngo 1.22\n"),
        ("rust-toolchain.toml", "[toolchain]\nchannel = 'stable'\n"),
    ]);
    let support = Support::of(&project);
    let lowest = |name| support.toolchain(name).map(|version| version.as_str().to_owned());
    let found = ["node", "python", "go", "rust"].map(|name| lowest(name).unwrap_or_default());
    assert_eq!(found, ["20.9", "3.9", "1.22", ""]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, cases: 500, ..ProptestConfig::default() })]

    #[test]
    fn no_damage_makes_a_reader_panic_or_point_outside_the_file(
        ((path, text), beside, _) in prop::sample::select(SAMPLES),
        at: prop::sample::Index,
        lost in 0..8_usize,
        damage in "[@/*<>!^~+\\[\\]{}\"'é#=,: \n0-9x\\\\-]{0,4}",
    ) {
        let (head, tail) = text.split_at(at.index(text.len() + 1));
        let text = format!("{head}{damage}{}", tail.get(lost..).unwrap_or_default());
        let (_folder, project) = project_of(&[&[(path, text.as_str())], beside].concat());
        for found in findings(&project, &Support::of(&project), path, &text) {
            prop_assert!(1 <= found.line && found.end_line <= text.lines().count() + 1);
        }
    }
}
