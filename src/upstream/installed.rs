//! A dependency's copy on this machine: where it says that its repository is, and its changelogs.

use std::env;
use std::path::{Path, PathBuf};

use crate::base::read::{inside_path, read_text};
use crate::evidence::changelog::is_changelog;
use crate::package::metadata::{self, Metadata};
use crate::package::{Dependency, LockedCopy, PackageName, Version};
use crate::project::Project;
use crate::spec::{Ecosystem, MAX_TRACKING_FILE_BYTES};

#[derive(Default)]
pub(crate) struct Installed {
    /// A URL as written.
    pub(crate) repository: Option<String>,
    /// The package's own folder in that repository.
    pub(crate) folder: Option<String>,
    /// Where the very version is unpacked.
    places: Vec<PathBuf>,
}

impl Installed {
    /// A copy of another version still gives the repository, but no changelog.
    pub(crate) fn find(project: &Project, dependency: &Dependency, version: &Version) -> Self {
        let mut copies: Vec<&LockedCopy> = dependency.copies.iter().collect();
        copies.sort_by_key(|copy| copy.pin.version != *version);
        let mut found = Self {
            repository: copies.first().and_then(|copy| copy.pin.repository.clone()),
            ..Self::default()
        };
        // Both become parts of paths.
        if inside_path(&dependency.name).is_none() || inside_path(version.as_str()).is_none() {
            return found;
        }
        let search = Search { project, name: &dependency.name, version, copies };
        match dependency.ecosystem {
            Ecosystem::Npm => search.npm(&mut found),
            Ecosystem::Cargo => search.cargo(&mut found),
            Ecosystem::Python => search.python(&mut found),
            Ecosystem::Go => search.go(&mut found),
            Ecosystem::Composer => search.composer(&mut found),
            Ecosystem::Ruby => search.ruby(&mut found),
            Ecosystem::Nix => {}
        }
        found
    }

    /// The name and text of each.
    pub(crate) fn changelogs(&self) -> Vec<(String, String)> {
        let mut changelogs = Vec::new();
        for place in &self.places {
            for child in place.read_dir().into_iter().flatten().flatten() {
                // A link could lead to any file on this machine.
                if let Ok(name) = child.file_name().into_string()
                    && is_changelog(&name)
                    && child.file_type().is_ok_and(|kind| kind.is_file())
                {
                    changelogs.push((name, text_of(&child.path())));
                }
            }
        }
        changelogs.sort();
        changelogs
    }

    fn learn(&mut self, metadata: Metadata) {
        self.folder = self.folder.take().or(metadata.folder.as_deref().and_then(inside_path));
        self.repository = self.repository.take().or(metadata.repository);
    }
}

struct Search<'a> {
    project: &'a Project,
    name: &'a PackageName,
    version: &'a Version,
    copies: Vec<&'a LockedCopy>,
}

