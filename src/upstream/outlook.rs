//! What a package's history says of one fault: in the version in use, and beyond it.

use super::query::{History, Place};
use crate::evidence::{Assessment, Change, Confidence, Question, Quote, assess};
use crate::package::Precedence;
use crate::spec::Ecosystem;

pub(crate) struct Outlook {
    /// By the changes that the version in use has. `None` if they say nothing, and may not be all.
    pub(crate) in_use: Option<Assessment>,
    pub(crate) ahead: Option<Ahead>,
}

/// What the version in use lacks.
pub(crate) enum Ahead {
    /// The first release that has the fix, or that there is none yet.
    Fix(Place, Vec<Quote>),
    /// Released changes that are worth reading.
    Leads(Vec<Quote>),
}

/// Some of a history's changes.
struct Part<'a> {
    changes: Vec<&'a Change>,
    places: Vec<&'a Place>,
}

impl Outlook {
    /// `extra` are changes that `history` may lack, such as the commit that closed an issue.
    pub(crate) fn of(
        question: &Question,
        history: &History,
        extra: &[(Place, Change)],
        ecosystem: Option<Ecosystem>,
    ) -> Self {
        let own = history.places.iter().zip(&history.changes);
        let all = own.chain(extra.iter().map(|(place, change)| (place, change)));
        let used = Part::of(all.clone().filter(|(place, _)| **place == Place::InUse));
        let later = Part::of(all.filter(|(place, _)| **place != Place::InUse));

        let mut in_use = assess(question, &used.changes);
        let mut beyond = assess(question, &later.changes);
        // A backport of the fix in use is no news, and nor is a later release note that repeats it.
        for own in in_use.fixes.iter().map(|fix| used.changes[*fix]) {
            beyond.fixes.retain(|fix| {
                let change = later.changes[*fix];
                !change.is_twin(own) && (change.commit.is_some() || own.commit.is_none())
            });
        }

        let ahead = if let Some(place) = later.place_of_fix(&beyond.fixes, ecosystem) {
            // It was fixed again, so the first fix may not have been enough.
            in_use.confidence = in_use.confidence.min(Confidence::Medium);
            Some(Ahead::Fix(place.clone(), later.dated(beyond.evidence)))
        } else if in_use.confidence != Confidence::High && beyond.confidence == Confidence::Medium {
            let mut leads = later.dated(beyond.evidence);
            leads.retain(|lead| lead.release.is_some());
            (!leads.is_empty()).then_some(Ahead::Leads(leads))
        } else {
            None
        };
        let has_a_say = history.is_complete || in_use.confidence > Confidence::Low;
        Self { in_use: has_a_say.then_some(in_use), ahead }
    }
}

impl<'a> Part<'a> {
    fn of(placed: impl Iterator<Item = (&'a Place, &'a Change)>) -> Self {
        let (places, changes) = placed.unzip();
        Self { changes, places }
    }

    /// Where all of `fixes` are in: each as soon as it or a backport of it is.
    fn place_of_fix(&self, fixes: &[usize], ecosystem: Option<Ecosystem>) -> Option<&'a Place> {
        let soonest = |fix: &usize| {
            let twins =
                fixes.iter().filter(|other| self.changes[**other].is_twin(self.changes[*fix]));
            twins.map(|twin| self.places[*twin]).min_by_key(|place| lateness(place, ecosystem))
        };
        fixes.iter().filter_map(soonest).max_by_key(|place| lateness(place, ecosystem))
    }

    fn dated(&self, mut quotes: Vec<Quote>) -> Vec<Quote> {
        for quote in &mut quotes {
            if let Place::Released(version) = self.places[quote.index] {
                quote.release = Some(version.clone());
            }
        }
        quotes
    }
}

fn lateness(place: &Place, ecosystem: Option<Ecosystem>) -> (bool, Option<Precedence>) {
    match place {
        Place::InUse => (false, None),
        // Most tools outside any ecosystem number their releases as npm does.
        Place::Released(version) => {
            (false, version.precedence(ecosystem.unwrap_or(Ecosystem::Npm)))
        }
        Place::Unreleased => (true, None),
    }
}
