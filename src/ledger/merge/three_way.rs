//! Three-way merges of a value, of an order, and of lines. `None` is a clash.

use std::collections::HashSet;
use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

pub(super) fn pick<T: PartialEq>(base: T, ours: T, theirs: T) -> Option<T> {
    if ours == base {
        Some(theirs)
    } else if theirs == base || theirs == ours {
        Some(ours)
    } else {
        None
    }
}

/// Everything of both sides, in the order of the side that changed it. What both added at one
/// place stands together.
pub(super) fn order(base: &[usize], ours: &[usize], theirs: &[usize]) -> Vec<usize> {
    let theirs_leads = keeps_order(base, ours) && !keeps_order(base, theirs);
    let (leader, follower) = if theirs_leads { (theirs, ours) } else { (ours, theirs) };
    let known: HashSet<&usize> = base.iter().chain(follower).collect();
    let mut merged = leader.to_vec();
    let mut next = 0;
    for id in follower {
        if let Some(at) = merged.iter().position(|other| other == id) {
            next = at + 1;
            continue;
        }
        while !base.contains(id) && merged.get(next).is_some_and(|other| !known.contains(other)) {
            next += 1;
        }
        merged.insert(next, *id);
        next += 1;
    }
    merged
}

fn keeps_order(base: &[usize], side: &[usize]) -> bool {
    side.iter().filter_map(|id| base.iter().position(|other| other == id)).is_sorted()
}

/// Changes to the same line, or to neighbouring ones, clash.
pub(super) fn lines(base: &str, ours: &str, theirs: &str) -> Option<String> {
    let base: Vec<&str> = base.split('\n').collect();
    let mut changes = changes_to(&base, ours);
    changes.extend(changes_to(&base, theirs));
    changes.sort_by_key(|(replaced, _)| replaced.start);
    changes.dedup();
    if changes.windows(2).any(|pair| pair[1].0.start <= pair[0].0.end) {
        return None;
    }
    let mut merged = base;
    for (replaced, new) in changes.into_iter().rev() {
        merged.splice(replaced, new);
    }
    Some(merged.join("\n"))
}

fn changes_to<'a>(base: &[&'a str], side: &'a str) -> Vec<(Range<usize>, Vec<&'a str>)> {
    let side: Vec<&str> = side.split('\n').collect();
    let mut changes = Vec::new();
    for step in capture_diff_slices(Algorithm::Myers, base, &side) {
        if step.tag() != DiffTag::Equal {
            changes.push((step.old_range(), side[step.new_range()].to_vec()));
        }
    }
    changes
}
