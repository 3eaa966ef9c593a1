//! Tests of the built plugin against the real programs that it works with.
//!
//! Each scenario has a scratch home and an environment built from nothing. The model is a script
//! on loopback, so no account or key is involved.

mod hooks;
mod host;
mod install;
mod locks;
mod mcp;
mod memory;
mod model;
mod sandbox;
mod skills;
mod subtree;
pub(crate) mod tools;

use anyhow::{Result, ensure};

use sandbox::Sandbox;

type Scenario = (&'static str, fn(&Sandbox) -> Result<()>);

pub(crate) fn run(filter: &str) -> Result<()> {
    crate::build::plugin()?;
    let scenarios = [
        hooks::SCENARIOS,
        skills::SCENARIOS,
        memory::SCENARIOS,
        subtree::SCENARIOS,
        locks::SCENARIOS,
        install::SCENARIOS,
    ]
    .concat();
    let (mut passed, mut failed) = (0, 0);
    for (name, scenario) in scenarios.into_iter().filter(|(name, _)| name.contains(filter)) {
        match Sandbox::new().and_then(|sandbox| scenario(&sandbox)) {
            Ok(()) => {
                passed += 1;
                println!("ok      {name}");
            }
            Err(error) => {
                failed += 1;
                println!("FAILED  {name}\n{error:#}");
            }
        }
    }
    println!("e2e: {passed} passed, {failed} failed");
    ensure!(failed == 0 && passed > 0, "not every scenario passed, or none ran");
    Ok(())
}

fn expect(text: &str, wanted: &str) -> Result<()> {
    let tail: String = text.chars().skip(text.chars().count().saturating_sub(3000)).collect();
    ensure!(text.contains(wanted), "expected {wanted:?} in text that ends:\n{tail}");
    Ok(())
}
