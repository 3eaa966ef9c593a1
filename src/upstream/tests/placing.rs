//! Which commits are a package's, and where each stands.

use super::world::{in_world, name_of, places, query};
use crate::spec::Ecosystem;
use crate::upstream::Query;

#[test]
fn commits_are_placed_by_the_graph() {
    in_world(|world| {
        let kit = world.origin("kit");
        let old = kit.change("a.js", "Old, #1");
        kit.release("v1.0.0");
        let fix = kit.change("a.js", "Fix #2");
        kit.release("v1.1.0-rc.1");
        kit.release("v1.1.0");
        let beta = kit.change("a.js", "Beta");
        kit.release("v2.0.0-beta.1");
        kit.git(&["checkout", "-b", "stray"]);
        let stray = kit.change("b.js", "Stray");
        kit.git(&["checkout", "-b", "1.0.x", "v1.0.0"]);
        let backport = kit.change("a.js", "Backport");
        kit.release("v1.0.1");
        kit.git(&["checkout", "main"]);

        let commits = [&old, &fix, &backport, &beta, &stray];
        for (after, in_use, expected) in [
            ("1.0.0", "1.0.0", ["absent", "1.1.0", "1.0.1", "unreleased", "absent"]),
            ("1.0.0", "1.0.1", ["absent", "1.1.0", "in use", "unreleased", "absent"]),
            ("1.0.0", "1.1.0", ["absent", "in use", "absent", "unreleased", "absent"]),
            ("1.0.0", "1.1.0-rc.1", ["absent", "in use", "absent", "2.0.0-beta.1", "absent"]),
            ("", "", ["1.0.0", "1.1.0", "absent", "absent", "absent"]),
            ("1.0.0", fix.as_str(), ["absent", "in use", "1.0.1", "unreleased", "absent"]),
        ] {
            let history = world.history(&query("kit", after, in_use));
            assert_eq!(places(&history, commits), expected, "{after}..{in_use}");
            assert_eq!(history.is_complete, !after.is_empty());
        }
        let place_of = |id| world.cache.place_of(&query("kit", "1.0.0", "1.0.0"), id).unwrap();
        assert_eq!(name_of(&place_of(&fix).unwrap().0), "1.1.0");
        assert!(place_of(&stray).is_none());
    });
}

#[test]
fn a_scheme_of_tags_may_change() {
    in_world(|world| {
        let kit = world.origin("kit");
        kit.release("rel_1_0_0");
        let first = kit.change("a.js", "First");
        kit.release("release-1.2");
        let second = kit.change("a.js", "Second");
        kit.release("kit-v2.0.0");
        kit.release("v2");
        let history = world.history(&query("kit", "1.0.0", "1.2.0"));
        assert_eq!(places(&history, [&first, &second]), ["in use", "2.0.0"]);

        let error = world.cache.history(&query("kit", "1.0.0", "1.3.0")).err().unwrap();
        assert_eq!(error.to_string(), "https://github.com/acme/kit has no tag for kit 1.3.0");
    });
}

#[test]
fn another_packages_tags_and_commits_do_not_count() {
    in_world(|world| {
        let kit = world.origin("kit");
        kit.manifest("parts/one/package.json", "@acme/pool", "1.0.0");
        kit.manifest("parts/two/package.json", "pool", "1.0.0");
        kit.manifest("parts/three/package.json", "untagged", "1.0.5").release("@acme/pool@1.0.0");
        let other = kit.change("parts/two/a.js", "Other");
        kit.git(&["checkout", "-b", "topic"]);
        let fix = kit.change("parts/one/a.js", "Fix");
        kit.git(&["checkout", "main"]);
        kit.git(&["merge", "--no-ff", "--message=Merge pull request #5", "topic"]);
        let merge = kit.head();
        kit.manifest("parts/two/package.json", "pool", "1.0.1").release("pool@1.0.1");
        kit.manifest("parts/two/package.json", "pool", "1.0.2").release("v1.0.2");
        kit.manifest("parts/one/package.json", "@acme/pool", "1.1.0").release("@acme/pool@1.1.0");

        let history = world.history(&query("@acme/pool", "1.0.0", "1.0.0"));
        assert_eq!(places(&history, [&other, &fix, &merge]), ["absent", "1.1.0", "1.1.0"]);
        let untagged = query("untagged", "1.0.2", "1.0.2");
        world.fetch(&untagged);
        assert!(world.cache.history(&untagged).err().unwrap().to_string().contains("has no tag"));
    });
}

#[test]
fn a_package_is_followed_into_a_folder() {
    in_world(|world| {
        let kit = world.origin("kit");
        kit.manifest("package.json", "kit", "1.0.0").release("v1.0.0");
        let before = kit.change("a.js", "At the top");
        kit.write("package.json", "{}").manifest("lib/package.json", "kit", "2.0.0");
        kit.manifest("cli/package.json", "cli", "1.0.0").release("kit@2.0.0");
        let other = kit.change("cli/a.js", "Other");
        let moved = kit.change("lib/a.js", "In its folder");
        let history = world.history(&query("kit", "1.0.0", "2.0.0"));
        assert_eq!(places(&history, [&before, &other, &moved]), ["in use", "absent", "unreleased"]);
    });
}

#[test]
fn go_tags_a_module_by_its_folder() {
    in_world(|world| {
        let kit = world.origin("kit");
        kit.write("go.mod", "module example.com/kit\n");
        kit.write("x/pool/go.mod", "module example.com/kit/x/pool\n").release("x/pool/v1.0.0");
        let pinned = kit.change("x/pool/a.go", "Pinned");
        let later = kit.change("x/pool/a.go", "Later");
        kit.release("v1.0.1");
        kit.release("x/pool/v1.1.0");
        let pseudo = format!("v1.0.1-0.20240101000000-{}", &pinned.as_str()[..12]);
        let asked = query("example.com/kit/x/pool", "v1.0.0", &pseudo);
        let history = world.history(&Query { ecosystem: Some(Ecosystem::Go), ..asked });
        assert_eq!(places(&history, [&pinned, &later]), ["in use", "v1.1.0"]);
    });
}

#[test]
fn notes_are_placed_by_their_tagged_version() {
    in_world(|world| {
        let kit = world.origin("kit");
        for tag in ["v1.0.0", "v1.1.0", "v1.3.0"] {
            kit.release(tag);
        }
        let sections = ["Unreleased", "1.3.0", "1.2.0", "1.1.0", "1.0.0"];
        let text = sections.map(|version| format!("## {version}\n\n- Mend the pool\n\n")).concat();
        kit.write("docs/CHANGELOG.md", &text).commit("Notes");
        let history = world.history(&query("kit", "1.0.0", "1.1.0"));
        let first_note = history.changes.iter().position(|it| it.commit.is_none()).unwrap();
        let placed: Vec<&str> = history.places[first_note..].iter().map(name_of).collect();
        assert_eq!(placed, ["unreleased", "1.3.0", "in use"]);
    });
}
