//! What is fetched and what is not, and how the cache fares.

use std::{fs, thread};

use super::world::{Origin, World, address, in_world, places, query};
use crate::git::CommitId;
use crate::upstream::query::{History, Query};

/// A repository with one fix in the range of the query.
fn fixed(world: &World) -> (Origin, CommitId, Query) {
    let kit = world.origin("kit");
    kit.write("a.js", "old\n").release("v1.0.0");
    let fix = kit.write("a.js", "drain\n").write("yarn.lock", "locked\n").commit("Fix");
    kit.release("v1.1.0");
    (kit, fix, query("kit", "1.0.0", "1.1.0"))
}

fn bytes(history: &History) -> Vec<u8> {
    postcard::to_allocvec(history).unwrap()
}

/// Letters that git cannot compress to less than half.
fn noise(length: usize) -> String {
    let mut state = 1_u32;
    let letter = |_| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        char::from(b'0' + (state >> 26) as u8)
    };
    (0..length).map(letter).collect()
}

#[test]
fn telling_files_come_in_one_request_and_make_the_diff() {
    in_world(|world| {
        let (kit, fix, asked) = fixed(world);
        kit.change("b.js", "More");
        assert!(world.cache.history(&asked).unwrap().is_none());
        let history = world.history(&asked);
        assert_eq!(world.take_trace().matches("built-in: git fetch").count(), 1);

        let patch = "diff --git a/a.js b/a.js\n--- a/a.js\n+++ b/a.js\n@@ -1 +1 @@\n-old\n+drain\n";
        let expected = crate::evidence::Change::of_commit(fix, "Fix", patch);
        let encoded = |change| postcard::to_allocvec(change).unwrap();
        assert_eq!(encoded(&history.changes[0]), encoded(&expected));
        let clone = world.cache.shelf(&asked.address).bare_clone();
        let files = clone.files(&kit.head()).unwrap();
        assert_eq!(
            (files.len(), clone.sizes(files.iter().map(|it| &it.blob)).unwrap().len()),
            (3, 2)
        );
    });
}

#[test]
fn without_its_files_a_history_has_messages_and_fetches_nothing() {
    in_world(|world| {
        let (_, fix, asked) = fixed(world);
        world.fetch(&query("kit", "1.1.0", "1.1.0"));
        world.fetch(&query("kit", "1.1.0", "1.1.0"));
        world.take_trace();
        let history = world.cached(&asked);
        assert_eq!((places(&history, [&fix]), history.is_complete), (["in use"], false));
        assert!(!world.take_trace().contains("fetch"));
        assert!(world.history(&asked).is_complete);
    });
}

#[test]
fn a_server_may_lack_a_file_or_refuse_filters() {
    in_world(|world| {
        let (kit, fix, asked) = fixed(world);
        world.set("uploadpack.allowFilter", "false");
        assert!(world.history(&asked).is_complete);

        world.set("uploadpack.allowFilter", "true");
        fs::remove_dir_all(world.cache.folder()).unwrap();
        kit.change("large.js", "Large");
        kit.release("v1.2.0");
        let blob = kit.git(&["rev-parse", "HEAD:large.js"]);
        fs::remove_file(kit.0.join(".git/objects").join(&blob[..2]).join(&blob[2..])).unwrap();
        let history = world.history(&query("kit", "1.0.0", "1.2.0"));
        assert_eq!((places(&history, [&fix]), history.is_complete), (["in use"], false));
        assert!(world.cached(&asked).is_complete);
    });
}

#[test]
fn a_history_is_kept_until_it_is_damaged_or_outdated() {
    in_world(|world| {
        let (kit, _, asked) = fixed(world);
        let first = bytes(&world.history(&asked));
        world.take_trace();
        assert_eq!(bytes(&world.cached(&asked)), first);
        assert_eq!(world.take_trace(), "");

        let pattern = format!("{}/*/*/history-*", world.cache.folder().display());
        let path = glob::glob(&pattern).unwrap().next().unwrap().unwrap();
        let mut stored = fs::read(&path).unwrap();
        let message = stored.windows(3).position(|word| word == b"Fix").unwrap();
        stored[message] = b'M';
        fs::write(&path, stored).unwrap();
        assert_eq!(bytes(&world.cached(&asked)), first);

        kit.git(&["checkout", "-b", "next"]);
        let later = kit.change("a.js", "On the new default branch");
        assert_eq!(places(&world.history(&asked), [&later]), ["unreleased"]);

        fs::remove_dir_all(path.with_file_name("git/objects/pack")).unwrap();
        assert_eq!(places(&world.history(&asked), [&later]), ["unreleased"]);
    });
}

