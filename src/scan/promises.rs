//! What a project's manifests promise: the ranges that its libraries accept, and its toolchains.

use std::sync::LazyLock;

use regex::Regex;

use crate::base::text::pattern;
use crate::package::tree::{Node, read_json, read_toml, read_yaml};
use crate::package::{PackageName, split_requirement};
use crate::project::Project;
use crate::spec::{Ecosystem, MAX_TRACKING_FILE_BYTES};

/// Stands for a range that cannot be read.
const ANY: &str = "*";

/// Files that hold one version and nothing else.
const VERSION_FILES: [(&str, &str); 6] = [
    (".python-version", "python"),
    (".nvmrc", "node"),
    (".node-version", "node"),
    (".ruby-version", "ruby"),
    (".go-version", "go"),
    ("rust-toolchain", "rust"),
];

#[derive(Default)]
pub(super) struct Promises {
    /// What the published packages ask of their users.
    pub(super) ranges: Vec<(Ecosystem, PackageName, String)>,
    /// What is asked for only to work on the project.
    pub(super) tools: Vec<(Ecosystem, PackageName, String)>,
    pub(super) toolchains: Vec<(&'static str, String)>,
    /// The names of the project's own packages.
    pub(super) own: Vec<(Ecosystem, PackageName)>,
}

/// A folder of the project: `""`, or a path with its last slash.
#[derive(Clone, Copy)]
struct Folder<'a> {
    project: &'a Project,
    path: &'a str,
}

impl Folder<'_> {
    /// A file that cannot be read promises nothing. `Locked` tells of it.
    fn read(self, name: &str) -> Option<String> {
        self.project.read(&format!("{}{name}", self.path), MAX_TRACKING_FILE_BYTES).ok()?
    }

    fn has(self, name: &str) -> bool {
        self.project.root.join(self.path).join(name).exists()
    }

    /// The first answer from this folder and those above it.
    fn nearest<T>(self, look: impl Fn(Self) -> Option<T>) -> Option<T> {
        let ends = self.path.rmatch_indices('/').map(|(slash, _)| slash + 1).chain([0]);
        ends.map(|end| Self { path: &self.path[..end], ..self }).find_map(look)
    }
}

impl Promises {
    pub(super) fn of(project: &Project, manifests: &[(String, Ecosystem)]) -> Self {
        let mut promises = Self::default();
        for (path, ecosystem) in manifests {
            let folder = Folder { project, path: path.trim_end_matches(ecosystem.manifest) };
            if let Some(text) = folder.read(ecosystem.manifest) {
                promises.add_manifest(*ecosystem, folder, &text);
            }
        }
        let root = Folder { project, path: "" };
        promises.add_version_files(root);
        for name in project.names() {
            let add = match name.as_str() {
                "setup.py" | "setup.cfg" => Self::add_setup,
                _ if name.ends_with(".gemspec") => Self::add_gemspec,
                _ => continue,
            };
            add(&mut promises, &root.read(name).unwrap_or_default());
        }
        promises
    }

    fn add_manifest(&mut self, ecosystem: Ecosystem, folder: Folder, text: &str) -> Option<()> {
        match ecosystem {
            Ecosystem::Npm => self.add_npm(folder, &read_json(text)?),
            Ecosystem::Cargo => self.add_cargo(folder, &read_toml(text)?),
            Ecosystem::Python => self.add_python(folder, &read_toml(text)?),
            Ecosystem::Composer => self.add_composer(&read_json(text)?),
            Ecosystem::Go => {
                let directive = |word| text.lines().find_map(|line| line.strip_prefix(word));
                self.add_own(ecosystem, directive("module ").map(str::trim));
                self.add_toolchain("go", directive("go ")?.split_whitespace().next());
            }
            Ecosystem::Ruby | Ecosystem::Nix => {}
        }
        Some(())
    }

