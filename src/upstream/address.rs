//! The address of a repository, from however a manifest or a link writes it.

use std::fmt;

use crate::base::read::inside_path;
use crate::spec::{FORGES, Forge};

const SCHEMES: [&str; 4] = ["https", "http", "ssh", "git"];
/// Where a repository's path ends, and that of one of its pages begins.
const PAGES: [&str; 11] = [
    "-",
    "blob",
    "commit",
    "discussions",
    "issues",
    "merge_requests",
    "pull",
    "pulls",
    "releases",
    "src",
    "tree",
];
/// A forge's own pages, which look like an owner's.
const NO_OWNERS: [&str; 4] = ["advisories", "orgs", "sponsors", "users"];
const MAX_CHARS: usize = 200;

/// An https URL with nothing in it but a host's name and a plain path. Case does not tell two apart.
#[derive(Clone, Debug)]
pub(crate) struct Address {
    host: String,
    path: String,
    lower_path: String,
}

impl Address {
    /// With the folder that a link such as `…/tree/main/packages/x` leads to.
    pub(crate) fn parse(written: &str) -> Option<(Self, Option<String>)> {
        let written = written.trim().split(['#', '?']).next()?;
        let (host, path) = split(written)?;
        let host = host.to_ascii_lowercase();
        let host = host.strip_prefix("www.").unwrap_or(&host);
        if !host.split('.').all(is_label) {
            return None;
        }

        let parts: Vec<&str> = path.trim_matches('/').split('/').collect();
        let forge = FORGES.iter().find(|forge| forge.host == host);
        let (repository, page) = parts.split_at_checked(repository_length(forge, &parts)?)?;
        let path = repository.join("/");
        // pip writes a revision after an `@`.
        let path = path.split_once('@').map_or(&*path, |(path, _)| path);
        let path = path.strip_suffix(".git").unwrap_or(path);
        if !path.split('/').all(is_plain_part) || host.len() + path.len() > MAX_CHARS {
            return None;
        }
        let lower_path = path.to_ascii_lowercase();
        Some((Self { host: host.to_owned(), path: path.to_owned(), lower_path }, folder(page)))
    }

    pub(crate) fn host(&self) -> &str {
        &self.host
    }

    /// `owner/name`, in lower case.
    pub(crate) fn repository(&self) -> &str {
        &self.lower_path
    }

    /// The last part of that.
    pub(super) fn name(&self) -> &str {
        self.lower_path.rsplit('/').next().unwrap_or_default()
    }

    /// GitLab redirects a URL without the suffix, and other forges know none with it.
    pub(super) fn clone_url(&self) -> String {
        if self.host == "gitlab.com" { format!("{self}.git") } else { self.to_string() }
    }
}

impl PartialEq for Address {
    fn eq(&self, other: &Self) -> bool {
        self.host == other.host && self.lower_path == other.lower_path
    }
}

impl Eq for Address {}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "https://{}/{}", self.host, self.path)
    }
}

/// The host and the path. A port or a password stays in the host, which is then none.
fn split(written: &str) -> Option<(&str, &str)> {
    if let Some((scheme, rest)) = written.split_once("://") {
        if !SCHEMES.contains(&scheme.strip_prefix("git+").unwrap_or(scheme)) {
            return None;
        }
        let Some(rest) = rest.strip_prefix("git@") else { return rest.split_once('/') };
        // npm also writes `ssh://git@host:owner/name`.
        let (host, path) = rest.split_once([':', '/'])?;
        let is_port = path.split('/').next()?.bytes().all(|byte| byte.is_ascii_digit());
        return (!is_port).then_some((host, path));
    }
    if let Some(rest) = written.strip_prefix("git@") {
        return rest.split_once(':');
    }
    if let Some((shorthand, path)) = written.split_once(':') {
        let forge = FORGES.iter().find(|forge| forge.shorthand == Some(shorthand))?;
        return Some((forge.host, path));
    }
    let (first, rest) = written.split_once('/')?;
    if first.contains('.') {
        return Some((first, rest));
    }
    (!rest.contains('/')).then_some((FORGES[0].host, written))
}

/// How many of a path's parts name the repository.
fn repository_length(forge: Option<&Forge>, parts: &[&str]) -> Option<usize> {
    if let Some(forge) = forge {
        if parts.len() < 2 || NO_OWNERS.contains(&parts[0]) {
            return None;
        }
        if !forge.has_subgroups {
            return Some(2);
        }
    }
    let dash = parts.iter().position(|part| *part == "-");
    let page = (2..parts.len()).find(|&index| PAGES.contains(&parts[index]));
    Some(dash.or(page).unwrap_or(parts.len()))
}

fn folder(page: &[&str]) -> Option<String> {
    match page {
        ["-", rest @ ..] => folder(rest),
        ["src", "branch" | "tag", _, path @ ..] | ["tree" | "src", _, path @ ..] => {
            inside_path(&path.join("/"))
        }
        _ => None,
    }
}

fn is_label(label: &str) -> bool {
    label.starts_with(|c: char| c.is_ascii_alphanumeric())
        && label.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
}

fn is_plain_part(part: &str) -> bool {
    !part.starts_with('-')
        && !part.chars().all(|c| c == '.')
        && part.chars().all(|c| c.is_ascii_alphanumeric() || "-_.~".contains(c))
}
