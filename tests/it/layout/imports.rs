//! Which file imports which, with re-exports followed to the file that defines the name.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::source::{Modules, Segments};

pub(super) type Imports = BTreeMap<Segments, BTreeSet<Segments>>;

/// More steps than any chain of re-exports takes. It ends `use glob::glob`, which names itself.
const MAX_STEPS: usize = 20;

pub(super) fn of(modules: &Modules) -> Imports {
    let mut imports = Imports::new();
    for (name, module) in modules {
        let mut targets = BTreeSet::new();
        for path in &module.paths {
            targets.insert(resolve(modules, name, path, MAX_STEPS));
        }
        targets.retain(|target| target != name && !target.is_empty());
        imports.insert(name.clone(), targets);
    }
    imports
}

/// The last module that `path` reaches from `here`. For another crate's path, that is `here`.
fn resolve(modules: &Modules, here: &[String], path: &[String], steps: usize) -> Segments {
    let ([first, rest @ ..], 1..) = (path, steps) else { return here.to_vec() };
    let go_on = |from: &[String], path: &[String]| resolve(modules, from, path, steps - 1);
    let child = [here, &path[..1]].concat();
    match first.as_str() {
        "crate" => return go_on(&[], rest),
        "super" => return go_on(&here[..here.len() - 1], rest),
        "self" => return go_on(here, rest),
        _ if modules.contains_key(&child) => return go_on(&child, rest),
        _ => {}
    }
    let Some(module) = modules.get(here) else { return here.to_vec() };
    if let Some(import) = module.imported.get(first) {
        return go_on(here, &[import, rest].concat());
    }
    for glob in module.globs.iter().filter(|glob| glob[0] != *first) {
        let source = go_on(here, glob);
        if modules.get(&source).is_some_and(|source| source.defined.contains(first)) {
            return source;
        }
    }
    here.to_vec()
}

/// The shortest way from `start` back to it, through the modules that `counts` accepts.
pub(super) fn circle<'a>(
    imports: &'a Imports,
    start: &'a Segments,
    counts: impl Fn(&Segments) -> bool,
) -> Option<Vec<&'a Segments>> {
    let mut seen = BTreeSet::new();
    let mut ways = VecDeque::from([vec![start]]);
    while let Some(way) = ways.pop_front() {
        for next in &imports[way[way.len() - 1]] {
            let longer = [&way[..], &[next]].concat();
            if next == start {
                return Some(longer);
            }
            if counts(next) && seen.insert(next) {
                ways.push_back(longer);
            }
        }
    }
    None
}
