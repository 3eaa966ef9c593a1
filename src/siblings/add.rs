//! Registers a sibling.

use anyhow::Result;

use super::kin::{Kin, unregistered};
use super::name::{origin, own_names};
use crate::base::error::{fail, stop};
use crate::base::text::{one_of, quote};
use crate::ledger::{FileName, Ledger};
use crate::project::{Derivation, Project, Writer};
use crate::spec::{
    Key, RELATIONSHIPS, Registry, SIBLING_NOTE_PREFIX, Tracker, VP_NAME_PREFIX, VP_NOTE_PREFIX,
};

/// What the user gave; the rest is derived.
pub(crate) struct Registration {
    pub(crate) name: String,
    pub(crate) remote: Option<String>,
    pub(crate) memory_note: Option<String>,
    pub(crate) relationship: Option<String>,
    pub(crate) local_path: Option<String>,
    pub(crate) private: bool,
}

const REGISTRY: Registry = Registry::Siblings;

pub(crate) fn add(writer: &mut Writer, given: Registration) -> Result<Derivation> {
    let mut file = FileName::new(Tracker::Synergy, &given.name, given.private)?;
    if let Some(known) = Kin::all(&writer.project)?.into_iter().find(|kin| kin.owns(&file)) {
        let would_turn_private = given.private && !known.sibling.file.private;
        if known.registered {
            return match &given.local_path {
                Some(path) if !would_turn_private => relocate(writer, known.sibling.name, path),
                _ => Err(registered_already(&known.sibling.name)),
            };
        }
        if !would_turn_private {
            file = known.sibling.file;
        }
    }

    let mut derivation = Derivation::default();
    let checkout = find_checkout(&writer.project, &given, &file, &mut derivation)?;
    derivation.add(Key::Name, given.name.trim(), "given");
    derivation.add(Key::File, &file.path, "the name");
    let remote = derive_remote(&given, checkout.as_ref(), &mut derivation);
    if let Some(note) = &given.memory_note {
        derivation.add(Key::MemoryNote, note, "given");
    } else if !file.private {
        // A private sibling is never promoted.
        let own = own_names(&writer.project, checkout.as_ref())?.remove(0);
        let note = conventional_note(&own.name, &file.stem);
        let source = format!("the convention, with this project's name from {}", own.source);
        derivation.add(Key::MemoryNote, note, &source);
    }
    derive_relationship(&given, &mut derivation);

    if file.private {
        writer.project.require_ignored_registry()?;
        if let Some(path) = &given.local_path {
            derivation.add(Key::LocalPath, path, "given");
        }
        writer.register(REGISTRY, REGISTRY.local_path, &derivation.keys())?;
    } else {
        writer.register(REGISTRY, REGISTRY.path, &derivation.keys())?;
        derivation.localise(writer, REGISTRY, given.local_path.as_deref())?;
    }
    if writer.project.ledger(&file)?.is_none() {
        writer.put(&Ledger::template(file, &given.name, remote.as_deref(), false))?;
    }
    Ok(derivation)
}

fn conventional_note(own: &str, sibling: &str) -> String {
    let are_vp_plugins = own.starts_with(VP_NAME_PREFIX) && sibling.starts_with(VP_NAME_PREFIX);
    let family = if are_vp_plugins { VP_NOTE_PREFIX } else { "" };
    format!("{SIBLING_NOTE_PREFIX}{family}{own}-and-{sibling}")
}

/// Says where a registered sibling is on this machine.
fn relocate(writer: &mut Writer, name: String, path: &str) -> Result<Derivation> {
    let mut derivation = Derivation::default();
    derivation.add(Key::Name, name, "the registry");
    derivation.localise(writer, REGISTRY, Some(path))?;
    Ok(derivation)
}

fn registered_already(name: &str) -> anyhow::Error {
    let hint = format!(
        "edit it in {}; give --local-path to say where it is, and log with --private to keep an entry private",
        REGISTRY.path
    );
    stop(format!("{name} is registered already"), hint)
}

/// A sibling need not be on this machine, but a path that is given has to lead to it.
fn find_checkout(
    project: &Project,
    given: &Registration,
    file: &FileName,
    derivation: &mut Derivation,
) -> Result<Option<Project>> {
    let mut sibling = unregistered(&given.name, file.clone());
    sibling.local_path.clone_from(&given.local_path);
    let kin = Kin::locate(project, sibling, false);
    if kin.checkout.is_none() {
        let path = kin.path.display();
        if given.local_path.is_some() {
            return Err(fail(
                format!("there is no other project at {path}"),
                "give the sibling's folder, from this project's root",
            ));
        }
        derivation.warnings.push(format!(
            "there is no project at {path}; give --local-path if it is on this machine"
        ));
    }
    Ok(kin.checkout)
}

fn derive_remote(
    given: &Registration,
    checkout: Option<&Project>,
    derivation: &mut Derivation,
) -> Option<String> {
    if let Some(url) = &given.remote {
        derivation.add(Key::RemoteUrl, url, "given");
        return Some(url.clone());
    }
    match origin(checkout?) {
        Ok(url) => {
            let url = shareable(&url?)?;
            derivation.add(Key::RemoteUrl, &url, "the sibling's git remote");
            Some(url)
        }
        Err(error) => {
            derivation.warnings.push(format!("the sibling's remote is left out: {error:#}"));
            None
        }
    }
}

fn derive_relationship(given: &Registration, derivation: &mut Derivation) {
    let Some(relationship) = given.relationship.as_deref() else {
        return derivation.add(Key::Relationship, RELATIONSHIPS[0], "the default");
    };
    if !RELATIONSHIPS.contains(&relationship) {
        let usual = one_of(relationship, RELATIONSHIPS.iter());
        derivation
            .warnings
            .push(format!("{} is an unusual relationship: {usual}", quote(relationship, 40)));
    }
    derivation.add(Key::Relationship, relationship, "given");
}

/// A remote's URL as it may be committed: no credentials, and no path on this machine.
fn shareable(url: &str) -> Option<String> {
    let url = url.strip_suffix(".git").unwrap_or(url);
    match url.split_once("://") {
        Some(("file", _)) => None,
        Some((scheme @ ("http" | "https"), rest)) => {
            let (authority, path) = rest.split_once('/')?;
            Some(format!("{scheme}://{}/{path}", authority.rsplit('@').next()?))
        }
        Some(_) => Some(url.to_owned()),
        None => url
            .split_once(':')
            .filter(|(host, _)| host.len() > 1 && !host.contains('/'))
            .map(|_| url.to_owned()),
    }
}
