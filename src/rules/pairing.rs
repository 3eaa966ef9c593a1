//! Which entries of two records are the same one, going by their titles. Joins on hashed keys keep it linear.

use std::collections::{BTreeSet, HashMap};

use crate::ledger::Record;
use crate::markdown::inline;
use crate::markdown::outline::covering;
use crate::spec::Section;

const ARTICLES: &[&str] = &["a", "an", "the"];
const SMALL_WORDS: &[&str] = &[
    "and", "or", "of", "in", "on", "to", "for", "with", "is", "vs", "via", "by", "as", "at", "not",
    "no",
];
/// A word in more titles than this tells nothing, and would make near matching quadratic.
const COMMON: usize = 40;

pub(crate) struct Pairing<'a> {
    pub(crate) pairs: Vec<(Record<'a>, Record<'a>)>,
    /// Unpaired entries that may be the same, for the model to judge.
    pub(crate) near: Vec<(Record<'a>, Record<'a>)>,
    pub(crate) only_ours: Vec<Record<'a>>,
    pub(crate) only_theirs: Vec<Record<'a>>,
}

/// How much of a title is compared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cut {
    Whole,
    LastQualifier,
    AllQualifiers,
}

struct Title<'a> {
    record: Record<'a>,
    /// For each [`Cut`], the lead and the qualifier that it leaves off.
    parts: [(&'a str, &'a str); 3],
    keys: [String; 3],
    paired: bool,
}

impl<'a> Pairing<'a> {
    pub(crate) fn of(
        ours: impl Iterator<Item = Record<'a>>,
        theirs: impl Iterator<Item = Record<'a>>,
    ) -> Self {
        use Cut::{AllQualifiers, LastQualifier, Whole};

        let mut sides = Sides {
            ours: ours.map(Title::of).collect(),
            theirs: theirs.map(Title::of).collect(),
            pairs: Vec::new(),
        };
        // The surest first. An equal title in the same section settles which of two twins is meant.
        sides.pair_equal_titles(|title| title.record.section);
        sides.pair_equal_titles(|_| None);
        for (our_cut, their_cut) in [
            (LastQualifier, Whole),
            (Whole, LastQualifier),
            (AllQualifiers, Whole),
            (Whole, AllQualifiers),
            (LastQualifier, LastQualifier),
            (AllQualifiers, AllQualifiers),
        ] {
            sides.pair_equal_leads(our_cut, their_cut);
        }
        let Sides { ours, theirs, mut pairs } = sides;
        pairs.sort_unstable();
        let records = |(index, other): (usize, usize)| (ours[index].record, theirs[other].record);
        Self {
            pairs: pairs.into_iter().map(records).collect(),
            near: near(&ours, &theirs),
            only_ours: open_and_unpaired(&ours),
            only_theirs: open_and_unpaired(&theirs),
        }
    }
}

struct Sides<'a> {
    ours: Vec<Title<'a>>,
    theirs: Vec<Title<'a>>,
    /// An index into each.
    pairs: Vec<(usize, usize)>,
}

impl Sides<'_> {
    /// Two titles must also agree in what `section` gives.
    fn pair_equal_titles(&mut self, section: fn(&Title) -> Option<Section>) {
        let key = |title: &Title| (title.keys[Cut::Whole as usize].clone(), section(title));
        let mut waiting: HashMap<_, Vec<usize>> = HashMap::new();
        for (index, title) in unpaired(&self.theirs).rev() {
            waiting.entry(key(title)).or_default().push(index);
        }
        for index in 0..self.ours.len() {
            let title = &self.ours[index];
            if !title.paired
                && let Some(other) = waiting.get_mut(&key(title)).and_then(Vec::pop)
            {
                self.pair(index, other);
            }
        }
    }

    fn pair_equal_leads(&mut self, our_cut: Cut, their_cut: Cut) {
        let their_leads = unique(&self.theirs, their_cut);
        for (lead, index) in unique(&self.ours, our_cut) {
            let Some(&other) = their_leads.get(&lead) else { continue };
            let ours = &self.ours[index];
            let theirs = &self.theirs[other];
            if !ours.paired
                && !theirs.paired
                && is_same(ours.parts[our_cut as usize], theirs.parts[their_cut as usize])
            {
                self.pair(index, other);
            }
        }
    }

    fn pair(&mut self, ours: usize, theirs: usize) {
        self.ours[ours].paired = true;
        self.theirs[theirs].paired = true;
        self.pairs.push((ours, theirs));
    }
}

fn open_and_unpaired<'a>(titles: &[Title<'a>]) -> Vec<Record<'a>> {
    unpaired(titles).map(|(_, title)| title.record).filter(|record| !record.closed).collect()
}

impl<'a> Title<'a> {
    fn of(record: Record<'a>) -> Self {
        let title: &'a str = &record.entry.title;
        let code = inline::code(title, 0..title.len(), &[]);
        let breaks = [": ", " — ", " – ", " - ", " -- ", " ("]
            .into_iter()
            .flat_map(|mark| title.match_indices(mark));
        let breaks: BTreeSet<usize> = breaks
            .map(|(at, _)| at)
            .filter(|&at| at > 0 && covering(&code, at).is_none())
            .collect();
        let parts = [None, breaks.last(), breaks.first()]
            .map(|at| title.split_at(at.copied().unwrap_or(title.len())));
        let key = |lead: &str| {
            Some(words(lead).join(" "))
                .filter(|key| !key.is_empty())
                .unwrap_or_else(|| lead.to_owned())
        };
        Self { record, parts, keys: parts.map(|(lead, _)| key(lead)), paired: false }
    }
}

