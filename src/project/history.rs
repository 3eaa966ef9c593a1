//! What git knows about a project's files and remotes.

use std::path::PathBuf;

use anyhow::Result;

use super::Project;
use crate::base::encoding::decode;

impl Project {
    pub(crate) fn git(&self) -> super::git::Git {
        super::git::Git::new(&self.root)
    }

    pub(crate) fn git_folder(&self) -> Option<PathBuf> {
        let link = self.repository()?.top().join(".git");
        if link.is_dir() {
            return Some(link);
        }
        self.git().args(["rev-parse", "--absolute-git-dir"]).text().ok().map(PathBuf::from)
    }

    /// A file's text at a revision, if it is there.
    pub(crate) fn committed(&self, revision: &str, path: &str) -> Option<String> {
        text_of(self.objects([format!("{revision}:./{path}")]).ok()?.pop()??)
    }

    /// The content of each named object, or `None` where there is none, from one process.
    pub(crate) fn objects(
        &self,
        names: impl IntoIterator<Item = String>,
    ) -> Result<Vec<Option<Vec<u8>>>> {
        let request: String =
            names.into_iter().map(|name| name.replace('\n', "?") + "\n").collect();
        let reply =
            self.git().args(["cat-file", "--batch=%(objectsize)"]).input(request).bytes()?;
        let mut rest = &reply[..];
        let mut objects = Vec::new();
        while let Some(end) = memchr::memchr(b'\n', rest) {
            let size =
                str::from_utf8(&rest[..end]).ok().and_then(|header| header.parse::<usize>().ok());
            rest = &rest[end + 1..];
            objects.push(size.and_then(|size| rest.get(..size)).map(<[u8]>::to_vec));
            rest = size.map_or(rest, |size| rest.get(size + 1..).unwrap_or_default());
        }
        Ok(objects)
    }

    /// Each remote's name and URL, as configured.
    pub(crate) fn remotes(&self) -> Vec<(String, String)> {
        let settings = self
            .git()
            .args(["config", "-z", "--get-regexp", r"^remote\..*\.url$"])
            .records()
            .unwrap_or_default();
        let remote = |setting: &String| {
            let (key, url) = setting.split_once('\n')?;
            Some((key.strip_prefix("remote.")?.strip_suffix(".url")?.to_owned(), url.to_owned()))
        };
        settings.iter().filter_map(remote).collect()
    }

    pub(crate) fn has_commits(&self) -> bool {
        self.git().args(["rev-parse", "--verify", "HEAD"]).text().is_ok()
    }

    pub(crate) fn is_shallow(&self) -> bool {
        match self.git_folder() {
            Some(folder) if !folder.join("commondir").exists() => folder.join("shallow").exists(),
            _ => self
                .git()
                .args(["rev-parse", "--is-shallow-repository"])
                .text()
                .is_ok_and(|answer| answer == "true"),
        }
    }
}

pub(crate) fn text_of(bytes: Vec<u8>) -> Option<String> {
    decode(bytes).ok().map(|(text, _)| text)
}

/// `host/owner/repo`, the same for a repository's SSH and HTTPS addresses.
pub(crate) fn repository_key(url: &str) -> String {
    let url = url.trim().trim_end_matches('/').to_lowercase();
    let url = url.strip_suffix(".git").unwrap_or(&url);
    let (authority, path) = match url.split_once("://") {
        Some((_, rest)) => rest.split_once('/').unwrap_or((rest, "")),
        None => url.split_once(':').unwrap_or(("", url)),
    };
    let host =
        authority.rsplit('@').next().and_then(|host| host.split(':').next()).unwrap_or_default();
    format!("{}/{}", host.trim_start_matches("www."), path.trim_start_matches('/'))
}
