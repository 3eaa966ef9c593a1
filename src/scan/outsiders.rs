//! The things that a project does not own, as remarks name them: dependencies, and platforms.

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap};

use super::links::{Home, Link, last_part};
use super::support::{Oldest, Support};
use super::wording::Wording;
use crate::base::text::{fold, is_listed};
use crate::package::PackageName;
use crate::project::Project;
use crate::spec::{Ecosystem, ORDINARY_WORDS, PLATFORMS};
use crate::upstream::{Installed, Whereabouts};

/// What a repository's name may have that its package's has not.
const AFFIXES: &str = "python py node js rs rust go ts";

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Outsider {
    pub(super) name: PackageName,
    /// `None` for a platform, or whatever else is no dependency.
    pub(super) ecosystem: Option<Ecosystem>,
}

pub(super) struct Outsiders<'a> {
    project: &'a Project,
    pub(super) support: &'a Support,
    /// The direct dependencies, by each word that may stand for one.
    by_word: HashMap<String, Outsider>,
    /// All dependencies, by their names' letters.
    by_letters: BTreeMap<String, Vec<Outsider>>,
    /// The direct ones, by the `owner/name` that their installed copies state. Read on first use.
    by_repository: OnceCell<BTreeMap<String, Vec<Outsider>>>,
}

impl<'a> Outsiders<'a> {
    pub(super) fn of(project: &'a Project, support: &'a Support, home: &Home) -> Self {
        let is_own = |outsider: &Outsider| {
            outsider.ecosystem.is_some_and(|ecosystem| support.is_own(ecosystem, &outsider.name))
        };
        let dependency = |(ecosystem, name)| Outsider { name, ecosystem: Some(ecosystem) };
        let mut direct: Vec<Outsider> = support.declared_names().map(dependency).collect();
        direct.retain(|outsider| !is_own(outsider));

        let mut by_word = HashMap::new();
        // Whole names come last, and so win over the parts of other names.
        let parts =
            direct.iter().map(|outsider| (short_name(&outsider.name).to_lowercase(), outsider));
        let wholes = direct.iter().map(|outsider| (as_word(&outsider.name), outsider));
        for (word, outsider) in parts.chain(wholes) {
            if word.len() > 1 && !home.names.contains(&word) {
                by_word.insert(word, outsider.clone());
            }
        }

        let locked = support.locked.dependencies().map(|own| dependency((own.ecosystem, own.name)));
        let mut by_letters: BTreeMap<String, Vec<Outsider>> = BTreeMap::new();
        for outsider in direct.iter().cloned().chain(locked).filter(|outsider| !is_own(outsider)) {
            let known = by_letters.entry(letters(&outsider.name)).or_default();
            if !known.contains(&outsider) {
                known.push(outsider);
            }
        }
        Self { project, support, by_word, by_letters, by_repository: OnceCell::new() }
    }

    /// What the word at `index` names, if it is a name.
    pub(super) fn named_at(&self, wording: &Wording, index: usize) -> Option<Outsider> {
        let word = wording.words.get(index)?;
        // "Go" opens a sentence as a name more often than as a verb, and "time" is neither.
        let is_name =
            word.is_marked_as_name || word.is_capitalised && is_listed(PLATFORMS, &word.text);
        if is_listed(ORDINARY_WORDS, &word.text) && !is_name {
            return None;
        }
        if let Some(dependency) = self.by_word.get(&word.text) {
            return Some(dependency.clone());
        }
        let is_noun = index > 0 && wording.is(index - 1, "a an the this each its");
        (is_listed(PLATFORMS, &word.text) && (is_name || !is_noun))
            .then(|| Outsider { name: PackageName::new(&word.text), ecosystem: None })
    }

    /// The one dependency that comes from the repository that `link` leads to.
    pub(super) fn behind(&self, link: &Link) -> Option<Outsider> {
        let repository = link.reference.as_ref()?.repository.as_ref()?;
        let (owner, name) = repository.split_once('/')?;
        let spellings = [
            format!("github.com/{repository}"),
            name.to_owned(),
            format!("{owner}/{name}"),
            without_affixes(name),
        ];
        let named = spellings.iter().find_map(|spelling| self.by_letters.get(&letters(spelling)));
        let found = match named {
            // A language's own repository is not that of the package with its name.
            _ if is_listed("golang/go rust-lang/* python/cpython nodejs/node", repository) => {
                return None;
            }
            Some(found) => found,
            None => {
                self.by_repository.get_or_init(|| self.stated_repositories()).get(repository)?
            }
        };
        match &found[..] {
            [only] => Some(only.clone()),
            _ => None,
        }
    }

    /// Whether any dependency's name holds `name`, as that of its fork or its successor may.
    pub(super) fn has_namesake(&self, name: &str) -> bool {
        let name = letters(name);
        self.by_letters.keys().any(|known| known.contains(&name))
    }

    /// The oldest version that the project has to work with.
    pub(super) fn oldest(&self, outsider: &Outsider) -> Oldest {
        let Some(ecosystem) = outsider.ecosystem else {
            let toolchain = match outsider.name.normal() {
                "node.js" | "nodejs" => "node",
                "cpython" => "python",
                "golang" => "go",
                "rustc" => "rust",
                other => other,
            };
            return self.support.toolchain(toolchain).map_or(Oldest::Unknown, Oldest::Supported);
        };
        match self.support.locked.dependency(ecosystem, &outsider.name) {
            Some(dependency) => self.support.oldest(&dependency),
            None => {
                self.support.declared(&outsider.name).map_or(Oldest::Unknown, |(.., oldest)| oldest)
            }
        }
    }

    pub(super) fn whereabouts(&self, outsider: &Outsider) -> Option<Whereabouts> {
        let dependency = self.support.locked.dependency(outsider.ecosystem?, &outsider.name)?;
        let version = dependency.versions.iter().next()?;
        Whereabouts::stated(&Installed::find(self.project, &dependency, version))
    }

    fn stated_repositories(&self) -> BTreeMap<String, Vec<Outsider>> {
        let mut stated: BTreeMap<String, Vec<Outsider>> = BTreeMap::new();
        for (word, outsider) in &self.by_word {
            if as_word(&outsider.name) == *word
                && let Some(place) = self.whereabouts(outsider)
            {
                stated
                    .entry(place.address.repository().to_owned())
                    .or_default()
                    .push(outsider.clone());
            }
        }
        stated
    }
}

/// As a remark's words have it: a scope's `@` goes with the punctuation.
fn as_word(name: &str) -> String {
    name.trim_start_matches('@').to_lowercase()
}

/// `cobra` of `github.com/spf13/cobra/v2`. The `state` of `@acme/state` is only a word.
fn short_name(name: &str) -> &str {
    if name.starts_with('@') { name } else { last_part(without_major(name)) }
}

fn without_major(name: &str) -> &str {
    match name.rsplit_once("/v") {
        Some((module, major)) if major.parse::<u32>().is_ok() => module,
        _ => name,
    }
}

fn letters(name: &str) -> String {
    fold(without_major(name))
}

/// `kite` of `python-kite`, `kite.js` and `kitepy`.
pub(super) fn without_affixes(name: &str) -> String {
    let parts: Vec<&str> =
        name.split(['-', '.', '_']).filter(|part| !is_listed(AFFIXES, part)).collect();
    let joined = parts.join("-");
    joined.strip_suffix("py").filter(|rest| rest.len() > 3).unwrap_or(&joined).to_owned()
}