#[test]
fn an_unknown_host_needs_a_remote_or_the_users_word() {
    in_world(|world| {
        Origin::at(world.home.join("forge/git.example.com/acme/kit")).release("v1.0.0");
        let address = address("https://git.example.com/acme/kit");
        let asked = [Query { address, ..query("kit", "1.0.0", "1.0.0") }];
        let setting = "[upkin]\nhost = git.example.com\n";
        world.project.write(".gitconfig", setting).write("config", setting).commit("Allow");
        let fetch = world.plan(&asked);
        assert!(fetch.refused()[0].contains("upkin.host git.example.com"));
        world.take_trace();
        assert!(fetch.addresses().is_empty() && fetch.run().is_empty());
        assert_eq!(world.take_trace(), "");

        world.project.git(&["remote", "add", "origin", "git@git.example.com:us/app.git"]);
        assert_eq!(world.plan(&asked).addresses().len(), 1);
        world.project.git(&["remote", "remove", "origin"]);
        world.set("upkin.host", "git.example.com");
        assert!(world.history(&asked[0]).is_complete);
    });
}

#[test]
fn nothing_asks_and_no_hook_runs() {
    in_world(|world| {
        let (kit, _, asked) = fixed(world);
        let hook = world.script("template/hooks/reference-transaction", "touch ~/ran");
        world.set("core.askPass", &hook);
        // The server's side of a local fetch has the environment that a transport would have.
        let ask = "echo url=https://example.com | git credential fill 2>>~/asked; exec \"$@\"";
        world.set("uploadpack.packObjectsHook", &world.script("ask", ask));
        kit.git(&["config", "--global", "init.templateDir", "~/template"]);
        kit.git(&["config", "--global", "core.hooksPath", "~/template/hooks"]);
        assert!(world.history(&asked).is_complete);
        assert!(world.home.join("asked").exists() && !world.home.join("ran").exists());
    });
}

#[test]
fn a_missing_slow_or_large_repository_is_one_line() {
    in_world(|world| {
        let (kit, _, asked) = fixed(world);
        let missing = Query { address: address("acme/none"), ..asked.clone() };
        let lines = world.plan(&[missing, asked.clone()]).run();
        assert_eq!(lines.len(), 1);
        assert!(lines[0].starts_with("cannot fetch https://github.com/acme/none: "));
        assert!(world.cached(&asked).is_complete);

        kit.write("b.js", &noise(2 << 20)).commit("Large");
        world.set("upkin.cloneMiB", "1");
        assert!(world.fetch(&asked).contains("larger than 1 MiB"));
        assert_eq!(world.cache.usage().unwrap().repositories, 0);

        // Opening the pipe succeeds once the script has it, and reading ends once that is dead.
        let pipe = world.home.join("pipe");
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        let stall = world.script("stall", "trap '' TERM; exec sleep 600 >~/pipe");
        world.set("uploadpack.packObjectsHook", &stall);
        world.set("upkin.fetchSeconds", "2");
        let reader = thread::spawn(|| fs::read(pipe));
        assert!(world.fetch(&asked).contains("takes over 2 s"));
        fs::File::options().read(true).write(true).open(world.home.join("pipe")).unwrap();
        reader.join().unwrap().unwrap();
        assert!(world.cache.history(&asked).unwrap().is_none());
    });
}

#[test]
fn fetches_of_one_repository_take_turns() {
    in_world(|world| {
        let (_, _, asked) = fixed(world);
        thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| assert!(world.history(&asked).is_complete));
            }
        });
        assert_eq!(world.take_trace().matches("built-in: git clone").count(), 1);
    });
}

#[test]
fn the_least_recently_used_goes_first() {
    in_world(|world| {
        world.set("upkin.cacheMiB", "1");
        let asked = ["a", "b", "c"].map(|name| {
            let origin = world.origin(name);
            origin.release("v1.0.0");
            origin.write("a.js", &noise(500 << 10)).commit("Large");
            Query { address: address(&format!("acme/{name}")), ..query(name, "1.0.0", "1.0.0") }
        });
        world.fetch(&asked[0]);
        world.fetch(&asked[1]);
        world.cached(&asked[0]);
        world.fetch(&asked[2]);
        let kept = world.cache.histories(&asked).into_iter().map(|it| it.unwrap().is_some());
        assert_eq!(kept.collect::<Vec<_>>(), [true, false, true]);
    });
}