fn unpaired<'t, 'a>(
    titles: &'t [Title<'a>],
) -> impl DoubleEndedIterator<Item = (usize, &'t Title<'a>)> {
    titles.iter().enumerate().filter(|(_, title)| !title.paired)
}

/// The leads that only one title has. One that several share names a topic, not an entry.
fn unique(titles: &[Title], cut: Cut) -> HashMap<String, usize> {
    let mut holders: HashMap<&str, Option<usize>> = HashMap::new();
    for (index, title) in titles.iter().enumerate() {
        holders
            .entry(&title.keys[cut as usize])
            .and_modify(|only| *only = None)
            .or_insert(Some(index));
    }
    holders.into_iter().filter_map(|(lead, only)| Some((lead.to_owned(), only?))).collect()
}

/// Of two titles with the same lead. If that is a mere name, the qualifiers carry the meaning and must agree.
fn is_same((lead, ours): (&str, &str), (_, theirs): (&str, &str)) -> bool {
    let our_words = keywords(ours);
    let their_words = keywords(theirs);
    let lead: Vec<&str> = lead
        .split_whitespace()
        .filter(|word| !ARTICLES.contains(&word.to_lowercase().as_str()))
        .collect();
    let is_name = lead.len() == 1
        || lead.len() == 2 && lead.iter().all(|word| word.starts_with(char::is_uppercase));
    let is_heading = lead.len() == 2 && ours.starts_with(':') && theirs.starts_with(':');
    our_words.is_subset(&their_words)
        || their_words.is_subset(&our_words)
        || !is_name && (!is_heading || !our_words.is_disjoint(&their_words))
}

/// For each of ours, the likeliest of theirs, if they share their lead or half their words.
fn near<'a>(ours: &[Title<'a>], theirs: &[Title<'a>]) -> Vec<(Record<'a>, Record<'a>)> {
    let their_words: Vec<BTreeSet<String>> =
        theirs.iter().map(|title| keywords(&title.record.title)).collect();
    let mut holders: HashMap<&str, Vec<usize>> = HashMap::new();
    for (index, _) in unpaired(theirs) {
        for word in &their_words[index] {
            holders.entry(word).or_default().push(index);
        }
    }
    let likeliest = |(_, title): (usize, &Title<'a>)| {
        let words = keywords(&title.record.title);
        let telling = words
            .iter()
            .filter_map(|word| holders.get(word.as_str()))
            .filter(|holders| holders.len() <= COMMON);
        let candidates: BTreeSet<usize> = telling.flatten().copied().collect();
        let scored = candidates.into_iter().filter_map(|index| {
            let shared = words.intersection(&their_words[index]).count();
            let share = 100 * shared / words.len().min(their_words[index].len());
            (shared >= 2 && share >= 50 || share == 100 || title.keys[2] == theirs[index].keys[2])
                .then_some((share, shared, index))
        });
        let other = theirs[scored.max()?.2].record;
        (!(title.record.closed && other.closed)).then_some((title.record, other))
    };
    unpaired(ours).filter_map(likeliest).collect()
}

/// In lower case, without markup and articles.
fn words(text: &str) -> Vec<String> {
    let all = text
        .split(|c: char| !c.is_alphanumeric() && !"+#".contains(c))
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase);
    let all: Vec<String> = all.collect();
    // A final "A" is a label, as in "Plan A".
    let last = all.len().saturating_sub(1);
    all.into_iter()
        .enumerate()
        .filter(|(index, word)| *index == last || !ARTICLES.contains(&word.as_str()))
        .map(|(_, word)| word)
        .collect()
}

fn keywords(text: &str) -> BTreeSet<String> {
    let telling = words(text).into_iter().filter(|word| !SMALL_WORDS.contains(&word.as_str()));
    telling.map(|word| word.strip_suffix('s').unwrap_or(&word).to_owned()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ledger::{FileName, Ledger};

    /// How many pairs and near matches two lists of titles give.
    fn outcome(ours: &[&str], theirs: &[&str]) -> (usize, usize) {
        let [ours, theirs] = [ours, theirs].map(|titles| {
            let entries: String =
                titles.iter().map(|title| format!("- **{title}** (2026-01-01)\n")).collect();
            Ledger::parse(
                FileName::parse("SYNERGY-x.md").unwrap(),
                format!("## Divergences\n\n{entries}"),
            )
        });
        let pairing = Pairing::of(ours.records(), theirs.records());
        (pairing.pairs.len(), pairing.near.len())
    }

    #[test]
    fn case_articles_markup_and_qualifiers_are_ignored() {
        for (ours, theirs) in [
            ("THE `retry` Helper", "retry helper"),
            ("Retry helper (with jitter)", "A retry helper"),
            ("Retry helper — ours", "Retry helper (copied in May)"),
            ("Cache key layout: two levels", "Cache key layout: flat"),
            ("eslint: flat config (v9)", "eslint: flat config"),
            ("eslint: flat config", "eslint — flat config everywhere"),
        ] {
            assert_eq!(outcome(&[ours], &[theirs]), (1, 0), "{ours}");
        }
    }

    #[test]
    fn a_shared_name_is_only_a_near_match() {
        for (ours, theirs) in [
            ("`@acme/ui`: missing types", "`@acme/ui`: slow start"),
            ("React Router — loaders", "React Router — scroll position"),
            ("Build tool: bundling", "Build tool: watch mode"),
            ("`check:md` config", "`check:js` config"),
            ("Retry helper", "Retry helper removed in v2"),
        ] {
            assert_eq!(outcome(&[ours], &[theirs]), (0, 1), "{ours}");
        }
        assert_eq!(
            outcome(&["Retry helper"], &["Retry helper: client", "Retry helper: server"]).0,
            0
        );
        assert_eq!(outcome(&["Retry helper"], &["Session storage"]), (0, 0));
    }
}
