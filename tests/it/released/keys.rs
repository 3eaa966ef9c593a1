//! A JSON key or an exit code that a release gave never vanishes. New keys are welcome.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;

use serde_json::Value;

use super::cases::{self, Runner};
use crate::support::{Repo, Run, UPKIN, commands, runs};

const RECORD: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/released/keys.json");

/// For each command line: its exit code, and the path of each key, as in `.entries[].id`.
type Printed = BTreeMap<String, BTreeSet<String>>;

struct Recorder {
    program: OsString,
    printed: Printed,
}

impl Runner for Recorder {
    fn read_with(&mut self, repo: &Repo, line: &str, input: &str) {
        let mut command = repo.command(&self.program);
        command.arg("--json").args(shell_words::split(line).unwrap());
        let run = Run::of(command.write_stdin(input));
        assert!(run.code < 2, "{line}\n{run}");
        let keys = self.printed.entry(line.to_owned()).or_default();
        keys.insert(format!("exit {}", run.code));
        if !runs(line, "completions") {
            collect(&run.json(), "", keys);
        }
    }
}

fn collect(value: &Value, path: &str, keys: &mut BTreeSet<String>) {
    match value {
        Value::Object(members) => {
            for (key, member) in members {
                let path = format!("{path}.{key}");
                collect(member, &path, keys);
                keys.insert(path);
            }
        }
        Value::Array(items) => {
            for item in items {
                collect(item, &format!("{path}[]"), keys);
            }
        }
        _ => {}
    }
}

fn printed_by(program: impl Into<OsString>) -> Printed {
    let mut recorder = Recorder { program: program.into(), printed: Printed::new() };
    cases::run_all(&mut recorder);
    recorder.printed
}

#[test]
fn every_command_has_a_case_and_still_prints_its_released_keys() {
    let released: Printed = serde_json::from_slice(&std::fs::read(RECORD).unwrap()).unwrap();
    let today = printed_by(UPKIN);
    let mut faults = Vec::new();
    for (line, keys) in &released {
        let Some(now) = today.get(line) else {
            faults.push(format!("the case `{line}` is gone"));
            continue;
        };
        for key in keys.difference(now) {
            faults.push(format!("`{line}` no longer gives {key}"));
        }
    }
    for (name, command) in commands() {
        let (dry, real): (Vec<_>, Vec<_>) = today
            .keys()
            .filter(|line| runs(line, &name))
            .partition(|line| line.ends_with(" --dry-run"));
        let writes = command.get_arguments().any(|argument| argument.get_long() == Some("dry-run"));
        if real.is_empty() || writes && dry.is_empty() {
            faults.push(format!("`{name}` needs a case in released/cases.rs"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "rewrites keys.json; run it at a release, with RELEASED_UPKIN naming the executable"]
fn record() {
    let printed = printed_by(std::env::var_os("RELEASED_UPKIN").unwrap());
    std::fs::write(RECORD, serde_json::to_string_pretty(&printed).unwrap() + "\n").unwrap();
}
