//! A project's time: the day, the sprint and the tempo.

use anyhow::Result;
use chrono::{Days, NaiveDate};

use super::root::Project;
use crate::base::error::fail;
use crate::base::log;
use crate::base::text::{quote, strip_prefix_ignore_case, strip_suffix_ignore_case};
use crate::spec::{EXTENSION, RETRO_PREFIX, TEMPO_WINDOW_DAYS, TODAY_VARIABLE, Tempo};

impl Project {
    /// Each retrospective's number and file, the latest first.
    pub(crate) fn retros(&self) -> Vec<(u32, &str)> {
        let mut retros = Vec::new();
        for name in self.names() {
            if let Some(number) = retro_number(name) {
                retros.push((number, name.as_str()));
            }
        }
        retros.sort_unstable_by(|one, other| other.cmp(one));
        retros
    }

    /// The retrospectives' numbers have gaps, so their files are not counted.
    pub(crate) fn sprint(&self) -> u32 {
        self.retros().first().map_or(1, |(number, _)| number.saturating_add(1))
    }

    /// `None` outside a repository, or, with a warning, if git cannot tell. One without commits is dormant.
    pub(crate) fn tempo(&self, today: NaiveDate) -> Option<Tempo> {
        self.recent_commits(today, Tempo::Active.min_commits).map(Tempo::of)
    }

    /// Cheaper than [`Project::tempo`], since the walk ends sooner.
    pub(crate) fn is_dormant(&self, today: NaiveDate) -> bool {
        self.recent_commits(today, Tempo::Moderate.min_commits).map(Tempo::of)
            == Some(Tempo::Dormant)
    }

    fn recent_commits(&self, today: NaiveDate, enough: usize) -> Option<usize> {
        let first_day = today.checked_sub_days(Days::new(TEMPO_WINDOW_DAYS.into()))?;
        let count = self.repository()?.commits_since(first_day, enough);
        count.inspect_err(|error| log::setback("the tempo is unknown", error)).ok()
    }
}

/// Of `RETRO-7.md`, `retro_07.md`, `RETRO-sprint-7.md` and `RETRO-7-launch.md`. A date is no number.
pub(crate) fn retro_number(name: &str) -> Option<u32> {
    const GAPS: [char; 3] = ['-', '_', ' '];
    const MAX_DIGITS: usize = 3;

    let stem = strip_suffix_ignore_case(name, EXTENSION)?;
    let rest = strip_prefix_ignore_case(stem, RETRO_PREFIX.trim_end_matches(GAPS))?;
    let rest = rest.trim_start_matches(GAPS);
    let rest = strip_prefix_ignore_case(rest, "sprint").unwrap_or(rest).trim_start_matches(GAPS);
    let (number, title) = rest.split_once(GAPS).unwrap_or((rest, ""));
    let goes_on_as_date =
        title.split(GAPS).next().is_some_and(|next| next.len() <= 2 && next.parse::<u8>().is_ok());
    if number.trim_start_matches('0').len() > MAX_DIGITS || goes_on_as_date {
        return None;
    }
    number.parse().ok()
}

pub(crate) fn today() -> Result<NaiveDate> {
    let Some(fixed) = std::env::var_os(TODAY_VARIABLE).filter(|value| !value.is_empty()) else {
        return Ok(chrono::Local::now().date_naive());
    };
    let fixed = fixed.to_string_lossy();
    match fixed.parse() {
        Ok(date) if fixed.len() == "YYYY-MM-DD".len() => Ok(date),
        _ => Err(fail(
            format!("{TODAY_VARIABLE} is {}", quote(&fixed, 30)),
            "set it to a date as YYYY-MM-DD, or unset it",
        )),
    }
}
