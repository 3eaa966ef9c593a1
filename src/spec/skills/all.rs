use super::{fork, synergy, upstream, vendor};
use crate::spec::Skill;

pub fn skills() -> Vec<Skill> {
    vec![upstream::skill(), synergy::skill(), vendor::skill(), fork::skill()]
}
