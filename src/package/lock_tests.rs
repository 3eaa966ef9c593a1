//! What each format of lock file and of metadata is read as.

use proptest::prelude::*;

use super::{
    Dependency, LockedCopy, Pin, Version, Versions, metadata, parse_lock_file, parse_manifest,
};
use crate::base::text::join;
use crate::spec::{Ecosystem, LockFormat, version_sources};

/// A transitive copy stands in brackets.
const SAMPLES: &[(LockFormat, &str, &str)] = &[
    (
        LockFormat::Npm,
        r#"{"packages": {"": {"dependencies": {"old": "npm:a@1", "g": "o/g"}}, "apps/web": {"dependencies": {"a": "3"}},
            "apps/web/node_modules/a": {"version": "3.0.0"}, "node_modules/a": {"version": "2.0.0"},
            "node_modules/g": {"version": "1.0.0", "resolved": "git+ssh://git@x.example/o/g.git#abcdef0123456"},
            "node_modules/old": {"name": "a", "version": "1.0.0"}}}"#,
        "a 3.0.0, (a 2.0.0), g 1.0.0#abcdef0123, a 1.0.0 as old",
    ),
    (
        LockFormat::Pnpm,
        "lockfileVersion: '9.0'\nimporters:\n  web:\n    dependencies:\n      old:\n        version: a@1.0.0(b@2.0.0)\n      g:\n        version: https://codeload.github.com/o/g/tar.gz/abcdef0123456\npackages:\n  a@1.0.0: {}\n  a@2.0.0:\n    resolution: {integrity: x}\n  g@https://codeload.github.com/o/g/tar.gz/abcdef0123456:\n    resolution: {tarball: https://codeload.github.com/o/g/tar.gz/abcdef0123456}\n    version: 1.0.0\n",
        "a 1.0.0 as old, (a 2.0.0), g 1.0.0#abcdef0123",
    ),
    (
        LockFormat::Yarn,
        "\"old@npm:a@^1\", a@^1:\n  version \"1.0.0\"\n  resolved \"https://x.example/a.tgz#abcdef0123456\"\n  dependencies:\n    version \"^9\"\n",
        "a 1.0.0 as old",
    ),
    (
        LockFormat::Yarn,
        "__metadata:\n  version: 8\n\n\"me@workspace:.\":\n  version: 0.0.0\n  resolution: \"me@workspace:.\"\n  dependencies:\n    a: \"npm:^2\"\n\n\"a@npm:^1\":\n  version: 1.0.0\n  resolution: \"a@npm:1.0.0\"\n\n? \"a@npm:^2\"\n: version: 2.0.0\n  resolution: \"a@https://x.example/a.git#commit=abcdef0123456\"\n",
        "me 0.0.0, (a 1.0.0), a 2.0.0#abcdef0123",
    ),
    (
        LockFormat::Bun,
        r#"{"workspaces": {"": {"dependencies": {"old": "npm:a@1", "g": "o/g",},},}, "packages": {"g": ["g@github:o/g#abcdef0", {}],
            "g/@s/b": ["@s/b@2.0.0", "\",]"], "old": ["a@1.0.0", "", {}, "x"],},}"#,
        "g git#abcdef0, (@s/b 2.0.0), a 1.0.0 as old",
    ),
    (
        LockFormat::Cargo,
        "[[package]]\nname = 'me'\nversion = '0.1.0'\ndependencies = ['a 2.0.0']\n[[package]]\nname = 'a'\nversion = '1.0.0'\nsource = 'registry+x'\n[[package]]\nname = 'a'\nversion = '2.0.0'\nsource = 'git+https://x.example/a?branch=main#abcdef0123456'\n",
        "me 0.1.0, (a 1.0.0), a 2.0.0#abcdef0123",
    ),
    (
        LockFormat::Python,
        "[[package]]\nname = 'me'\nsource = { virtual = '.' }\ndev-dependencies.dev = [{ name = 'a' }]\n[[package]]\nname = 'a'\nversion = '1.0'\nsource = { git = 'https://x.example/a?rev=main#abcdef0123456' }\n[[package]]\nname = 'b'\nversion = '2.0'\n",
        "a 1.0#abcdef0123, (b 2.0)",
    ),
    (
        LockFormat::Pipenv,
        r#"{"_meta": {"hash": {}}, "default": {"a": {"version": "==1.0"}}}"#,
        "a 1.0",
    ),
    (
        LockFormat::Requirements,
        "# a==0\n-r more.txt\na[x,y] == 1.0 \\\n  --hash=sha256:00\nb>=2\nc==3.*\nd===4 ; os_name == 'nt'\n./e\ng @ git+https://x.example/g@abcdef0123456\n-e git+https://x.example/h@abcdef0123456#egg=h\n",
        "a 1.0, d 4, g git#abcdef0123, h git#abcdef0123",
    ),
    (
        LockFormat::Go,
        "replace (\n x.io/a => y.io/a v1.1.0\n x.io/b v0.9.0 => x.io/b v3.0.0\n x.io/c => ../c\n)\nrequire (\n x.io/a v1.0.0\n x.io/b v1.0.0 // indirect\n x.io/c v1.0.0\n)\n",
        "y.io/a v1.1.0 as x.io/a, (x.io/b v1.0.0), x.io/c v1.0.0",
    ),
    (
        LockFormat::Composer,
        r#"{"packages": [{"name": "o/a", "version": "v1.0.0", "source": {"url": "u", "reference": "abcdef0123456"}}],
            "packages-dev": [{"name": "o/b", "version": "dev-main", "source": {"url": "u", "reference": "abcdef0123456"}}]}"#,
        "o/a v1.0.0, o/b dev-main#abcdef0123",
    ),
    (
        LockFormat::Bundler,
        "GIT\n  remote: https://x.example/g\n  revision: abcdef0123456\n  specs:\n    g (1.0)\n      a (>= 1)\n\nGEM\n  specs:\n    a (1.2.0-x86_64-linux)\n\nDEPENDENCIES\n  g!\n",
        "g 1.0#abcdef0123, (a 1.2.0)",
    ),
];

