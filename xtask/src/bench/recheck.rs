//! `recheck` with a warm cache, beside `git log` over the same upgrades.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::{Bench, Figure, medians, ratio};
use crate::process;

const PACKAGES: usize = 20;
const ENTRIES: usize = 50;
const COMMITS_PER_RELEASE: usize = 20;
/// Of the releases `1.0.0` to `1.5.0`, the upgrade takes three, and one is still to come.
const RELEASES: usize = 6;
const OLD: usize = 1;
const NEW: usize = 4;
const FORGE: &str = "https://github.com/bench/";

const PARTS: [&str; 13] = [
    "parser", "socket", "cache", "header", "stream", "cookie", "proxy", "schema", "timer", "queue",
    "logger", "router", "buffer",
];
const DEEDS: [&str; 7] = [
    "fix: keep the order of",
    "feat: add an option for",
    "docs: explain",
    "refactor: simplify",
    "test: cover",
    "perf: allocate less for",
    "fix: validate",
];
const THINGS: [&str; 11] = [
    "empty values",
    "nested keys",
    "long lines",
    "relative paths",
    "default ports",
    "retries",
    "unicode names",
    "large bodies",
    "closed handles",
    "custom agents",
    "trailing commas",
];
/// A package's entries, each with the subject of the commit that fixes it. The last stays open.
const FAULTS: [(&str, Option<&str>); 3] = [
    ("Idle connections leak after a redirect", Some("fix: release connections on redirect")),
    ("Progress exceeds the total when resuming", Some("fix: count resumed bytes once")),
    ("Daylight saving shifts the schedule", None),
];

