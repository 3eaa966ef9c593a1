//! A whole scan: reads the files side by side, and then weighs what stands in them.

use std::collections::HashMap;
use std::thread;

use anyhow::{Result, anyhow};

use super::comments::Lead;
use super::files::{Foreign, bytes_of, is_generated, text_of};
use super::finding::Finding;
use super::lexer::language_of;
use super::links::Home;
use super::outsiders::Outsiders;
use super::remark::{Remark, remarks};
use super::support::Support;
use super::{departed, online, settings};
use crate::base::parallel;
use crate::base::text::{count, digest, shorten};
use crate::project::Project;
use crate::upstream::Reach;

#[derive(Default)]
pub(crate) struct Scan {
    /// By path and line.
    pub(crate) findings: Vec<Finding>,
    /// How many were read.
    pub(crate) files: usize,
    /// What could not be found out, and why.
    pub(crate) notes: Vec<String>,
    /// Only in a dry run.
    pub(crate) would_fetch: Option<Vec<String>>,
}

/// What is kept of a file that was read.
struct Source {
    remarks: Vec<Remark>,
    /// The text of a file of settings.
    settings: Option<String>,
}

impl Scan {
    pub(crate) fn of(project: &Project, reach: Reach) -> Result<Self> {
        Self::run(project, None, reach)
    }

    /// Of these paths alone, offline.
    pub(crate) fn of_files(project: &Project, paths: &[String]) -> Result<Self> {
        Self::run(project, Some(paths), Reach::Offline)
    }

    fn run(project: &Project, only: Option<&[String]>, reach: Reach) -> Result<Self> {
        let mut scan = Self::default();
        let (sources, support, home) = thread::scope(|scope| {
            let known = scope.spawn(|| (Support::of(project), Home::of(project)));
            let sources = scan.read(project, only)?;
            let (support, home) =
                known.join().map_err(|_| anyhow!("reading the lock files failed"))?;
            anyhow::Ok((sources, support, home?))
        })?;
        scan.notes.extend_from_slice(&support.locked.unreadable);

        let outsiders = Outsiders::of(project, &support, &home);
        let mut leads = Vec::new();
        for (path, source) in &sources {
            let mut own: Vec<Lead> = source
                .remarks
                .iter()
                .filter_map(|remark| Lead::of(path, remark, &home, &outsiders))
                .collect();
            if let Some(text) = &source.settings {
                for mut setting in settings::findings(project, &support, path, text) {
                    take_in_comments(&mut setting, &mut own, &source.remarks, &home);
                    scan.findings.push(setting);
                }
            }
            leads.append(&mut own);
        }

        if let Err(error) = departed::judge(project, &outsiders, &mut leads) {
            scan.notes
                .push(shorten(&format!("the lock files' history was not read: {error:#}"), 300));
        }
        let mut inquiry = online::judge(project, &outsiders, &mut leads, reach);
        scan.notes.append(&mut inquiry.notes);
        if inquiry.uncached > 0 && reach == Reach::Offline {
            let packages = count(inquiry.uncached, "package");
            scan.notes.push(format!("--online would look up the linked issues of {packages}"));
        }
        scan.would_fetch = (reach == Reach::Preview).then_some(inquiry.to_fetch);
        scan.findings.extend(leads.into_iter().map(|lead| lead.finding));
        scan.findings.sort_by(|one, other| (&one.path, one.line).cmp(&(&other.path, other.line)));
        give_ids(&mut scan.findings);
        Ok(scan)
    }

    /// Those files that have anything to weigh.
    fn read(
        &mut self,
        project: &Project,
        only: Option<&[String]>,
    ) -> Result<Vec<(String, Source)>> {
        let (mut paths, is_partial) = project.files();
        if is_partial {
            self.notes.push("without git, only the upper folders were scanned".to_owned());
        }
        paths.retain(|path| only.is_none_or(|only| only.contains(path)));
        paths.sort_unstable();
        paths.dedup();
        let foreign = Foreign::of(project)?;
        let read =
            parallel::map(&paths, parallel::cores(), |path| Source::read(project, &foreign, path));

        let mut sources = Vec::new();
        for (path, source) in paths.into_iter().zip(read) {
            match source {
                Ok(Some(source)) => {
                    self.files += 1;
                    if source.settings.is_some() || !source.remarks.is_empty() {
                        sources.push((path, source));
                    }
                }
                Ok(None) => {}
                Err(error) => {
                    self.notes.push(shorten(&format!("cannot read {path}: {error:#}"), 300))
                }
            }
        }
        Ok(sources)
    }
}

impl Source {
    /// `None` for a file that is not the project's own source.
    fn read(project: &Project, foreign: &Foreign, path: &str) -> Result<Option<Self>> {
        let is_patch = path.ends_with(".patch") && !path.contains("node_modules/");
        if foreign.is_vendored(path) || Foreign::looks_foreign(path) && !is_patch {
            return Ok(None);
        }
        let (language, is_settings) = (language_of(path), settings::is_settings_file(path));
        if language.is_none() && !is_settings {
            return Ok(None);
        }
        let Some(text) = bytes_of(project, path)?.and_then(text_of) else { return Ok(None) };
        let mut remarks = language.map(|language| remarks(&text, language)).unwrap_or_default();
        if !remarks.is_empty() && is_generated(&text) {
            remarks.clear();
        }
        Ok(Some(Self { remarks, settings: is_settings.then_some(text) }))
    }
}

/// A comment on or right above a setting gives its reason, and is no finding of its own.
fn take_in_comments(setting: &mut Finding, leads: &mut Vec<Lead>, remarks: &[Remark], home: &Home) {
    let (first, last) = (setting.line, setting.end_line);
    let is_beside = |remark: &&Remark| {
        (first..=last).contains(&remark.line) || remark.end_line + 1 == first && !remark.trails_code
    };
    for remark in remarks.iter().filter(is_beside) {
        setting.line = setting.line.min(remark.line);
        setting.links.extend(home.foreign_links(&remark.text).into_iter().map(|link| link.url));
        leads.retain(|lead| lead.finding.line != remark.line);
    }
}

/// The same words in one file are told apart by their order.
fn give_ids(findings: &mut [Finding]) {
    let mut seen: HashMap<String, usize> = HashMap::new();
    for finding in findings {
        let key = format!("{} {}", finding.path, finding.fingerprint());
        let earlier = seen.entry(key.clone()).or_default();
        finding.id = digest(&[&key, &earlier.to_string()]);
        *earlier += 1;
    }
}
