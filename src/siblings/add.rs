//! Registers a sibling.

use anyhow::Result;

use super::name::{origin, own_name};
use super::{Kin, unregistered};
use crate::base::error::{fail, stop};
use crate::base::text::{one_of, quote};
use crate::ledger::{FileName, Ledger};
use crate::project::Derivation;
use crate::project::Writer;
use crate::spec::{Key, RELATIONSHIPS, Registry, SIBLING_NOTE_PREFIX, Tracker};

/// What the user gave; the rest is derived.
pub(crate) struct Registration {
    pub(crate) name: String,
    pub(crate) remote: Option<String>,
    pub(crate) memory_note: Option<String>,
    pub(crate) relationship: Option<String>,
    pub(crate) local_path: Option<String>,
    pub(crate) private: bool,
}

pub(crate) fn add(writer: &mut Writer, given: Registration) -> Result<Derivation> {
    let registry = Registry::Siblings;
    let mut file = FileName::new(Tracker::Synergy, &given.name, given.private)?;
    let known = Kin::all(&writer.project)?.into_iter().find(|kin| kin.owns(&file));
    let mut derivation = Derivation::default();
    match known {
        Some(kin)
            if kin.registered
                && (given.local_path.is_none() || given.private && !kin.sibling.file.private) =>
        {
            let hint = format!(
                "edit it in {}; give --local-path to say where it is, and log with --private to keep an entry private",
                registry.path
            );
            return Err(stop(format!("{} is registered already", kin.sibling.name), hint));
        }
        Some(kin) if kin.registered => {
            derivation.add(Key::Name, kin.sibling.name, "the registry");
            derivation.localise(writer, registry, given.local_path.as_deref())?;
            return Ok(derivation);
        }
        Some(kin) if kin.sibling.file.private || !given.private => file = kin.sibling.file,
        _ => {}
    }
    let mut sibling = unregistered(&given.name, file.clone());
    sibling.local_path.clone_from(&given.local_path);
    let kin = Kin::locate(&writer.project, sibling, false);
    if kin.checkout.is_none() && given.local_path.is_some() {
        return Err(fail(
            format!("there is no other project at {}", kin.path.display()),
            "give the sibling's folder, from this project's root",
        ));
    }
    if kin.checkout.is_none() {
        derivation.warnings.push(format!(
            "there is no project at {}; give --local-path if it is on this machine",
            kin.path.display()
        ));
    }

    derivation.add(Key::Name, given.name.trim(), "given");
    derivation.add(Key::File, &file.path, "the name");
    let remote = given.remote.clone().or_else(|| shareable(&origin(kin.checkout.as_ref()?)?));
    remote.iter().for_each(|url| {
        derivation.add(
            Key::RemoteUrl,
            url,
            if given.remote.is_some() { "given" } else { "the sibling's git remote" },
        )
    });
    let own = own_name(&writer.project, kin.checkout.as_ref());
    match given.memory_note {
        Some(note) => derivation.add(Key::MemoryNote, note, "given"),
        // A private sibling is never promoted.
        None if file.private => {}
        None => {
            let source = format!("the convention, with this project's name from {}", own.source);
            derivation.add(
                Key::MemoryNote,
                format!("{SIBLING_NOTE_PREFIX}{}-and-{}", own.name, file.stem),
                &source,
            );
        }
    }
    let relationship = given.relationship.as_deref().unwrap_or(RELATIONSHIPS[0]);
    if !RELATIONSHIPS.contains(&relationship) {
        derivation.warnings.push(format!(
            "{} is an unusual relationship: {}",
            quote(relationship, 40),
            one_of(relationship, RELATIONSHIPS.iter())
        ));
    }
    derivation.add(
        Key::Relationship,
        relationship,
        if given.relationship.is_some() { "given" } else { "the default" },
    );

    if file.private {
        writer.project.require_ignored_registry()?;
        given.local_path.iter().for_each(|path| derivation.add(Key::LocalPath, path, "given"));
        writer.register(registry, registry.local_path, &derivation.keys())?;
    } else {
        writer.register(registry, registry.path, &derivation.keys())?;
        derivation.localise(writer, registry, given.local_path.as_deref())?;
    }
    if writer.project.ledger(&file)?.is_none() {
        writer.put(&Ledger::template(file, &given.name, remote.as_deref(), false))?;
    }
    Ok(derivation)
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
