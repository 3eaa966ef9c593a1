//! Lets a test build a repository with any git command.

use std::path::Path;
use std::process::Command;

/// What it prints. It leaves no trace, so that a test can count the product's own calls.
pub(crate) fn run(folder: &Path, arguments: &[&str]) -> String {
    let mut git = Command::new("git");
    let output = git.current_dir(folder).env_remove("GIT_TRACE").args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}
