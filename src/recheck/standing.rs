//! Where each open entry's dependency stands now. It uses no network.

use anyhow::Result;

use super::baseline::{Baselines, recorded};
use super::movement::{Moved, range};
use crate::base::text::{count, quote, shorten};
use crate::ledger::Record;
use crate::package::{Dependency, Version, Versions};
use crate::project::{Account, Locked, Project, ambiguity, is_tool};
use crate::spec::Tracker;

pub(crate) const NO_LOCK_FILE: &str = "there is no lock file to compare versions with";

#[derive(Default)]
pub(crate) struct Standings<'a> {
    /// Every open upstream entry, in the account's order.
    pub(crate) entries: Vec<Standing<'a>>,
    /// What could not be found out, and why.
    pub(crate) notes: Vec<String>,
}

pub(crate) struct Standing<'a> {
    pub(crate) record: Record<'a>,
    /// `None` if no lock file has it, or it is not known which of several is meant.
    pub(crate) dependency: Option<Dependency>,
    pub(crate) moved: Option<Moved>,
}

impl<'a> Standings<'a> {
    pub(crate) fn of(project: &Project, account: &'a Account) -> Self {
        let records: Vec<Record> = account.open_in(Tracker::Upstream).collect();
        if records.is_empty() {
            return Self::default();
        }
        let locked = Locked::read(project);
        let mut survey = Survey::new(project, &locked);
        let entries = records.into_iter().map(|record| survey.standing(record)).collect();
        Self { entries, notes: survey.into_notes() }
    }
}

impl Standing<'_> {
    /// The release in which the entry was seen, and the one in use, which is the same if it did not
    /// move up. Of several copies, those of the one that moved. For a git dependency, its commits.
    pub(crate) fn range(&self) -> Option<(Version, Version)> {
        let dependency = self.dependency.as_ref()?;
        let from = self.moved.as_ref().map_or(&dependency.versions, |moved| &moved.from);
        range(dependency.ecosystem, from, &dependency.versions).or_else(|| {
            let in_use = dependency.versions.iter().find(|version| version.is_commit())?;
            Some((from.iter().next()?.clone(), in_use.clone()))
        })
    }
}

pub(super) struct Survey<'a> {
    locked: &'a Locked,
    baselines: Baselines<'a>,
    notes: Vec<String>,
    /// How many entries are older than the history that this clone has.
    beyond_history: usize,
}

impl<'a> Survey<'a> {
    pub(super) fn new(project: &'a Project, locked: &'a Locked) -> Self {
        let baselines = Baselines::new(project, &locked.files);
        Self { locked, baselines, notes: locked.unreadable.clone(), beyond_history: 0 }
    }

