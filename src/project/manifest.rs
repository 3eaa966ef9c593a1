//! Package manifests of several ecosystems, read into one shape.

use std::collections::BTreeMap;

use serde_json::Value;

use super::Project;
use crate::base::read::inside_path;
use crate::spec::MAX_TRACKING_FILE_BYTES;

#[derive(Default)]
pub(crate) struct Manifest {
    pub(crate) name: Option<String>,
    /// Names, and the versions asked for.
    pub(crate) dependencies: BTreeMap<String, String>,
    pub(crate) scripts: BTreeMap<String, String>,
    /// As in `pnpm@9.0.0`.
    pub(crate) package_manager: Option<String>,
    /// Globs of member folders; one that starts with `!` excludes.
    members: Vec<String>,
}

type Reader = fn(&str) -> Option<Manifest>;

const READERS: &[(&str, Reader)] = &[
    ("package.json", npm),
    ("Cargo.toml", cargo),
    ("pyproject.toml", python),
    ("go.mod", go),
    ("composer.json", composer),
];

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

    /// Of the root's manifests and of the workspaces' members.
    pub(crate) fn dependencies(&self) -> BTreeMap<String, String> {
        self.workspace_members()
            .into_iter()
            .chain(self.manifests(""))
            .flat_map(|manifest| manifest.dependencies)
            .collect()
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

/// A table of names and versions. A version may stand in a table of its own, as in Cargo.
fn table(table: &Value) -> impl Iterator<Item = (String, String)> {
    table.as_object().into_iter().flatten().map(|(name, value)| {
        let version =
            string(value).or_else(|| string(&value["version"])).unwrap_or_else(|| "*".to_owned());
        (string(&value["package"]).unwrap_or_else(|| name.clone()), version)
    })
}

fn values(table: &Value) -> impl Iterator<Item = &Value> {
    table.as_object().into_iter().flat_map(|object| object.values())
}

fn npm(text: &str) -> Option<Manifest> {
    let json: Value = serde_json::from_str(text).ok()?;
    let groups = ["peerDependencies", "optionalDependencies", "devDependencies", "dependencies"];
    Some(Manifest {
        name: string(&json["name"]),
        dependencies: groups.iter().flat_map(|group| table(&json[group])).collect(),
        scripts: table(&json["scripts"]).collect(),
        package_manager: string(&json["packageManager"]),
        members: strings(&json["workspaces"])
            .chain(strings(&json["workspaces"]["packages"]))
            .collect(),
    })
}

fn cargo(text: &str) -> Option<Manifest> {
    let toml: Value = toml::from_str(text).ok()?;
    let excluded = strings(&toml["workspace"]["exclude"]).map(|folder| format!("!{folder}"));
    // The workspace's table comes last, since it has the versions that the others inherit.
    let scopes = values(&toml["target"]).chain([&toml, &toml["workspace"]]);
    let groups = scopes.flat_map(|scope| {
        ["build-dependencies", "dev-dependencies", "dependencies"].map(|group| &scope[group])
    });
    Some(Manifest {
        name: string(&toml["package"]["name"]),
        dependencies: groups.flat_map(table).collect(),
        members: strings(&toml["workspace"]["members"]).chain(excluded).collect(),
        ..Manifest::default()
    })
}

fn python(text: &str) -> Option<Manifest> {
    let toml: Value = toml::from_str(text).ok()?;
    let (project, poetry) = (&toml["project"], &toml["tool"]["poetry"]);
    let lists = values(&project["optional-dependencies"])
        .chain(values(&toml["dependency-groups"]))
        .chain([&project["dependencies"]]);
    let requirements = lists.flat_map(strings).map(|requirement| {
        let name_ends = requirement.find(|c: char| !c.is_alphanumeric() && !"-_.".contains(c));
        let (name, version) = requirement.split_at(name_ends.unwrap_or(requirement.len()));
        (name.to_owned(), if version.is_empty() { "*" } else { version.trim() }.to_owned())
    });
    let tables =
        values(&poetry["group"]).chain([poetry]).flat_map(|group| table(&group["dependencies"]));
    Some(Manifest {
        name: string(&project["name"]).or_else(|| string(&poetry["name"])),
        dependencies: requirements.chain(tables).filter(|(name, _)| name != "python").collect(),
        scripts: table(&project["scripts"]).collect(),
        ..Manifest::default()
    })
}

pub(crate) fn go(text: &str) -> Option<Manifest> {
    let mut manifest = Manifest::default();
    let mut block = None;
    for line in text.lines() {
        let words: Vec<&str> = line
            .split("//")
            .next()?
            .split_whitespace()
            .map(|word| word.trim_matches('"'))
            .collect();
        match (block, &words[..]) {
            (None, [directive, "("]) => block = Some(*directive),
            (Some(_), [")"]) => block = None,
            (None, ["module", name]) => manifest.name = Some((*name).to_owned()),
            (None, ["require", name, version])
            | (Some("require"), [name, version])
            | (None, ["replace", name, .., "=>", _, version])
            | (Some("replace"), [name, .., "=>", _, version]) => {
                manifest.dependencies.insert((*name).to_owned(), (*version).to_owned());
            }
            _ => {}
        }
    }
    Some(manifest)
}

fn composer(text: &str) -> Option<Manifest> {
    let json: Value = serde_json::from_str(text).ok()?;
    let required = table(&json["require-dev"]).chain(table(&json["require"]));
    Some(Manifest {
        name: string(&json["name"]),
        // A name without a vendor is the platform: `php`, `ext-json`.
        dependencies: required.filter(|(name, _)| name.contains('/')).collect(),
        scripts: table(&json["scripts"]).collect(),
        ..Manifest::default()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_manifest_gives_its_name_and_dependencies() {
        let cases: [(Reader, &str, &str); 6] = [
            (
                npm,
                r#"{"name": "me", "dependencies": {"a": "^1"}, "devDependencies": {"@b/c": "2"}}"#,
                "@b/c 2, a ^1",
            ),
            (
                cargo,
                "package.name = 'me'\n[dependencies]\na.workspace = true\nx = { package = 'b', version = '2' }\n[workspace.dependencies]\na = '1'",
                "a 1, b 2",
            ),
            (
                python,
                "[project]\nname = 'me'\ndependencies = ['a>=1']\n[dependency-groups]\ndev = ['b']",
                "a >=1, b *",
            ),
            (
                python,
                "[tool.poetry]\nname = 'me'\ndependencies = { python = '3', a = '^1' }",
                "a ^1",
            ),
            (
                go,
                "module me\nrequire x.io/a v1.0.0\nrequire (\n x.io/b v2.0.0 // indirect\n)\nexclude (\n x.io/c v1.0.0\n)\nreplace x.io/a => y.io/a v1.1.0",
                "x.io/a v1.1.0, x.io/b v2.0.0",
            ),
            (composer, r#"{"name": "me", "require": {"php": "8", "a/b": "^1"}}"#, "a/b ^1"),
        ];
        for (reader, text, wanted) in cases {
            let manifest = reader(text).unwrap();
            let dependencies =
                manifest.dependencies.iter().map(|(name, version)| format!("{name} {version}"));
            assert_eq!(
                (manifest.name.as_deref(), crate::base::text::join(dependencies, ", ").as_str()),
                (Some("me"), wanted)
            );
        }
    }
}
