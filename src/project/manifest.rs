//! Package manifests of several ecosystems, read into one shape.

use serde_json::Value;

use super::{Project, inside_path};
use crate::spec::MAX_TRACKING_FILE_BYTES;

#[derive(Default)]
pub(crate) struct Manifest {
    pub(crate) name: Option<String>,
    /// Globs of member folders; one that starts with `!` excludes.
    members: Vec<String>,
}

type Reader = fn(&str) -> Option<Manifest>;

const READERS: &[(&str, Reader)] = &[("package.json", npm), ("Cargo.toml", cargo)];

impl Project {
    /// The manifests in a folder of the project; `""` is the root. A broken one is its own tool's business.
    pub(crate) fn manifests(&self, folder: &str) -> Vec<Manifest> {
        let read = |(file, reader): &(&str, Reader)| {
            let path =
                if folder.is_empty() { (*file).to_owned() } else { format!("{folder}/{file}") };
            reader(&self.read(&path, MAX_TRACKING_FILE_BYTES).ok()??)
        };
        READERS.iter().filter_map(read).collect()
    }

    /// The manifests of the members of npm and Cargo workspaces.
    pub(crate) fn workspace_members(&self) -> Vec<Manifest> {
        let root = glob::Pattern::escape(&self.root.to_string_lossy());
        let expand = |pattern: &str| {
            let paths = inside_path(pattern)
                .and_then(|pattern| glob::glob(&format!("{root}/{pattern}")).ok());
            paths
                .into_iter()
                .flatten()
                .flatten()
                .filter(|path| path.is_dir())
                .filter_map(|path| self.relative(&path))
        };
        let patterns: Vec<String> =
            self.manifests("").into_iter().flat_map(|manifest| manifest.members).collect();
        let excluded: Vec<String> = patterns
            .iter()
            .filter_map(|pattern| pattern.strip_prefix('!'))
            .flat_map(expand)
            .collect();
        let folders = patterns.iter().flat_map(|pattern| expand(pattern));
        let members =
            folders.filter(|folder| !excluded.contains(folder) && !folder.contains("node_modules"));
        members.flat_map(|folder| self.manifests(&folder)).collect()
    }

    /// Packages whose tracking file stays even when it is empty.
    pub(crate) fn vendor_packages(&self) -> anyhow::Result<Vec<String>> {
        let registered = self.vendors().whole()?.into_iter().map(|vendor| vendor.package);
        Ok(registered
            .chain(self.workspace_members().into_iter().filter_map(|member| member.name))
            .collect())
    }
}

fn strings(list: &Value) -> impl Iterator<Item = String> {
    list.as_array().into_iter().flatten().filter_map(string)
}

fn string(value: &Value) -> Option<String> {
    value.as_str().filter(|text| !text.trim().is_empty()).map(str::to_owned)
}

fn npm(text: &str) -> Option<Manifest> {
    let json: Value = serde_json::from_str(text).ok()?;
    let members =
        strings(&json["workspaces"]).chain(strings(&json["workspaces"]["packages"])).collect();
    Some(Manifest { name: string(&json["name"]), members })
}

fn cargo(text: &str) -> Option<Manifest> {
    let toml: Value = toml::from_str(text).ok()?;
    let excluded = strings(&toml["workspace"]["exclude"]).map(|folder| format!("!{folder}"));
    let members = strings(&toml["workspace"]["members"]).chain(excluded).collect();
    Some(Manifest { name: string(&toml["package"]["name"]), members })
}
