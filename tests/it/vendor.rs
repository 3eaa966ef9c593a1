//! `vendor`, in real repositories and without `git subtree`.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::support::{Repo, assert_has, column, section};

const REGISTRY: &str = ".claude/vendor-registry.json";

/// Twenty lines, with the first and the last given, so that edits to the two merge.
fn code(first: &str, last: &str) -> String {
    format!("{first}\n{}{last}\n", (0..18).map(|n| format!("line {n}\n")).collect::<String>())
}

struct Vendored {
    ours: Repo,
    lib: Repo,
    prefix: &'static str,
}

impl Vendored {
    /// Upstream at its first version, and nothing vendored yet.
    fn new(prefix: &'static str) -> Self {
        let ours = Repo::new();
        let lib = ours.beside("lib").init(&[]);
        lib.write("package.json", r#"{"name": "@acme/lib"}"#)
            .write("a.js", code("v1", "end"))
            .write("b.js", "v1\n")
            .commit("v1");
        ours.git(&["remote", "add", "lib", lib.root.to_str().unwrap()]);
        let vendored = Self { ours, lib, prefix };
        vendored.register(prefix, "main");
        vendored
    }

    fn copied() -> Self {
        let vendored = Self::new("vendor/lib");
        vendored.copy().commit("Copy it in");
        vendored
    }

    /// With the commits that `git subtree add --squash` makes.
    fn added(prefix: &'static str) -> Self {
        let vendored = Self::new(prefix);
        let ours = &vendored.ours;
        ours.git(&["fetch", "lib", "main"]);
        let squash =
            ours.git(&["commit-tree", "FETCH_HEAD^{tree}", "-m", &vendored.squash_message()]);
        ours.git(&["merge", "-s", "ours", "--no-commit", "--allow-unrelated-histories", &squash]);
        vendored.copy().commit("Merge it");
        vendored
    }

    fn squash_message(&self) -> String {
        format!(
            "Squashed '{0}/' content\n\ngit-subtree-dir: {0}\ngit-subtree-split: {1}",
            self.prefix,
            self.lib.git(&["rev-parse", "HEAD"])
        )
    }

    fn register(&self, prefix: &str, branch: &str) {
        let registry = json!([{ "prefix": prefix, "remote": "lib", "branch": branch, "package": "@acme/lib" }]);
        self.ours.write(REGISTRY, registry.to_string()).commit("Register");
    }

    fn copy(&self) -> &Repo {
        ["package.json", "a.js", "b.js"].iter().fold(&self.ours, |ours, file| {
            ours.write(&format!("{}/{file}", self.prefix), self.lib.read(file))
        })
    }

    fn release(&self, version: &str) -> &Self {
        self.lib
            .write("a.js", code(version, "end"))
            .write("b.js", format!("{version}\n"))
            .commit(version);
        self
    }

    fn patch(&self, first: &str, last: &str) -> &Self {
        self.ours.write(&format!("{}/a.js", self.prefix), code(first, last)).commit("Patch");
        self
    }

    #[track_caller]
    fn pull(&self, options: &str, outcome: &str) -> Value {
        let head = self.ours.git(&["rev-parse", "HEAD"]);
        let run = self.ours.upkin(&format!("--json vendor pull {options}"));
        assert_eq!(run.code, i32::from(["local-patches", "conflict"].contains(&outcome)), "{run}");
        let pulled = run.json()["vendors"][0].take();
        assert_eq!(pulled["outcome"], outcome, "{pulled:#}");
        assert_eq!(
            self.ours.git(&["rev-parse", "HEAD"]) != head,
            outcome == "pulled" && !options.contains("--dry-run")
        );
        assert_eq!(self.ours.git(&["status", "--porcelain"]), "");
        pulled
    }

    /// A plain pull makes the folder equal upstream, and leaves the trailers for the next one.
    #[track_caller]
    fn assert_mirrors(&self) {
        self.pull("", "pulled");
        let tree = self.lib.git(&["rev-parse", "HEAD^{tree}"]);
        assert_eq!(
            self.ours.git(&["rev-parse", &format!("HEAD:{}", self.prefix), "HEAD^2^{tree}"]),
            format!("{tree}\n{tree}")
        );
        let trailers = format!(
            "git-subtree-dir: {}\ngit-subtree-split: {}",
            self.prefix,
            self.lib.git(&["rev-parse", "HEAD"])
        );
        assert!(self.ours.git(&["log", "-1", "--format=%B", "HEAD^2"]).ends_with(&trailers));
        self.pull("", "up-to-date");
    }

    /// The edit to the last line is seen, is the only one seen, and survives.
    #[track_caller]
    fn assert_keeps_patch(&self, version: &str) {
        assert_eq!(self.pull("", "local-patches")["patched"], json!(["a.js"]));
        self.pull("--keep-patches", "pulled");
        assert_eq!(self.ours.read(&format!("{}/a.js", self.prefix)), code(version, "ours"));
        assert_eq!(self.ours.read(&format!("{}/b.js", self.prefix)), format!("{version}\n"));
    }
}

/// Each leaves the folder at v2, with the history that its name tells.
fn histories() -> Vec<(&'static str, Vendored)> {
    let at_v2 = |vendored: Vendored, message: fn(&Vendored) -> String| {
        vendored.release("v2").copy().commit(&message(&vendored));
        vendored
    };
    let pulled = |vendored: Vendored| {
        vendored.release("v2").pull("", "pulled");
        vendored
    };
    let mut moved = pulled(Vendored::added("vendor/lib"));
    moved.ours.git(&["mv", "vendor", "third party"]);
    moved.prefix = "third party/lib";
    moved.register("./third party//lib/", "main");

    let mut shallow = pulled(Vendored::added("vendor/lib"));
    shallow.ours.git(&["clone", "--depth=1", "--no-local", ".", "../shallow"]);
    shallow.ours = shallow.ours.beside("shallow");
    shallow.ours.git(&["remote", "add", "lib", "../lib"]);

    let rewritten = pulled(Vendored::added("vendor/lib"));
    rewritten.lib.git(&["reset", "--hard", "HEAD~"]);

    let lying = at_v2(Vendored::added("vendor/lib"), |_| "Update".to_owned());
    lying.release("v2.5").ours.commit(&lying.squash_message());

    let undone = pulled(Vendored::added("vendor/lib"));
    undone.release("v2.5").pull("", "pulled");
    undone.ours.git(&["revert", "--no-edit", "-m1", "HEAD"]);
    vec![
        ("a subtree", pulled(Vendored::added("vendor/lib"))),
        ("an odd prefix", pulled(Vendored::added("-x/[l]ib é"))),
        ("copied in", at_v2(Vendored::new("vendor/lib"), |_| "Copy".to_owned())),
        (
            "an add squash-merged with its trailers",
            at_v2(Vendored::new("vendor/lib"), |vendored| {
                format!("Add (#1)\n\n{}", vendored.squash_message())
            }),
        ),
        (
            "a pull squash-merged without its trailers",
            at_v2(Vendored::added("vendor/lib"), |_| "Update (#2)".to_owned()),
        ),
        (
            "a pull squash-merged with its trailers",
            at_v2(Vendored::added("vendor/lib"), Vendored::squash_message),
        ),
        ("a moved prefix", moved),
        ("a shallow clone", shallow),
        ("a force-pushed upstream", rewritten),
        ("a trailer that content contradicts", lying),
        ("a reverted pull", undone),
    ]
}

#[test]
fn a_pull_survives_each_history() {
    for (name, vendored) in histories() {
        println!("{name}");
        vendored.release("v3").assert_mirrors();
    }
}

#[test]
fn a_patch_survives_each_history() {
    for (name, vendored) in histories() {
        println!("{name}");
        vendored.patch("v2", "ours").release("v3").assert_keeps_patch("v3");
        vendored.release("v4").assert_keeps_patch("v4");
    }
}

#[test]
fn the_base_is_found_when_the_folder_never_equalled_upstream() {
    for vendored in [Vendored::new("vendor/lib"), Vendored::added("vendor/lib")] {
        vendored.release("v2").copy();
        vendored.patch("v2", "ours").release("v3").assert_keeps_patch("v3");
    }
}

#[test]
fn a_backport_is_not_taken_for_a_pull() {
    for vendored in [Vendored::copied(), Vendored::added("vendor/lib")] {
        let larger = "a\nlarger\nfix";
        vendored.lib.write("a.js", code("small fix", "end")).commit("Small");
        vendored.lib.write("a.js", code("small fix", larger)).commit("Larger");
        vendored.lib.write("b.js", "v2\n").commit("Release");
        vendored.patch("v1", larger).assert_mirrors();
    }
}

#[test]
fn an_edit_to_a_line_that_upstream_deleted_is_a_conflict() {
    let vendored = Vendored::added("vendor/lib");
    vendored.patch("ours", "end");
    vendored.lib.write("a.js", code("", "end").trim_start()).commit("Delete it");
    assert_eq!(vendored.pull("--keep-patches", "conflict")["conflicts"], json!(["a.js"]));
}

#[test]
fn a_fix_that_upstream_took_and_reverted_is_still_a_patch() {
    for vendored in [Vendored::copied(), Vendored::added("vendor/lib")] {
        vendored.patch("v1", "ours").lib.write("a.js", code("v1", "ours")).commit("Take it");
        vendored.release("v2").assert_keeps_patch("v2");
    }
}

#[test]
fn an_untraced_pull_is_seen_although_one_of_its_lines_was_edited() {
    let vendored = Vendored::added("vendor/lib");
    vendored.lib.write("package.json", "{}");
    vendored.release("v2").copy();
    vendored.patch("ours", "end").lib.write("b.js", "v3\n").commit("v3");
    assert_eq!(vendored.pull("--keep-patches", "pulled")["patched"], json!(["a.js"]));
    assert_eq!(vendored.ours.read("vendor/lib/b.js"), "v3\n");
}

#[test]
fn a_patch_follows_a_rename_and_is_not_called_absorbed() {
    let vendored = Vendored::added("vendor/lib");
    vendored.patch("v1", "ours").lib.git(&["mv", "a.js", "c.js"]);
    vendored.lib.commit("Rename");
    vendored.ours.git(&["config", "branch.main.mergeOptions", "--squash"]);
    let pulled = vendored.pull("--keep-patches", "pulled");
    assert_eq!((&pulled["patched"], &pulled["absorbed"]), (&json!(["c.js"]), &json!([])));
}

#[test]
fn saved_patches_outlive_a_linked_work_tree() {
    let mut vendored = Vendored::added("vendor/lib");
    vendored.patch("v1", "ours").release("v2").ours.git(&["worktree", "add", "../linked"]);
    let linked = vendored.ours.beside("linked");
    let main = std::mem::replace(&mut vendored.ours, linked);
    let mirrored = vendored.pull("--mirror", "pulled");
    main.git(&["worktree", "remove", "../linked"]);
    assert_has(&main.read(mirrored["patch_file"].as_str().unwrap()), "+ours");
}

#[test]
fn the_branch_may_be_a_tag() {
    let vendored = Vendored::copied();
    vendored.release("v2").lib.git(&["tag", "-a", "-m", "two", "v2.0"]);
    vendored.register("vendor/lib", "v2.0");
    vendored.assert_mirrors();
    vendored.release("v3").pull("", "up-to-date");
}

#[test]
fn a_deliberate_step_back_is_a_patch() {
    let vendored = Vendored::added("vendor/lib");
    vendored.lib.write("a.js", code("v1", "bad")).commit("bad");
    vendored.pull("", "pulled");
    vendored.patch("v1", "end").lib.write("b.js", "v2\n").commit("more");
    assert_eq!(vendored.pull("", "local-patches")["patched"], json!(["a.js"]));
}

#[test]
fn a_conflict_changes_nothing_and_mirror_saves_the_edits() {
    let vendored = Vendored::added("vendor/lib");
    vendored.ours.write("vendor/lib/logo.png", [0, 159, 146]);
    vendored.patch("ours", "end").release("v2");
    assert_has(&vendored.ours.upkin("vendor pull").stdout, "+ours");
    assert_eq!(vendored.pull("--keep-patches", "conflict")["conflicts"], json!(["a.js"]));
    let (before, files) = (vendored.ours.git(&["rev-parse", "HEAD"]), vendored.ours.tree());
    vendored.pull("--mirror --dry-run", "pulled");
    let mirrored = vendored.pull("--mirror", "pulled");
    assert!(
        vendored.ours.read("vendor/lib/a.js") == code("v2", "end")
            && !vendored.ours.has("vendor/lib/logo.png")
    );
    vendored.ours.git(&["reset", "--hard", &format!("{before}~")]);
    vendored.ours.git(&["apply", mirrored["patch_file"].as_str().unwrap()]);
    assert!(vendored.ours.tree() == files);
}

#[test]
fn a_patch_that_upstream_absorbed_is_reported_and_does_not_stop_the_pull() {
    for upstream in [&[("v2", "ours")][..], &[("v1", "ours")], &[("v1", "ours"), ("v1", "better")]]
    {
        let vendored = Vendored::added("vendor/lib");
        vendored.patch("v1", "ours").lib.write("b.js", "v2\n");
        upstream.iter().fold(&vendored.lib, |lib, (first, last)| {
            lib.write("a.js", code(first, last)).commit("Take it")
        });
        assert_eq!(vendored.pull("", "pulled")["absorbed"], json!(["a.js"]));
        assert_eq!(vendored.ours.read("vendor/lib/a.js"), vendored.lib.read("a.js"));
    }
}

#[test]
fn what_goes_wrong_leaves_the_repository_as_it_was() {
    let vendored = Vendored::copied();
    let ours = &vendored.release("v2").ours;
    ours.write("vendor/lib/b.js", "dirty").refuses(
        "vendor pull --mirror",
        1,
        "uncommitted changes in vendor/lib/b.js",
    );
    ours.git(&["checkout", "."]);
    vendored.lib.write("new.js", "theirs").commit("new");
    ours.write("vendor/lib/new.js", "untracked").refuses("vendor pull", 2, "would be overwritten");
    for (prefix, branch, cause) in [
        ("vendor/lib", "gone", "cannot fetch"),
        ("../lib", "main", "not a valid"),
        (".git", "main", "not a valid"),
        ("vendor/lib", "--upload-pack=x", "not a valid"),
        ("vendor/lib", "main:main", "not a valid"),
    ] {
        vendored.register(prefix, branch);
        let head = ours.git(&["rev-parse", "HEAD"]);
        ours.refuses("vendor pull", 2, cause);
        assert_eq!(ours.git(&["rev-parse", "HEAD"]), head);
    }
}

#[cfg(unix)]
#[test]
fn a_kill_just_before_the_last_step_changes_nothing() {
    use std::os::unix::fs::PermissionsExt;
    use std::os::unix::process::CommandExt;

    let vendored = Vendored::copied();
    let ours = &vendored.release("v2").ours;
    let (hook, files, head) =
        (".git/hooks/commit-msg", ours.tree(), ours.git(&["rev-parse", "HEAD"]));
    std::fs::set_permissions(
        ours.write(hook, "#!/bin/sh\nkill -KILL 0\n").path(hook),
        PermissionsExt::from_mode(0o755),
    )
    .unwrap();
    let status = ours
        .process(crate::support::UPKIN)
        .args(["vendor", "pull"])
        .process_group(0)
        .output()
        .unwrap()
        .status;
    assert!(
        status.code().is_none() && ours.tree() == files && ours.git(&["rev-parse", "HEAD"]) == head
    );
    std::fs::remove_file(ours.path(hook)).unwrap();
    vendored.assert_mirrors();
}

#[test]
fn one_failing_vendor_does_not_stop_the_rest_and_casual_names_match() {
    let vendored = Vendored::copied();
    let ours = &vendored.release("v2").ours;
    let broken = r#"[{"prefix": "vendor/lib-auth", "remote": "none", "branch": "main", "package": "@acme/lib-auth"},"#;
    ours.write(REGISTRY, ours.read(REGISTRY).replacen('[', broken, 1))
        .write("vendor/lib-auth/x", "")
        .commit("Another");
    ours.refuses("vendor pull acme", 1, "could mean: @acme/lib-auth, @acme/lib");
    ours.refuses("vendor pull auth", 2, "git remote add none URL");
    let run = ours.upkin("--json vendor pull");
    assert_eq!(run.code, 2);
    assert_eq!(column(&run.json()["vendors"], "outcome"), ["failed", "pulled"]);
    vendored.pull("lib", "up-to-date");
}

#[test]
fn add_derives_what_it_can_and_never_guesses() {
    let vendored = Vendored::added("libs/x");
    let ours = &vendored.ours;
    vendored.lib.git(&["branch", "-m", "trunk"]);
    ours.git(&["rm", REGISTRY]);
    ours.write("vendor/other/Cargo.toml", "[package]\nname = 'other'").commit("No registry");
    ours.refuses("vendor pull", 1, "no vendor is registered");
    assert_eq!(ours.json("vendor list")["unregistered"], json!(["libs/x", "vendor/other"]));
    ours.refuses("vendor add vendor/other", 1, "one of: lib");
    ours.refuses("vendor add vendor/other --remote new", 2, "no git remote");
    ours.upkin("vendor add libs/x/").ok();
    ours.upkin("vendor add vendor/other --remote lib --branch v1").ok();
    assert_eq!(
        serde_json::from_str::<Value>(&ours.read(REGISTRY)).unwrap(),
        json!([
            { "prefix": "libs/x", "remote": "lib", "branch": "trunk", "package": "@acme/lib" },
            { "prefix": "vendor/other", "remote": "lib", "branch": "v1", "package": "other" },
        ])
    );
    assert_eq!(ours.git(&["remote"]), "lib");
}

#[test]
fn the_report_ranks_entries_and_names_what_is_left_to_do() {
    let vendored = Vendored::added("vendor/lib");
    let bugs = [
        ("Pool leaks sockets", "[upstream: acme/lib#12]"),
        ("`retry()` waits too long", ""),
        ("Banner is blue", "[upstream: acme/lib#1]"),
    ];
    let ours = vendored.ours.write(
        "UPSTREAM-acme--lib.md",
        bugs.map(|(title, link)| section("Bugs", title, 1, link)).concat(),
    );
    ours.write("SYNERGY-kin.md", section("Extraction Candidates", "Socket pool wrapper", 1, ""))
        .write(".gitignore", "node_modules");
    ours.write("package.json", r#"{"scripts": {"check": "x", "test": "y"}}"#)
        .write("pnpm-lock.yaml", "")
        .commit("Track");
    ours.write("vendor/lib/node_modules/old/index.js", "");
    vendored
        .lib
        .write("CHANGELOG.md", "## 2.0\n\n- Close idle connections (#12)\n")
        .write("b.js", "retry(1)\n")
        .commit("Release 2.0");
    let report = ours.upkin("vendor pull").ok();
    assert_snapshot!(regex::Regex::new(r"\b[0-9a-f]{7}\b").unwrap().replace_all(&report, "COMMIT"), @r#"
    @acme/lib: pulled COMMIT..COMMIT, 2 files changed
      note: removed the stale vendor/lib/node_modules
      To see the changes: git diff COMMIT COMMIT -- vendor/lib

    Upstream's commits
      "COMMIT Release 2.0"

    Open entries, by how likely the pull fixed them
      high: nh8dqx9  acme--lib: Pool leaks sockets (Bugs)
          CHANGELOG.md: "Close idle connections (#12)" (the same issue or pull request)
      medium: rjakgvq  acme--lib: `retry()` waits too long (Bugs)
          b.js: "+ retry(1)" (the code that it names changed)
      low: gz0zgam  acme--lib: Banner is blue (Bugs)

    Extraction candidates that this may bear on
      1k8tn82  kin: Socket pool wrapper

    Now install
      pnpm install

    Then verify
      pnpm run check
      pnpm test
    "#);
    assert!(!ours.has("vendor/lib/node_modules"));
}
