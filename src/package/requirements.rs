//! pip's lists of requirements, which lock whatever they pin with `==`.

use super::lock::{Lock, Pin, UNNUMBERED};
use super::name::PackageName;
use super::python::split_requirement;

pub(super) fn lock(text: &str) -> Lock {
    let mut lock = Lock::default();
    for line in text.replace("\\\n", " ").lines() {
        let line = line.trim();
        let line = line.strip_prefix("-e ").unwrap_or(line).trim_start();
        let (name, rest) = match line.split_once("#egg=") {
            Some((url, egg)) if line.starts_with("git+") => (split_requirement(egg).0, url),
            _ => split_requirement(line),
        };
        // Comments, options, paths and bare URLs.
        if !name.starts_with(char::is_alphanumeric) || rest.starts_with([':', '/', '+']) {
            continue;
        }
        match pin(name, rest) {
            Some(pin) => lock.pins.push(pin),
            None => lock.unpinned.push(PackageName::new(name)),
        }
    }
    lock
}

/// `rest` is what follows the name: extras, the version or a URL, markers, hashes and a comment.
fn pin(name: &str, rest: &str) -> Option<Pin> {
    let rest = if rest.starts_with('[') { rest.split_once(']')?.1 } else { rest };
    let rest =
        rest.split([';', '#']).next()?.trim_start().trim_start_matches(['(', '@']).trim_start();
    if let Some(source) = rest.strip_prefix("git+") {
        let (url, commit) = source.split_whitespace().next()?.rsplit_once('@')?;
        let mut pin = Pin::new(name, UNNUMBERED)?;
        pin.set_commit(url, commit);
        return pin.version.is_commit().then_some(pin);
    }
    let exact = rest.split(',').find_map(|clause| clause.trim().strip_prefix("=="))?;
    let version = exact.trim_start_matches('=').split_whitespace().next()?.trim_end_matches(')');
    if version.contains('*') {
        return None;
    }
    Pin::new(name, version)
}
