//! The skills. Only the generator calls these functions, so no hook executable carries their text.

mod fork;
mod memory;
mod periodic;
mod recheck;
mod siblings;
mod synergy;
mod upstream;
mod vendor;

use super::Skill;

pub fn skills() -> Vec<Skill> {
    vec![upstream::skill(), synergy::skill(), vendor::skill(), fork::skill()]
}
