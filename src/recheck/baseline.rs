//! The version in which an entry was seen, for one that does not say: the lock file's, back when it was logged.

use std::collections::HashMap;

use chrono::{DateTime, NaiveDate};

use crate::ledger::Record;
use crate::package::Versions;
use crate::project::Locked;
use crate::project::Project;
use crate::project::history::text_of;
use crate::spec::{Field, version_sources};

/// How many later versions of the lock file are searched for a package that came after its entry.
const MAX_LATER_VERSIONS: usize = 20;

type Commit = (String, NaiveDate);

/// Reads history only when asked, and each part of it once.
pub(super) struct Baselines<'a> {
    project: &'a Project,
    /// The commits that changed a lock file, the oldest first.
    timeline: Option<Vec<Commit>>,
    /// For each tracking file, the commit behind each line.
    blames: HashMap<String, Vec<Option<Commit>>>,
    locks: HashMap<String, Locked>,
}

impl<'a> Baselines<'a> {
    pub(super) fn new(project: &'a Project) -> Self {
        Self { project, timeline: None, blames: HashMap::new(), locks: HashMap::new() }
    }

    pub(super) fn of(&mut self, record: Record, is_locked_now: bool) -> Option<Versions> {
        let project = self.project;
        let timeline = self.timeline.get_or_insert_with(|| timeline(project));
        timeline.first()?;
        let blame = self
            .blames
            .entry(record.file().to_owned())
            .or_insert_with(|| blame(project, record.file()));
        let written = blame.get(record.line - 1).cloned().flatten();
        let day = record.date().or(written.as_ref().map(|(_, day)| *day)).unwrap_or(NaiveDate::MAX);
        // The entry's own commit is exact, even if an upgrade followed on the same day. A later one only reworded it.
        let own = written.filter(|(_, committed)| *committed <= day);
        let next = timeline.partition_point(|(_, committed)| *committed <= day);
        let then = own.as_ref().or(timeline[..next].last());
        let later = timeline[next..].iter().take(if is_locked_now {
            MAX_LATER_VERSIONS
        } else {
            usize::from(next == 0)
        });
        then.into_iter().chain(later).find_map(|(commit, _)| {
            let locked =
                self.locks.entry(commit.clone()).or_insert_with(|| locked_at(project, commit));
            locked.of(&record.ledger.name).map(|(_, versions)| versions.clone())
        })
    }
}

fn timeline(project: &Project) -> Vec<Commit> {
    let log = project.git().args([
        "log",
        "--first-parent",
        "--reverse",
        "--no-show-signature",
        "--format=%H %cs",
        "HEAD",
    ]);
    let log =
        log.paths(version_sources().iter().map(|source| source.file)).text().unwrap_or_default();
    log.lines()
        .filter_map(|line| line.split_once(' '))
        .filter_map(|(commit, day)| Some((commit.to_owned(), day.parse().ok()?)))
        .collect()
}

fn blame(project: &Project, file: &str) -> Vec<Option<Commit>> {
    let output = project
        .git()
        .args(["blame", "-w", "--line-porcelain", "--", file])
        .text()
        .unwrap_or_default();
    let (mut lines, mut commit, mut time) = (Vec::new(), None, 0);
    for line in output.split('\n') {
        match line.split_once(' ') {
            _ if line.starts_with('\t') => {
                let day = DateTime::from_timestamp(time, 0).map(|moment| moment.date_naive());
                lines.push(
                    commit
                        .take()
                        .filter(|id: &String| id.bytes().any(|digit| digit != b'0'))
                        .zip(day),
                );
            }
            Some(("committer-time", seconds)) => time = seconds.parse().unwrap_or(0),
            Some(("committer-tz", zone)) => {
                time += zone.parse().map_or(0, |zone: i64| zone / 100 * 3600 + zone % 100 * 60)
            }
            Some((id, _)) if commit.is_none() => commit = Some(id.to_owned()),
            _ => {}
        }
    }
    lines
}

fn locked_at(project: &Project, commit: &str) -> Locked {
    let sources = version_sources();
    let names = sources.iter().map(|source| format!("{commit}:./{}", source.file));
    let files = project.objects(names).unwrap_or_default();
    let mut locked = Locked::default();
    for (source, bytes) in sources.into_iter().zip(files) {
        locked.add(source, Ok(bytes.and_then(text_of)));
    }
    locked
}

/// The versions that the entry itself names.
pub(super) fn recorded(record: Record) -> Option<Versions> {
    record.value(Field::LockedVersion).map(Versions::from_field)
}
