//! `yarn.lock`, of Yarn 1 and of its successors. Both are blocks of indented pairs.

use std::collections::BTreeMap;

use anyhow::{Result, bail};

use super::lock::{Lock, Pin};
use super::npm::{aliased, split_descriptor};
use crate::spec::CLASSIC_YARN;

const METADATA: &str = "__metadata";

#[derive(Default)]
struct Block<'a> {
    /// Each `name@range` that it satisfies.
    descriptors: Vec<&'a str>,
    version: &'a str,
    /// Yarn 1: a URL.
    resolved: &'a str,
    /// Later: the real name and the source, as in `name@npm:1.0.0`.
    resolution: Option<(&'a str, &'a str)>,
    dependencies: Vec<(&'a str, &'a str)>,
}

pub(super) fn lock(text: &str) -> Result<Lock> {
    let blocks = blocks(text)?;
    let mut askers = BTreeMap::new();
    for block in &blocks {
        let Some(folder) = block.member_folder() else { continue };
        for (name, range) in &block.dependencies {
            askers.entry(format!("{name}@{range}")).or_insert(folder);
            askers.entry(format!("{name}@npm:{range}")).or_insert(folder);
        }
    }
    let mut lock = Lock { upgrade: Some(CLASSIC_YARN), ..Lock::default() };
    for block in &blocks {
        if block.descriptors == [METADATA] {
            lock.upgrade = None;
            continue;
        }
        let Some(mut pin) = block.pin() else {
            bail!("{:?} has no version", block.descriptors.join(", "));
        };
        let asker = block.descriptors.iter().find_map(|descriptor| askers.get(*descriptor));
        pin.asked_in = asker.map(|folder| (*folder).to_owned());
        pin.is_transitive =
            !askers.is_empty() && asker.is_none() && block.member_folder().is_none();
        lock.pins.push(pin);
    }
    Ok(lock)
}

impl<'a> Block<'a> {
    fn member_folder(&self) -> Option<&'a str> {
        let folder = self.resolution?.1.strip_prefix("workspace:")?;
        Some(if folder == "." { "" } else { folder })
    }

    fn pin(&self) -> Option<Pin> {
        let first = self.descriptors.first()?;
        let (name, range) = split_descriptor(first).unwrap_or((first, ""));
        let (real, _) = self.resolution.or(aliased(range)).unwrap_or((name, range));
        let mut pin = Pin::new(real, self.version)?;
        pin.resolve(self.resolution.map_or(self.resolved, |(_, source)| source));
        for (name, _) in self.descriptors.iter().copied().filter_map(split_descriptor) {
            pin.add_alias(name);
        }
        Some(pin)
    }
}

fn blocks(text: &str) -> Result<Vec<Block<'_>>> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut group = "";
    let mut field_indent = 0;
    for (index, line) in text.lines().enumerate() {
        let content = line.trim_start();
        let indent = line.len() - content.len();
        if content.is_empty() || content.starts_with('#') || content == ":" {
            continue;
        }
        // YAML sets a very long key off with `?`, and its first field with `:`.
        let header = content.strip_prefix("? ").or(content.strip_suffix(':'));
        if indent == 0
            && let Some(header) = header
        {
            let descriptors = header.split(", ").map(unquote).collect();
            blocks.push(Block { descriptors, ..Block::default() });
            field_indent = usize::MAX;
            continue;
        }
        let (indent, content) =
            content.strip_prefix(": ").map_or((indent, content), |rest| (2, rest));
        let Some(block) = blocks.last_mut() else { bail!("line {} is not Yarn's", index + 1) };
        if indent == 0 {
            bail!("line {} is not Yarn's", index + 1);
        }
        let (key, value) = content.split_once(' ').unwrap_or((content, ""));
        let key = unquote(key.trim_end_matches(':'));
        let value = unquote(value);
        field_indent = field_indent.min(indent);
        if indent > field_indent {
            if group == "dependencies" {
                block.dependencies.push((key, value));
            }
            continue;
        }
        group = key;
        match key {
            "version" => block.version = value,
            "resolved" => block.resolved = value,
            "resolution" => block.resolution = split_descriptor(value),
            _ => {}
        }
    }
    Ok(blocks)
}

fn unquote(text: &str) -> &str {
    text.trim().trim_matches(['"', '\''])
}
