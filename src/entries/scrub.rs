//! Takes out of a text what only means something inside this project.

use std::path::Path;
use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::masked::Masked;
use crate::base::read::inside_path;
use crate::base::text::{join, pattern};
use crate::project::Project;

/// Stands where something was taken out, until the words around it are tidied.
const GAP: &str = "\u{0}";

pub(crate) struct Scrubber<'a> {
    project: &'a Project,
    /// Issue ids such as `shop-4k2`, which start with the project's name.
    own_ids: Option<Regex>,
}

impl<'a> Scrubber<'a> {
    pub(crate) fn new(project: &'a Project) -> Self {
        let manifests = project.manifests("");
        let names = manifests.names().map(ToString::to_string).chain([project.folder_name()]);
        let unscoped = names.map(|name| regex::escape(name.rsplit('/').next().unwrap_or_default()));
        let names = join(unscoped, "|");
        let own_id = format!(r"`?\b(?:{names})-(?:[a-z]{{0,3}}\d[a-z0-9]{{0,3}}|[a-z]{{3}})\b`?");
        Self { project, own_ids: Regex::new(&own_id).ok() }
    }

    /// Without dates, sprint numbers, commit and issue ids, and local paths. URLs stay whole, and
    /// code loses only the paths of this machine.
    pub(crate) fn scrub(&self, text: &str) -> String {
        let mut masked = self.mask(text);
        masked.prose = self.without_paths(&without_references(&masked.prose));
        if let Some(ids) = &self.own_ids {
            masked.prose = ids.replace_all(&masked.prose, GAP).into_owned();
        }
        masked.prose = tidy(&masked.prose);
        masked.restore()
    }

    /// Without local paths. Its numbers stay, since they may be all that tells it from another.
    pub(crate) fn scrub_title(&self, title: &str) -> String {
        let mut masked = self.mask(title);
        masked.prose = self.without_paths(&masked.prose);
        masked.restore()
    }

    fn mask(&self, text: &str) -> Masked {
        let mut masked = Masked::except(text, |code| self.only_names_a_local_file(code));
        for code in &mut masked.code {
            code.text = self.without_machine_paths(&code.text);
        }
        masked
    }

    /// Such a span points to a place, and shows no code.
    fn only_names_a_local_file(&self, code: &str) -> bool {
        static PLACE: LazyLock<Regex> =
            LazyLock::new(|| pattern(r"^`(?<path>[\w.@-]*(?:/[\w.@-]+)+)(?::\d+)*`$"));
        PLACE.captures(code).is_some_and(|place| {
            self.is_on_this_machine(&place["path"]) || self.is_in_project(&place["path"])
        })
    }

    fn without_machine_paths(&self, code: &str) -> String {
        static PATH: LazyLock<Regex> = LazyLock::new(|| {
            pattern(r"https?://\S+|\b[A-Z]:(?:[\\/]+[\w.@+-]+){2,}|[\w~.@-]*(?:/[\w.@+-]+)+")
        });
        let replaced = PATH.replace_all(code, |found: &Captures| {
            let path = &found[0];
            if !self.is_on_this_machine(path) {
                return path.to_owned();
            }
            // In a stack trace, the part inside the package tells of the mechanism.
            path.find("node_modules").map_or("FILE", |start| &path[start..]).to_owned()
        });
        replaced.into_owned()
    }

    fn without_paths(&self, text: &str) -> String {
        static PATH: LazyLock<Regex> = LazyLock::new(|| {
            pattern(
                r"(?<url>https?://\S+)|(?<tick>`?)(?<path>[\w~.@-]*(?:[/\\][\w.@-]+)+|[A-Z]:(?:\\[\w.-]+)+)(?::\d+)*(?<close>`?)",
            )
        });

        let text = PATH.replace_all(text, |found: &Captures| {
            match found.name("path").map(|path| path.as_str()) {
                Some(path) if self.is_local(path.trim_end_matches('.')) => {
                    let stop = &path[path.trim_end_matches('.').len()..];
                    let (open, close) = (&found["tick"], &found["close"]);
                    if open == close {
                        format!("a local file{stop}")
                    } else {
                        format!("{open}FILE{stop}{close}")
                    }
                }
                _ => found[0].to_owned(),
            }
        });
        text.into_owned()
    }

    /// A path that is not here is more likely the package's own, and tells of the mechanism.
    fn is_local(&self, path: &str) -> bool {
        let is_relative = path.starts_with("./") || path.starts_with("../");
        is_relative || self.is_on_this_machine(path) || self.is_in_project(path)
    }

    fn is_on_this_machine(&self, path: &str) -> bool {
        let home = std::env::home_dir().filter(|home| home.parent().is_some());
        ["/home/", "/Users/", "/root/"].iter().any(|lead| path.starts_with(lead))
            || matches!(path.get(1..3), Some(":\\" | ":/"))
            || Path::new(path).starts_with(&self.project.root)
            || home.is_some_and(|home| Path::new(path).starts_with(home))
    }

    fn is_in_project(&self, path: &str) -> bool {
        !path.starts_with("node_modules/")
            && inside_path(path).is_some_and(|path| self.project.root.join(path).exists())
    }
}

/// Leaves a gap for each date, sprint number, and commit or issue id.
fn without_references(text: &str) -> String {
    static URL_OR_ID: LazyLock<Regex> = LazyLock::new(|| {
        pattern(concat!(
            r"(?<url>https?://\S+)|(?:\b(?:on|in|since|at|from|see|as) )?(?:",
            r"\b\d{4}-\d\d-\d\d\b|\b[Ss]print \d+\b|(?:\b(?:issue|PR) )?\B#\d+\b|\b(?:bd|beads?)(?: issue)? `?\w+(?:-\w+)*-\w*\d\w*`?",
            r"|\bbd-\w+\b|(?:\bcommit )?`?\b(?<hex>[0-9a-f]{7,40})\b`?)",
        ))
    });
    let text = URL_OR_ID.replace_all(text, |found: &Captures| {
        // A long number, or a word such as "defaced", is no commit.
        let is_word = found.name("hex").is_some_and(|hex| {
            !hex.as_str().contains(|c: char| c.is_ascii_digit())
                || !hex.as_str().contains(|c: char| c.is_ascii_alphabetic())
        });
        if is_word || found.name("url").is_some() { found[0].to_owned() } else { GAP.to_owned() }
    });
    text.into_owned()
}

fn tidy(text: &str) -> String {
    static EMPTIED: LazyLock<Regex> = LazyLock::new(|| {
        pattern(r" ?\([ ,;]*\x00[\x00 ,;]*\)|\x00[ ,;]*\x00|(?<open>\()\x00[ ,;]*|,? ?\x00")
    });
    EMPTIED.replace_all(text, "$open").trim_start_matches([',', ':', ' ']).trim_end().to_owned()
}