pub(super) fn measure(bench: &Bench) -> Result<Vec<Figure>> {
    let mut upstreams = Vec::new();
    for package in 0..PACKAGES {
        upstreams
            .push(bench.repository(&format!("forge/{}.git", name(package)), &history(package))?);
    }
    let app = upgraded_project(bench)?;
    process::read(&mut bench.upkin(&app, "recheck --online"))?;
    check(&process::read(&mut bench.upkin(&app, "--json recheck"))?)?;

    let range = format!("v{}..v{}", version(OLD), version(NEW));
    let script = format!(r#"for folder; do git -C "$folder" log {range} || exit; done"#);
    let git_log = || {
        let mut command = bench.command("sh", bench.path());
        command.args(["-c", &script, "sh"]).args(&upstreams);
        Ok(command)
    };
    let [upkin, git] = medians(41, [&|| Ok(bench.upkin(&app, "recheck")), &git_log])?;
    let what = format!("`recheck`, {ENTRIES} entries of {PACKAGES} packages, to `git log`");
    Ok(vec![ratio(&what, upkin, git, 2.0)])
}

fn name(package: usize) -> String {
    format!("kit{package}")
}

fn version(release: usize) -> String {
    format!("1.{release}.0")
}

/// Each as its package and its place in `FAULTS`.
fn entries() -> impl Iterator<Item = (usize, usize)> {
    (0..ENTRIES).map(|entry| (entry % PACKAGES, entry / PACKAGES))
}

fn issue(fault: usize) -> usize {
    9000 + fault
}

fn title(package: usize, fault: usize) -> String {
    format!("{} in {}", FAULTS[fault].0, name(package))
}

/// A fast answer counts only if it is the right one.
fn check(answer: &str) -> Result<()> {
    let answer: Value = serde_json::from_str(answer)?;
    let mut found = BTreeSet::new();
    for entry in answer["entries"].as_array().into_iter().flatten() {
        if entry["confidence"] == "high" {
            found.insert(entry["title"].as_str().unwrap_or_default().to_owned());
        }
    }
    let fixed: BTreeSet<String> = entries()
        .filter(|&(_, fault)| FAULTS[fault].1.is_some())
        .map(|(package, fault)| title(package, fault))
        .collect();
    let wrong: Vec<&String> = found.symmetric_difference(&fixed).collect();
    ensure!(wrong.is_empty(), "`recheck` misjudged {wrong:?}; its notes: {}", answer["notes"]);
    Ok(())
}

fn upgraded_project(bench: &Bench) -> Result<PathBuf> {
    let forge = bench.path().join("forge");
    let mut settings = "[uploadpack]\nallowFilter = true\nallowAnySHA1InWant = true\n".to_owned();
    for name in (0..PACKAGES).map(name) {
        let folder = forge.join(format!("{name}.git"));
        settings += &format!("[url \"file://{}\"]\n", folder.display());
        settings += &format!("insteadOf = {FORGE}{name}\ninsteadOf = {FORGE}{name}.git\n");
    }
    fs::write(bench.path().join(".gitconfig"), settings)?;

    let app = bench.path().join("app");
    bench.git(bench.path(), "init --initial-branch=main app")?;
    fs::write(app.join(".gitignore"), "node_modules\n")?;
    install(&app, OLD)?;
    for (package, fault) in entries() {
        let name = name(package);
        let mut log = bench.upkin(&app, &format!("log {name} --section bug"));
        log.args(["--title", &title(package, fault)]);
        log.args([
            "--body",
            "It shows under load with large bodies, so we wrap `request()` in a timer.",
        ]);
        log.args(["--set", &format!("upstream={FORGE}{name}/issues/{}", issue(fault))]);
        process::read(&mut log)?;
    }
    bench.git(&app, "add --all")?;
    bench.git(&app, "commit --message=Log")?;
    install(&app, NEW)?;
    bench.git(&app, "commit --all --message=Upgrade")?;
    Ok(app)
}

fn install(app: &Path, release: usize) -> Result<()> {
    let version = version(release);
    let mut manifest = json!({ "name": "app", "dependencies": {} });
    let mut lock = json!({ "lockfileVersion": 3, "packages": {} });
    for name in (0..PACKAGES).map(name) {
        let folder = format!("node_modules/{name}");
        manifest["dependencies"][&name] = json!(format!("^{version}"));
        lock["packages"][&folder] = json!({ "version": version });
        let repository = format!("git+{FORGE}{name}.git");
        let own = json!({ "name": name, "version": version, "repository": { "url": repository } });
        fs::create_dir_all(app.join(&folder))?;
        fs::write(app.join(folder).join("package.json"), own.to_string())?;
    }
    lock["packages"][""] = manifest.clone();
    fs::write(app.join("package.json"), manifest.to_string())?;
    Ok(fs::write(app.join("package-lock.json"), lock.to_string())?)
}

/// For `git fast-import`. Every commit adds a function and its test, and every release its notes.
fn history(package: usize) -> String {
    let mut stream = String::new();
    let mut files = [const { (String::new(), String::new()) }; PARTS.len()];
    let mut changelog = String::new();
    for release in 0..RELEASES {
        let mut notes = format!("## {}\n\n", version(release));
        for step in 0..COMMITS_PER_RELEASE {
            let number = release * COMMITS_PER_RELEASE + step + 1;
            let seed = number + package;
            let part = PARTS[seed % PARTS.len()];
            let thing = THINGS[seed % THINGS.len()];
            let (subject, closed) = match FAULTS.get(step) {
                Some((_, Some(fix))) if release == NEW - 1 => ((*fix).to_owned(), issue(step)),
                _ => {
                    (format!("{} {thing} in the {part}", DEEDS[seed % DEEDS.len()]), 1000 + number)
                }
            };
            let message = format!(
                "{subject} (#{number})\n\nThe {part} took {thing} for granted, so callers had to check\n\
                 them first. It now does so itself, and says what was wrong.\n\nFixes #{closed}\n"
            );
            stream += &header(number, &message);
            let (source, tests) = &mut files[seed % PARTS.len()];
            *source += &function(part, thing, number);
            *tests += &test(part, thing, number);
            stream += &file(&format!("src/{part}.js"), source);
            stream += &file(&format!("test/{part}.test.js"), tests);
            notes += &format!("- {subject} (#{number})\n");
        }
        changelog = format!("{notes}\n{changelog}");
        let manifest = json!({ "name": name(package), "version": version(release) });
        stream += &header((release + 1) * COMMITS_PER_RELEASE, &version(release));
        stream += &file("CHANGELOG.md", &changelog);
        stream += &file("package.json", &manifest.to_string());
        stream += &format!("\nreset refs/tags/v{}\nfrom refs/heads/main\n\n", version(release));
    }
    stream
}

fn header(day: usize, message: &str) -> String {
    let time = 1_700_000_000 + day * 86_400;
    format!(
        "commit refs/heads/main\ncommitter bench <bench> {time} +0000\ndata {}\n{message}\n",
        message.len()
    )
}

fn file(path: &str, text: &str) -> String {
    format!("M 644 inline {path}\ndata {}\n{text}\n", text.len())
}

fn function(part: &str, thing: &str, number: usize) -> String {
    format!(
        "// Callers may pass {thing}, which the {part} has to check.\n\
         export function {part}Step{number}(input, options = {{}}) {{\n  \
           const limit = options.limit{number} ?? defaults.{part}Limit;\n  \
           if (input.length > limit) {{\n    \
             throw new RangeError(`too many {thing}: ${{input.length}}`);\n  \
           }}\n  \
           return input.filter(Boolean).map(item => normalize(item, options));\n\
         }}\n\n"
    )
}

fn test(part: &str, thing: &str, number: usize) -> String {
    format!(
        "test('the {part} rejects too many {thing}', t => {{\n  \
           const input = fixture('{part}-{number}');\n  \
           t.throws(() => {part}Step{number}(input, {{limit{number}: 1}}));\n  \
           t.is({part}Step{number}(input).length, input.length);\n\
         }});\n\n"
    )
}
