//! What a fix is looked for by.

use std::collections::BTreeSet;

use super::reference::{Reference, references};
use super::terms::Term;
use super::words::{keywords, names, plain_words, terms_of};
use crate::git::CommitId;
use crate::ledger::Record;
use crate::markdown::inline;
use crate::spec::{Field, Section};

#[derive(Default)]
pub(crate) struct Question {
    pub(super) title: String,
    pub(super) body: String,
    pub(super) is_bug: bool,
    /// The issues and pull requests that are this very thing.
    pub(crate) links: Vec<Reference>,
    /// Those in the description, which may be about something related.
    pub(super) mentioned: Vec<Reference>,
    /// The commits that the forge says closed one of `links`.
    pub(crate) closers: Vec<CommitId>,
    /// `owner/name` of the repository that the changes are from, and whose bare numbers they cite.
    pub(crate) home: Option<String>,
    /// The title's code spans, and its words that can only be code.
    pub(super) identifiers: Vec<String>,
    /// Of each of those its last name, as in `get` of `client.get`.
    pub(super) identifier_terms: Vec<Term>,
    /// The title's other words.
    pub(super) words: BTreeSet<String>,
}

impl Question {
    pub(crate) fn of(record: Record) -> Self {
        let identifiers = identifiers(&record.title);
        let mut links = references(record.value(Field::Link).unwrap_or_default());
        links.extend(references(&record.title));
        let body = record.body();
        Self {
            title: record.title.clone(),
            is_bug: record.section == Some(Section::Bug),
            links,
            mentioned: references(&body),
            body,
            words: &keywords(&record.title) - &keywords(&identifiers.join(" ")),
            identifier_terms: identifiers.iter().filter_map(|name| term_of(name)).collect(),
            identifiers,
            ..Self::default()
        }
    }

    /// With nothing but its issue or pull request to go by.
    pub(crate) fn about(link: Reference) -> Self {
        Self { links: vec![link], ..Self::default() }
    }

    /// A word of the title is part of the thing's name, and tells nothing of what became of it.
    pub(super) fn telling_words(&self, text: &str) -> Vec<String> {
        let own = plain_words(&self.title);
        let mut words = plain_words(text);
        words.retain(|word| !own.contains(word));
        words
    }

    pub(super) fn is_among(&self, ours: &[Reference], cited: &Reference) -> bool {
        let cited = cited.clone().within(self.home.as_deref());
        ours.iter().any(|own| own.is(&cited))
    }
}

fn identifiers(title: &str) -> Vec<String> {
    let spans = inline::code(title, 0..title.len(), &[]);
    let marked = spans.into_iter().map(|span| title[span].trim_matches('`'));
    let unmarked = title.split(' ').filter(|word| !word.contains('`') && looks_like_code(word));
    let mut names = BTreeSet::new();
    for code in marked.chain(unmarked) {
        let name = code.split('(').next().unwrap_or(code).trim_matches([' ', ',', '.', ':']);
        if name.len() > 1 {
            names.insert(name.to_owned());
        }
    }
    names.into_iter().collect()
}

fn term_of(identifier: &str) -> Option<Term> {
    Some(Term::of(&terms_of(names(identifier).last()?).pop()?))
}

fn looks_like_code(word: &str) -> bool {
    let is_call = word.contains('(') && !word.starts_with('(');
    let is_camel_case = word.starts_with(char::is_lowercase) && word.contains(char::is_uppercase);
    word.starts_with("--") || word.contains('_') || is_call || is_camel_case
}