    fn add_npm(&mut self, folder: Folder, manifest: &Node) {
        self.add_own(Ecosystem::Npm, manifest["name"].text());
        self.add_toolchain("node", manifest["engines"]["node"].text());
        if manifest["private"].is("true") || !manifest["name"].exists() {
            return;
        }
        for group in ["dependencies", "peerDependencies", "optionalDependencies"] {
            for request in manifest[group].children() {
                let mut name = request.key.as_str();
                let mut range = request.text().unwrap_or(ANY);
                // A member's own manifest says what it accepts.
                if range.starts_with("workspace:") {
                    continue;
                }
                let listed =
                    range.strip_prefix("catalog:").and_then(|it| catalogued(folder, it, name));
                range = listed.as_deref().unwrap_or(range);
                if let Some(aliased) = range.strip_prefix("npm:").and_then(|it| it.rsplit_once('@'))
                {
                    (name, range) = aliased;
                }
                self.add_range(Ecosystem::Npm, name, range);
            }
        }
    }

    fn add_cargo(&mut self, folder: Folder, manifest: &Node) {
        let package = &manifest["package"];
        self.add_own(Ecosystem::Cargo, package["name"].text());
        self.add_toolchain("rust", package["rust-version"].text());
        self.add_toolchain("rust", manifest["workspace"]["package"]["rust-version"].text());
        if !package.exists() || !manifest["lib"].exists() && !folder.has("src/lib.rs") {
            return;
        }
        let root = folder.nearest(|above| {
            read_toml(&above.read("Cargo.toml")?).filter(|root| root["workspace"].exists())
        });
        let workspace = &root.as_ref().unwrap_or(manifest)["workspace"];
        if inherited(&package["publish"], &workspace["package"]).is("false") {
            return;
        }
        for scope in manifest["target"].children().iter().chain([manifest]) {
            let groups = [&scope["dependencies"], &scope["build-dependencies"]];
            for request in groups.into_iter().flat_map(Node::children) {
                let request = inherited(request, &workspace["dependencies"]);
                let name = request["package"].text().unwrap_or(&request.key);
                let range = request.text().or(request["version"].text()).unwrap_or(ANY);
                self.add_range(Ecosystem::Cargo, name, range);
            }
        }
    }

    fn add_python(&mut self, folder: Folder, manifest: &Node) {
        let project = &manifest["project"];
        let poetry = &manifest["tool"]["poetry"];
        let name = project["name"].text().or(poetry["name"].text());
        self.add_own(Ecosystem::Python, name);
        self.add_toolchain("python", project["requires-python"].text());
        self.add_toolchain("python", poetry["dependencies"]["python"].text());
        let is_library = name.is_some()
            && (manifest["build-system"].exists() || folder.has("setup.py"))
            && !manifest["tool"]["uv"]["package"].is("false")
            && !poetry["package-mode"].is("false")
            && !project["classifiers"].texts().any(|it| it.starts_with("Private ::"));
        let asked = if is_library { &mut self.ranges } else { &mut self.tools };
        let extras = project["optional-dependencies"].children();
        for list in extras.iter().chain([&project["dependencies"]]) {
            asked.extend(list.texts().map(requirement));
        }
        for request in poetry["dependencies"].children().iter().filter(|it| it.key != "python") {
            let range = request.text().or(request["version"].text()).unwrap_or(ANY);
            asked.push((Ecosystem::Python, PackageName::new(&request.key), range.to_owned()));
        }
        for group in manifest["dependency-groups"].children() {
            self.tools.extend(group.texts().map(requirement));
        }
    }

