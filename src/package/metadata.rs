//! What an installed package says of itself. Whatever is malformed in it says nothing.

use serde_json::Value;

use super::document::string;
use super::name::PackageName;
use super::version::Version;

/// Labels of a Python project's links, the likeliest to be its repository first.
const LINK_LABELS: &[&str] =
    &["source", "repo", "code", "git", "issue", "bug", "tracker", "change", "release", "home"];
const SPONSOR_WORDS: &[&str] = &["sponsor", "funding", "donat", "tidelift"];
/// Hosts on which a link's path starts with a repository.
const FORGES: &[&str] = &["github.com", "gitlab.com", "codeberg.org", "bitbucket.org"];

#[derive(Default)]
pub(crate) struct Metadata {
    pub(crate) name: Option<PackageName>,
    pub(crate) version: Option<Version>,
    /// A URL as written. It may lead to a page within the repository.
    pub(crate) repository: Option<String>,
    /// The package's own folder in the repository.
    pub(crate) folder: Option<String>,
}

fn is_sponsor(text: &str) -> bool {
    text.to_lowercase().contains("/sponsors/")
}

fn is_on_forge(url: &str) -> bool {
    let path = url.split_once("://").map_or(url, |(_, path)| path).trim_start_matches("www.");
    let parts: Vec<&str> = path.split('/').filter(|part| !part.is_empty()).collect();
    parts.len() >= 3 && FORGES.contains(&parts[0].to_lowercase().as_str()) && !is_sponsor(url)
}

/// `package.json`.
pub(crate) fn npm(text: &str) -> Metadata {
    let json: Value = serde_json::from_str(text).unwrap_or_default();
    let url = |key: &str| string(&json[key]).or(string(&json[key]["url"]));
    let page = [url("bugs"), url("homepage")].into_iter().flatten().find(|url| is_on_forge(url));
    Metadata {
        name: string(&json["name"]).map(PackageName::new),
        version: string(&json["version"]).and_then(Version::parse),
        repository: url("repository").or(page).map(str::to_owned),
        folder: string(&json["repository"]["directory"]).map(str::to_owned),
    }
}

/// `Cargo.toml` and `.cargo_vcs_info.json`.
pub(crate) fn cargo(manifest: &str, vcs_info: &str) -> Metadata {
    // A published manifest has its long tables of targets and dependencies after this one.
    let table = manifest.find("[package]").map_or(manifest, |start| &manifest[start..]);
    let head = table.split_once("\n[").map_or(table, |(head, _)| head);
    let toml: Value =
        toml::from_str(head).or_else(|_| toml::from_str(manifest)).unwrap_or_default();
    let package = &toml["package"];
    let vcs_info: Value = serde_json::from_str(vcs_info).unwrap_or_default();
    let page = string(&package["homepage"]).filter(|url| is_on_forge(url));
    Metadata {
        name: None,
        version: string(&package["version"]).and_then(Version::parse),
        repository: string(&package["repository"]).or(page).map(str::to_owned),
        folder: string(&vcs_info["path_in_vcs"]).map(str::to_owned),
    }
}

/// One package in Composer's `installed.json`.
pub(crate) fn composer(text: &str, name: &PackageName) -> Metadata {
    let json: Value = serde_json::from_str(text).unwrap_or_default();
    let mut packages = json["packages"].as_array().or(json.as_array()).into_iter().flatten();
    let package = packages.find(|package| string(&package["name"]).is_some_and(|own| name.is(own)));
    let version = package.and_then(|package| Version::parse(string(&package["version"])?));
    Metadata { version, ..Metadata::default() }
}

/// A wheel's `METADATA`.
pub(crate) fn python(text: &str) -> Metadata {
    let mut links = Vec::new();
    for line in text.lines().take_while(|line| !line.is_empty()) {
        let Some((key, value)) = line.split_once(':') else { continue };
        match key.to_lowercase().as_str() {
            "project-url" => links.extend(value.split_once(',')),
            "home-page" | "download-url" => links.push((key, value)),
            _ => {}
        }
    }
    Metadata { repository: best_link(&links), ..Metadata::default() }
}

/// An installed gem's specification, which is generated Ruby.
pub(crate) fn gem(text: &str) -> Metadata {
    let mut links = Vec::new();
    for line in text.lines() {
        let parts: Vec<&str> = line.split('"').collect();
        if let [lead, url, ..] = parts[..]
            && lead.contains(".homepage")
        {
            links.push(("home", url));
        }
        for window in parts.windows(3) {
            if window[0].ends_with("_uri") && window[1].contains("=>") {
                links.push((window[0], window[2]));
            }
        }
    }
    Metadata { repository: best_link(&links), ..Metadata::default() }
}

/// Of links with their labels. Off the known forges, only one that is called the source counts.
fn best_link(links: &[(&str, &str)]) -> Option<String> {
    let mut ranked = Vec::new();
    for (label, url) in links {
        let label = label.trim().to_lowercase();
        let url = url.trim();
        if is_sponsor(url)
            || SPONSOR_WORDS.iter().any(|word| label.contains(word))
            || label.contains("conduct")
        {
            continue;
        }
        let rank = LINK_LABELS.iter().position(|word| label.contains(word));
        let is_source = label.starts_with("source") || label.starts_with("repo");
        if is_source || is_on_forge(url) {
            ranked.push((!is_source, rank.unwrap_or(LINK_LABELS.len()), url));
        }
    }
    ranked.into_iter().min().map(|(_, _, url)| url.to_owned())
}

/// A module's path is its repository and folder, where it is on a forge or says where `.git` is.
pub(crate) fn go(module: &str) -> Metadata {
    let mut parts: Vec<&str> = module.split('/').collect();
    let is_major =
        |part: &str| part.strip_prefix('v').is_some_and(|number| number.parse::<u32>().is_ok());
    if parts.len() > 3 && parts.last().is_some_and(|last| is_major(last)) {
        parts.pop();
    }
    let unversioned = |name: &str| name.split_once(".v").map_or(name, |(name, _)| name).to_owned();
    let (repository, folder) = match parts[..] {
        ["golang.org", "x", name, ref folder @ ..] => (format!("github.com/golang/{name}"), folder),
        ["gopkg.in", name] => (format!("github.com/go-{0}/{0}", unversioned(name)), &[][..]),
        ["gopkg.in", owner, name] => (format!("github.com/{owner}/{}", unversioned(name)), &[][..]),
        [host, owner, name, ref folder @ ..] if FORGES.contains(&host) => {
            (format!("{host}/{owner}/{name}"), folder)
        }
        _ => match parts.iter().position(|part| part.ends_with(".git")) {
            Some(last) => (parts[..=last].join("/"), &parts[last + 1..]),
            None => return Metadata::default(),
        },
    };
    Metadata {
        name: None,
        version: None,
        repository: Some(format!("https://{repository}")),
        folder: (!folder.is_empty()).then(|| folder.join("/")),
    }
}