    pub(super) fn standing<'r>(&mut self, record: Record<'r>) -> Standing<'r> {
        let mut standing = Standing { record, dependency: None, moved: None };
        if self.locked.files.is_empty() {
            self.note(NO_LOCK_FILE.to_owned());
        } else if let Err(error) = self.examine(&mut standing) {
            let reason = shorten(&format!("{error:#}"), 300);
            self.note(format!(
                "entries whose version is in git's history were not checked: {reason}"
            ));
        }
        standing
    }

    fn examine(&mut self, standing: &mut Standing) -> Result<()> {
        let record = standing.record;
        let subject = record.ledger.subject();
        if is_tool(subject) {
            return Ok(());
        }
        let candidates = self.locked.candidates(subject);
        if candidates.is_empty() {
            standing.moved = self.departure(record)?;
            return Ok(());
        }
        standing.dependency = self.choose(record, candidates)?;
        let Some(now) = &standing.dependency else { return Ok(()) };
        let Some(from) = self.seen_in(record, now)? else { return Ok(()) };
        // The copies that seem to have gone may be in the file that could not be read.
        let only_lost = now.versions.iter().all(|version| from.contains(version));
        if from == now.versions || only_lost && self.locked.is_damaged(now.ecosystem) {
            return Ok(());
        }
        if self.is_namesake(record, &from, now)? {
            standing.dependency = None;
            let subject = quote(subject, 60);
            self.note(format!(
                "{subject} has left its lock file; only a namesake in another ecosystem is locked"
            ));
            return Ok(());
        }
        standing.moved =
            Some(Moved { package: now.name.to_string(), from, to: now.versions.clone() });
        Ok(())
    }

    /// Of namesakes, the one that had the recorded version back then, or else has it now.
    fn choose(
        &mut self,
        record: Record,
        mut candidates: Vec<Dependency>,
    ) -> Result<Option<Dependency>> {
        if candidates.len() == 1 {
            return Ok(candidates.pop());
        }
        let versions = recorded(record).unwrap_or_default();
        let then = self.baselines.of(record, None)?.candidates;
        let mut fitting: Vec<&Dependency> = then.iter().filter(|it| it.holds(&versions)).collect();
        if fitting.is_empty() {
            fitting = candidates.iter().filter(|it| it.holds(&versions)).collect();
        }
        if let [only] = fitting[..]
            && let Some(now) = candidates.iter().find(|it| it.ecosystem == only.ecosystem)
        {
            return Ok(Some(now.clone()));
        }
        let ambiguity = ambiguity(record.ledger.subject(), &candidates);
        self.note(format!("{ambiguity}; give its entries the version of the one that is meant"));
        Ok(None)
    }

    fn seen_in(&mut self, record: Record, now: &Dependency) -> Result<Option<Versions>> {
        let subject = record.ledger.subject();
        let recorded = recorded(record);
        if let Some(versions) = &recorded
            && (*versions == now.versions || !self.locked.was_once_recorded_as(subject, versions))
        {
            return Ok(recorded);
        }
        // The entry names no version, or one that says too little to show a change.
        let baseline = self.baselines.of(record, Some(now))?;
        let then = baseline.candidates.into_iter().find(|then| then.ecosystem == now.ecosystem);
        if let Some(versions) = recorded {
            let fits = |then: &Dependency| {
                versions.iter().any(|it| then.holds(&Versions::from_iter([it.clone()])))
            };
            return Ok(then.filter(fits).map(|then| then.versions));
        }
        if baseline.is_beyond_history
            && then.as_ref().is_none_or(|then| then.versions == now.versions)
        {
            self.beyond_history += 1;
        }
        Ok(then.map(|then| then.versions))
    }

    /// Whether the entry was about a package of another ecosystem. History is asked only after a
    /// change of the major version, since that is how a namesake looks.
    fn is_namesake(&mut self, record: Record, from: &Versions, now: &Dependency) -> Result<bool> {
        let major = |version: &Version| version.normal().split('.').next().map(str::to_owned);
        let is_near =
            from.iter().any(|old| now.versions.iter().any(|new| major(old) == major(new)));
        if is_near || from.is_empty() || !self.locked.has_several_ecosystems() {
            return Ok(false);
        }
        let mut then = self.baselines.of(record, Some(now))?.candidates;
        then.retain(|then| then.holds(from));
        Ok(!then.is_empty() && then.iter().all(|then| then.ecosystem != now.ecosystem))
    }

    /// "Gone" needs proof: every lock file was read, and no manifest asks for it.
    fn departure<'r>(&mut self, record: Record<'r>) -> Result<Option<Moved>> {
        let subject = record.ledger.subject();
        if let Some(manifest) = self.locked.asker_of(subject) {
            self.note(format!(
                "{manifest} asks for {}, but no lock file has it",
                quote(subject, 60)
            ));
            return Ok(None);
        }
        if !self.locked.unreadable.is_empty() {
            return Ok(None);
        }
        let from = match recorded(record) {
            Some(versions) => versions,
            None => {
                let mut baseline = self.baselines.of(record, None)?;
                self.beyond_history +=
                    usize::from(baseline.is_beyond_history && baseline.candidates.is_empty());
                baseline.candidates.pop().map(|then| then.versions).unwrap_or_default()
            }
        };
        if from.is_empty() {
            return Ok(None);
        }
        Ok(Some(Moved { package: subject.to_owned(), from, to: Versions::default() }))
    }

    fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub(super) fn into_notes(mut self) -> Vec<String> {
        if self.beyond_history > 0 {
            self.notes.push(format!(
                "this clone is shallow, so the version behind {} cannot be known; run `git fetch --unshallow`",
                count(self.beyond_history, "entry")
            ));
        }
        self.notes
    }
}