    /// Only what `setup.py` or `setup.cfg` spells out.
    fn add_setup(&mut self, text: &str) {
        static PYTHON: LazyLock<Regex> =
            LazyLock::new(|| pattern(r#"python_requires\s*=\s*["']?([<>=~!][^"'\n]*)"#));
        static LIST: LazyLock<Regex> = LazyLock::new(|| {
            pattern(
                r#"(?i)install_requires\s*=[ \t]*(?:\[((?:"[^"]*"|'[^']*'|[^\]])*)|((?:\r?\n[ \t]+.*)+))"#,
            )
        });
        static QUOTED: LazyLock<Regex> = LazyLock::new(|| pattern(r#""\w[^"]*"|'\w[^']*'"#));
        if let Some(found) = PYTHON.captures(text) {
            self.add_toolchain("python", Some(found[1].trim()));
        }
        for found in LIST.captures_iter(text) {
            let part = |index| found.get(index).map_or("", |part| part.as_str());
            for quoted in QUOTED.find_iter(part(1)) {
                self.ranges.push(requirement(quoted.as_str().trim_matches(['"', '\''])));
            }
            let lines = part(2).lines().filter(|line| line.trim().starts_with(char::is_alphabetic));
            self.ranges.extend(lines.map(requirement));
        }
    }

    fn add_composer(&mut self, manifest: &Node) {
        self.add_own(Ecosystem::Composer, manifest["name"].text());
        self.add_toolchain("php", manifest["require"]["php"].text());
        if !manifest["name"].exists() || manifest["type"].is("project") {
            return;
        }
        for request in manifest["require"].children().iter().filter(|it| it.key.contains('/')) {
            self.add_range(Ecosystem::Composer, &request.key, request.text().unwrap_or(ANY));
        }
    }

    fn add_gemspec(&mut self, text: &str) {
        for line in text.lines().filter(|line| !line.trim_start().starts_with('#')) {
            let quoted: Vec<&str> = line.split(['"', '\'']).skip(1).step_by(2).collect();
            if line.contains(".required_ruby_version") {
                self.add_toolchain("ruby", Some(&quoted.join(",")));
            } else if (line.contains(".add_dependency") || line.contains(".add_runtime_dependency"))
                && let [name, clauses @ ..] = &quoted[..]
            {
                self.add_range(Ecosystem::Ruby, name, &clauses.join(","));
            }
        }
    }

    fn add_version_files(&mut self, root: Folder) {
        for (name, toolchain) in VERSION_FILES {
            for line in root.read(name).unwrap_or_default().lines() {
                self.add_toolchain(toolchain, Some(line.trim().trim_start_matches("ruby-")));
            }
        }
        for name in ["rust-toolchain", "rust-toolchain.toml"] {
            if let Some(file) = root.read(name).as_deref().and_then(read_toml) {
                self.add_toolchain("rust", file["toolchain"]["channel"].text());
            }
        }
    }

    fn add_range(&mut self, ecosystem: Ecosystem, name: &str, range: &str) {
        self.ranges.push((ecosystem, PackageName::new(name), range.to_owned()));
    }

    fn add_toolchain(&mut self, toolchain: &'static str, range: Option<&str>) {
        self.toolchains.extend(range.map(|range| (toolchain, range.to_owned())));
    }

    fn add_own(&mut self, ecosystem: Ecosystem, name: Option<&str>) {
        self.own.extend(name.map(|name| (ecosystem, PackageName::new(name))));
    }
}

/// The workspace's value where a member's says `workspace = true`.
fn inherited<'a>(own: &'a Node, shared: &'a Node) -> &'a Node {
    if own["workspace"].is("true") { &shared[own.key.as_str()] } else { own }
}

/// The range of `name` in a catalogue of pnpm, yarn or bun.
fn catalogued(folder: Folder, catalogue: &str, name: &str) -> Option<String> {
    let catalogue = if catalogue.is_empty() { "default" } else { catalogue };
    let look = |file: &Node| {
        let unnamed = if catalogue == "default" { file["catalog"][name].text() } else { None };
        unnamed.or(file["catalogs"][catalogue][name].text()).map(str::to_owned)
    };
    folder.nearest(|above| {
        if let Some(text) = above.read("pnpm-workspace.yaml").or_else(|| above.read(".yarnrc.yml"))
        {
            return look(&read_yaml(&text)?);
        }
        let manifest = read_json(&above.read("package.json")?)?;
        look(&manifest).or(look(&manifest["workspaces"]))
    })
}

/// `httpx[http2]>=0.27; os_name == "nt"` without its extras and marker.
fn requirement(text: &str) -> (Ecosystem, PackageName, String) {
    let (name, rest) = split_requirement(text.split([';', '#']).next().unwrap_or(text));
    let range = rest.split_once(']').map_or(rest, |(_extras, range)| range);
    (Ecosystem::Python, PackageName::new(name), range.to_owned())
}
