//! Whether the merged tree holds each decision and the fork's own changes, and nothing broken.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use anyhow::Result;

use super::apply::is_todo;
use super::item::is_submodule;
use super::state::Applied;
use super::{Item, Triage};
use crate::base::text::shorten;
use crate::project::history::text_of;
use crate::project::plumbing::{Delta, Renames, Repository, shown};
use crate::spec::Decision;

pub(super) struct Check<'a> {
    pub(super) repository: &'a Repository,
    pub(super) triage: &'a Triage,
    pub(super) applied: &'a Applied,
    pub(super) decisions: &'a [(&'a Item, Decision)],
    pub(super) editable: &'a BTreeSet<Vec<u8>>,
    pub(super) included: &'a [String],
}

impl Check<'_> {
    /// `tree` is what would be committed; there is none while something cannot be staged.
    pub(super) fn faults(&self, tree: Option<&str>) -> Result<Vec<String>> {
        let Self { repository, applied, .. } = *self;
        let unmerged =
            repository.git(["diff", "-z", "--name-only", "--diff-filter=U"]).records()?;
        let Some(tree) = tree else {
            return Ok(unmerged
                .iter()
                .map(|path| format!("{path}: not resolved; settle it and `git add` it"))
                .collect());
        };
        let mut faults: BTreeMap<String, String> = self.broken_files(tree)?.into_iter().collect();
        let mut fault = |path: String, said: &str| {
            if !self.included.contains(&path) && !is_todo(&path) {
                faults.entry(path).or_insert_with(|| said.to_owned());
            }
        };
        let edited: Vec<Vec<u8>> = repository
            .diff(&applied.tree, tree, Renames::Off)?
            .into_iter()
            .map(|delta| delta.path)
            .collect();
        let unstaged =
            repository.git(["diff", "-z", "--name-only", "--ignore-submodules"]).bytes()?;
        let unstaged =
            unstaged.split(|&byte| byte == 0).filter(|path| !path.is_empty()).map(<[u8]>::to_vec);
        for path in
            edited.iter().cloned().chain(unstaged).filter(|path| !self.editable.contains(path))
        {
            let decided = self.decisions.iter().find(|(item, _)| item.paths.contains(&path));
            let said = match decided {
                Some((_, decision)) => format!("it is no longer as {} left it", decision.key),
                None if self
                    .triage
                    .analysis
                    .local_only
                    .iter()
                    .any(|file| file.path == shown(&path)) =>
                {
                    "the fork's own change is no longer as it was".to_owned()
                }
                None => "it was edited, and no decision calls for that".to_owned(),
            };
            fault(shown(&path), &said);
        }
        // A binary or deleted file has no markers to show that nobody has looked at it.
        for path in
            unmerged.into_iter().filter(|path| !edited.iter().any(|edited| shown(edited) == *path))
        {
            fault(path, "its conflict is not resolved");
        }
        let from_upstream: BTreeSet<Vec<u8>> = repository
            .diff(&applied.remote_commit, tree, Renames::Off)?
            .into_iter()
            .map(|delta| delta.path)
            .collect();
        for (item, _) in self.decisions.iter().filter(|(item, decision)| {
            *decision == Decision::MergeBoth && item.regenerate.is_none()
        }) {
            if edited.iter().any(|path| item.paths.contains(path))
                && item.paths.is_disjoint(&from_upstream)
            {
                fault(
                    item.path.clone(),
                    "it was to be merged, but nothing of the fork's change is left",
                );
            }
        }
        Ok(faults.into_iter().map(|(path, said)| format!("{path}: {said}")).collect())
    }

    /// Among the files that are neither side's own, those with a fault that neither side had.
    fn broken_files(&self, tree: &str) -> Result<Vec<(String, String)>> {
        let Self { repository, applied, .. } = *self;
        let theirs: HashMap<Vec<u8>, _> = repository
            .diff(&applied.remote_commit, tree, Renames::Off)?
            .into_iter()
            .map(|delta| (delta.path, delta.old))
            .collect();
        let ours = repository.diff(&applied.local_commit, tree, Renames::Off)?;
        let merged: Vec<_> = ours
            .iter()
            .filter_map(|delta| {
                Some((
                    delta,
                    delta.new.as_ref().filter(|blob| !is_submodule(blob))?,
                    theirs.get(&delta.path)?,
                ))
            })
            .collect();
        let ids = merged
            .iter()
            .flat_map(|(delta, new, theirs)| [Some(*new), delta.old.as_ref(), theirs.as_ref()]);
        let contents = repository.top.objects(
            ids.map(|blob| blob.map_or_else(|| "0".repeat(tree.len()), |blob| blob.id.clone())),
        )?;
        let texts: Vec<Option<String>> =
            contents.into_iter().map(|bytes| bytes.and_then(text_of)).collect();
        let fault = |((delta, ..), texts): (&(&Delta, _, _), &[Option<String>])| {
            let (path, text, mut parents) =
                (shown(&delta.path), texts[0].as_ref()?, texts[1..].iter().flatten().peekable());
            if markers(text) > parents.clone().map(|parent| markers(parent)).max().unwrap_or(0) {
                return Some((path, "it has conflict markers".to_owned()));
            }
            let used_to_parse = parents.peek().is_none()
                || parents.all(|parent| syntax_error(&path, parent).is_none());
            syntax_error(&path, text)
                .filter(|_| used_to_parse)
                .map(|error| (path, format!("it no longer parses: {}", shorten(&error, 200))))
        };
        Ok(merged.iter().zip(texts.chunks(3)).filter_map(fault).collect())
    }
}

fn markers(text: &str) -> usize {
    text.lines()
        .filter(|line| ["<<<<<<<", ">>>>>>>"].iter().any(|marker| line.starts_with(marker)))
        .count()
}

fn syntax_error(path: &str, text: &str) -> Option<String> {
    match path.rsplit('.').next()?.to_lowercase().as_str() {
        "json" => {
            serde_json::from_str::<serde_json::Value>(text).err().map(|error| error.to_string())
        }
        "toml" => text.parse::<toml::Table>().err().map(|error| error.to_string()),
        "yaml" | "yml" => {
            // Events only: building the document would expand every alias.
            let mut parser = yaml_rust2::parser::Parser::new_from_str(text);
            loop {
                match parser.next_token() {
                    Ok((yaml_rust2::Event::StreamEnd, _)) => return None,
                    Ok(_) => {}
                    Err(error) => return Some(error.to_string()),
                }
            }
        }
        _ => None,
    }
}