fn describe(pin: &Pin) -> String {
    let mut row = format!("{} {}", pin.name, pin.version.as_str());
    for alias in &pin.aliases {
        row += &format!(" as {alias}");
    }
    if pin.is_transitive { format!("({row})") } else { row }
}

#[test]
fn each_format_gives_real_names_commits_and_who_asks() {
    for (format, text, wanted) in SAMPLES {
        for text in [(*text).to_owned(), text.replace('\n', "\r\n")] {
            let pins = parse_lock_file(*format, &text).unwrap().pins;
            assert_eq!(join(pins.iter().map(describe), ", "), *wanted, "{format:?}");
        }
    }
}

#[test]
fn other_text_is_an_error_and_not_an_empty_lock_file() {
    for source in
        version_sources().iter().filter(|source| source.format != LockFormat::Requirements)
    {
        assert!(
            parse_lock_file(source.format, "require what is this\n").is_err(),
            "{}",
            source.file
        );
    }
}

#[test]
fn an_upgrade_command_fits_the_copy_and_is_quoted() {
    let command = |sample: usize, name: &str, folder: &str| {
        let (format, text, _) = SAMPLES[sample];
        let source = version_sources().into_iter().find(|source| source.format == format).unwrap();
        let lock = parse_lock_file(format, text).unwrap();
        let upgrade = lock.upgrade.or(source.upgrade);
        let pins = lock.pins.into_iter().filter(|pin| pin.name.is(name));
        let copies = pins.map(|pin| LockedCopy {
            pin,
            lock_file: format!("{folder}{}", source.file),
            upgrade,
        });
        let dependency = Dependency::of(source.ecosystem, copies.collect()).unwrap();
        dependency.upgrade_command(&Version::parse("v5.0.0").unwrap()).unwrap_or_default()
    };
    assert_eq!(command(0, "a", ""), "npm install old@npm:a@5.0.0");
    assert_eq!(command(0, "g", ""), "");
    assert_eq!(command(1, "a", "my $app/"), "cd 'my $app/web' && pnpm update old@npm:a@5.0.0");
    assert_eq!(command(2, "a", "-x/"), "cd ./-x && yarn upgrade a");
    assert_eq!(command(9, "x.io/b", ""), "go get x.io/b@v5.0.0");
}

#[test]
fn metadata_leads_to_the_repository_and_never_to_a_sponsor() {
    let python = "Project-URL: Funding, https://github.com/o/fund\nProject-URL: Us, https://github.com/sponsors/o\nHome-page: https://x.example\nProject-URL: Issues, https://github.com/o/r/issues\n\nProject-URL: Source, https://x.example/in-the-readme";
    for (found, wanted) in [
        (metadata::python(python), "https://github.com/o/r/issues "),
        (metadata::npm(r#"{"repository": {"url": "o/r", "directory": "p/a"}}"#), "o/r p/a"),
        (
            metadata::npm(r#"{"bugs": "https://x.example", "homepage": "https://github.com/o/r"}"#),
            "https://github.com/o/r ",
        ),
        (
            metadata::cargo("[package]\nrepository = 'u'\n[lib]", r#"{"path_in_vcs": "c/a"}"#),
            "u c/a",
        ),
        (
            metadata::gem(r#"s.metadata = { "source_code_uri" => "https://x.example/r" }"#),
            "https://x.example/r ",
        ),
        (metadata::go("github.com/o/r/sub/v2"), "https://github.com/o/r sub"),
        (metadata::go("gopkg.in/yaml.v3"), "https://github.com/go-yaml/yaml "),
        (metadata::go("x.example/vanity"), " "),
    ] {
        assert_eq!(
            format!(
                "{} {}",
                found.repository.unwrap_or_default(),
                found.folder.unwrap_or_default()
            ),
            wanted
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, cases: 1000, ..ProptestConfig::default() })]

    #[test]
    fn no_damage_makes_a_reader_panic(
        (_, text, _) in prop::sample::select(SAMPLES),
        at: prop::sample::Index,
        lost in 0..12_usize,
        damage in "[@/_()\\[\\]{}\"'é#?=,: \n0-9v\\\\-]{0,4}",
    ) {
        let (head, tail) = text.split_at(at.index(text.len()));
        let text = format!("{head}{damage}{}", tail.get(lost..).unwrap_or_default());
        for source in version_sources() {
            for pin in parse_lock_file(source.format, &text).unwrap_or_default().pins {
                prop_assert!(Versions::from_field(pin.version.as_str()).contains(&pin.version));
                pin.version.precedence(source.ecosystem);
            }
        }
        for ecosystem in Ecosystem::all() {
            parse_manifest(ecosystem, &text).ok();
        }
    }
}