impl Search<'_> {
    /// `inner` in the folder of each member that asks for the package, of each lock file, and in the root.
    fn in_project(&self, inner: &str) -> Vec<PathBuf> {
        let mut folders = Vec::new();
        for copy in &self.copies {
            folders.extend(copy.asker());
            folders.push(copy.folder().to_owned());
        }
        folders.push(String::new());
        let mut places = Vec::new();
        for folder in folders {
            if let Some(path) = inside_path(&format!("./{folder}/{inner}"))
                && let Ok(place) = self.project.resolve(&path)
                && !places.contains(&place)
                && place.is_dir()
            {
                places.push(place);
            }
        }
        places
    }

    fn children(&self, folder: &Path) -> Vec<PathBuf> {
        self.project.listing(folder).iter().map(|name| folder.join(name)).collect()
    }

    /// The versions for which `folder` has a `name-version` child.
    fn unpacked(&self, folder: &Path, suffix: &str) -> Vec<(Version, PathBuf)> {
        let mut unpacked = Vec::new();
        for child in self.project.listing(folder).iter() {
            if let Some(rest) =
                child.strip_prefix(&**self.name).and_then(|rest| rest.strip_prefix('-'))
                && let Some(version) = rest.strip_suffix(suffix).and_then(Version::parse)
                && rest.split('.').next().is_some_and(|major| major.parse::<u64>().is_ok())
            {
                unpacked.push((version, folder.join(child)));
            }
        }
        unpacked
    }

    /// Takes in a copy whose metadata gives its version, and says whether it is the one.
    fn consider(&self, found: &mut Installed, place: PathBuf, metadata: Metadata) -> bool {
        let is_it = metadata.version.as_ref().is_none_or(|version| version == self.version);
        found.learn(metadata);
        if is_it {
            found.places.push(place);
        }
        is_it
    }

    fn npm(&self, found: &mut Installed) {
        let name = self.name;
        let mut inner = vec![format!("node_modules/{name}")];
        for alias in self.copies.iter().flat_map(|copy| &copy.pin.aliases) {
            inner.push(format!("node_modules/{alias}"));
        }
        for place in inner.iter().flat_map(|inner| self.in_project(inner)) {
            let metadata = metadata::npm(&text_of(&place.join("package.json")));
            // Under an alias's name, or its own, there may be another package.
            if metadata.name.as_ref().is_none_or(|own| own == name)
                && self.consider(found, place, metadata)
            {
                return;
            }
        }
        let key = format!("{}@{}", name.replace('/', "+"), self.version.as_str());
        for store in ["node_modules/.pnpm", "node_modules/.bun"]
            .iter()
            .flat_map(|store| self.in_project(store))
        {
            let is_it = |child: &&String| {
                child
                    .strip_prefix(&key)
                    .is_some_and(|peers| peers.is_empty() || peers.starts_with(['_', '+']))
            };
            if let Some(child) = self.project.listing(&store).iter().find(is_it) {
                let place = store.join(child).join("node_modules").join(&**name);
                found.learn(metadata::npm(&text_of(&place.join("package.json"))));
                return found.places.push(place);
            }
        }
    }

    fn cargo(&self, found: &mut Installed) {
        let read = |place: &Path| {
            metadata::cargo(
                &text_of(&place.join("Cargo.toml")),
                &text_of(&place.join(".cargo_vcs_info.json")),
            )
        };
        let registry = variable("CARGO_HOME")
            .or_else(|| in_home(".cargo"))
            .map(|home| home.join("registry/src"));
        let indexes = registry.map(|registry| self.children(&registry)).unwrap_or_default();
        let exact = format!("{}-{}", self.name, self.version.as_str());
        let mut places: Vec<PathBuf> =
            indexes.iter().map(|index| index.join(&exact)).filter(|place| place.is_dir()).collect();
        places.extend(self.in_project(&format!("vendor/{exact}")));
        places.extend(self.in_project(&format!("vendor/{}", self.name)));
        for place in places {
            let metadata = read(&place);
            if self.consider(found, place, metadata) {
                return;
            }
        }
        if let Some((_, other)) = indexes.iter().find_map(|index| self.unpacked(index, "").pop()) {
            found.learn(read(&other));
        }
    }

    fn python(&self, found: &mut Installed) {
        let mut environments = self.in_project(".venv");
        environments.extend(self.in_project("venv"));
        environments.extend(variable("VIRTUAL_ENV"));
        for environment in environments {
            let pythons = self.children(&environment.join("lib"));
            for python in pythons.into_iter().chain([environment.join("Lib")]) {
                if self.site_packages(&python.join("site-packages"), found) {
                    return;
                }
            }
        }
    }

    /// Whether the very version is installed there.
    fn site_packages(&self, site: &Path, found: &mut Installed) -> bool {
        let wanted = self.name.normal_in(Ecosystem::Python);
        let is_named = |name: &str| {
            name.len() == wanted.len()
                && PackageName::new(name).normal_in(Ecosystem::Python) == wanted
        };
        let order = |version: &Version| version.precedence(Ecosystem::Python);
        let mut places = Vec::new();
        for child in self.project.listing(site).iter() {
            if is_named(child) {
                places.push(site.join(child));
            } else if let Some((name, version)) =
                child.strip_suffix(".dist-info").and_then(|stem| stem.rsplit_once('-'))
                && is_named(name)
            {
                found.learn(metadata::python(&text_of(&site.join(child).join("METADATA"))));
                if Version::parse(version)
                    .is_none_or(|version| order(&version) != order(self.version))
                {
                    return false;
                }
                places.push(site.join(child));
            }
        }
        found.places = places;
        !found.places.is_empty()
    }

    fn go(&self, found: &mut Installed) {
        found.learn(metadata::go(self.name));
        // The cache writes a capital as `!` and its small letter.
        let mut escaped = String::new();
        for c in format!("{}@{}", self.name, self.version.as_str()).chars() {
            if c.is_ascii_uppercase() {
                escaped.push('!');
            }
            escaped.push(c.to_ascii_lowercase());
        }
        let go_path = env::var_os("GOPATH")
            .and_then(|paths| env::split_paths(&paths).find(|path| path.is_absolute()));
        let cache = variable("GOMODCACHE")
            .or_else(|| Some(go_path.or_else(|| in_home("go"))?.join("pkg/mod")));
        let cached = cache.map(|cache| cache.join(escaped)).filter(|place| place.is_dir());
        found
            .places
            .extend(cached.or_else(|| self.in_project(&format!("vendor/{}", self.name)).pop()));
    }

    /// The lock file has the repository, and Composer's own list what is installed.
    fn composer(&self, found: &mut Installed) {
        for vendor in self.in_project("vendor") {
            let list = text_of(&vendor.join("composer/installed.json"));
            let place = vendor.join(&**self.name);
            if place.is_dir() && self.consider(found, place, metadata::composer(&list, self.name)) {
                return;
            }
        }
    }

    fn ruby(&self, found: &mut Installed) {
        let mut by_ruby = self.in_project("vendor/bundle/ruby");
        by_ruby.extend([".gem/ruby", ".local/share/gem/ruby"].into_iter().filter_map(in_home));
        let mut homes: Vec<PathBuf> =
            by_ruby.iter().flat_map(|folder| self.children(folder)).collect();
        homes.extend(variable("GEM_HOME"));
        for home in homes {
            if let Some((_, specification)) =
                self.unpacked(&home.join("specifications"), ".gemspec").pop()
            {
                found.learn(metadata::gem(&text_of(&specification)));
            }
            for (version, place) in self.unpacked(&home.join("gems"), "") {
                // A platform may follow the version.
                if version.as_str().split('-').next() == Some(self.version.as_str()) {
                    return found.places.push(place);
                }
            }
        }
    }
}

/// Empty where it cannot be read: an installed copy is a hint, and many a project has none.
fn text_of(path: &Path) -> String {
    match read_text(path, MAX_TRACKING_FILE_BYTES) {
        Ok(Some((text, _))) => text,
        _ => String::new(),
    }
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn in_home(path: &str) -> Option<PathBuf> {
    Some(env::home_dir()?.join(path))
}
