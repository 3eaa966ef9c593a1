//! A hook starts on every session, prompt or edit, so its executable stays small.

use std::fs;

use anyhow::{Result, ensure};
use upkin::spec::{Hook, Part, Step, skills};

use crate::build;

pub(crate) const MAX_HOOK_MEGABYTES: f64 = 2.0;

pub(crate) fn check() -> Result<()> {
    build::plugin()?;
    let mut too_large = Vec::new();
    for hook in Hook::all() {
        let size = megabytes(hook)?;
        println!("{size:.3} MB  {}", hook.executable);
        if size > MAX_HOOK_MEGABYTES {
            too_large.push(hook.executable);
        }
    }
    ensure!(too_large.is_empty(), "over {MAX_HOOK_MEGABYTES} MB: {}", too_large.join(", "));
    Ok(())
}

/// The size of the built executable. It is an error if a skill's text was linked into it.
pub(crate) fn megabytes(hook: Hook) -> Result<f64> {
    let bytes = fs::read(build::executable(hook.executable))?;
    ensure!(
        !carries_prose(&String::from_utf8_lossy(&bytes)),
        "{} carries a skill's text",
        hook.executable
    );
    Ok(bytes.len() as f64 / 1e6)
}

fn carries_prose(executable: &str) -> bool {
    for step in skills().into_iter().flat_map(|skill| skill.common.steps) {
        let Step::Judge(prose) = step else { continue };
        for part in prose.0 {
            if matches!(part, Part::Text(text) if text.len() > 40 && executable.contains(text)) {
                return true;
            }
        }
    }
    false
}
