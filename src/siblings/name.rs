//! What this project is called.

use serde_json::Value;

use super::checkout_path;
use crate::package::PackageName;
use crate::project::Project;
use crate::project::history::repository_key;
use crate::project::registry::Sibling;
use crate::spec::MAX_REGISTRY_BYTES;

pub(super) struct OwnName {
    pub(super) name: String,
    pub(super) source: &'static str,
}

/// Every name that this project has in a sibling's eyes, the best first.
pub(super) fn own_names(
    project: &Project,
    sibling: Option<&Project>,
) -> impl Iterator<Item = OwnName> {
    let plugin = project.read(".claude-plugin/plugin.json", MAX_REGISTRY_BYTES).ok().flatten();
    let plugin = plugin.and_then(|text| {
        Some(serde_json::from_str::<Value>(&text).ok()?["name"].as_str()?.to_owned())
    });
    let tiers = [
        (
            sibling.and_then(|sibling| back_pointer(project, sibling)).map(|entry| entry.name),
            "the sibling's registry",
        ),
        (plugin, "plugin.json"),
        (project.manifests("").names().next().map(ToString::to_string), "the package manifest"),
        (Some(project.folder_name()), "the folder's name"),
    ];
    tiers
        .into_iter()
        .filter_map(|(name, source)| {
            Some(OwnName { name: PackageName::new(&name?).stem().replace(' ', "-"), source })
        })
        .filter(|own| !own.name.is_empty())
}

pub(super) fn own_name(project: &Project, sibling: Option<&Project>) -> OwnName {
    own_names(project, sibling)
        .next()
        .unwrap_or(OwnName { name: "project".to_owned(), source: "nothing" })
}

/// The object in the sibling's registry that means this project.
fn back_pointer(project: &Project, sibling: &Project) -> Option<Sibling> {
    let ours = origin(project).map(|url| repository_key(&url));
    sibling.siblings().entries.into_iter().find(|entry| {
        ours.is_some() && entry.remote.as_deref().map(repository_key) == ours
            || entry.local_path.is_some()
                && checkout_path(sibling, entry)
                    .canonicalize()
                    .is_ok_and(|root| root == project.root)
    })
}

/// Other remotes are often a fork's upstream or a vendor's, so one counts only if it is the only one.
pub(super) fn origin(project: &Project) -> Option<String> {
    let remotes = project.remotes();
    let alone = remotes.len() == 1;
    remotes.into_iter().find(|(name, _)| alone || name == "origin").map(|(_, url)| url)
}
