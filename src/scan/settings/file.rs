//! A file of settings, and what its readers may ask of the project around it.

use super::scope::{Judgement, Scope};
use super::selector::is_name;
use crate::package::PackageName;
use crate::project::Project;
use crate::scan::Finding;
use crate::scan::support::Support;
use crate::spec::{Ecosystem, FindingKind, MAX_LOCK_FILE_BYTES};

pub(super) struct File<'a> {
    project: &'a Project,
    pub(super) support: &'a Support,
    pub(super) path: &'a str,
    pub(super) text: &'a str,
    pub(super) lines: Vec<&'a str>,
}

impl<'a> File<'a> {
    pub(super) fn new(
        project: &'a Project,
        support: &'a Support,
        path: &'a str,
        text: &'a str,
    ) -> Self {
        Self { project, support, path, text, lines: text.lines().collect() }
    }

    pub(super) fn name(&self) -> &'a str {
        self.path.rsplit('/').next().unwrap_or(self.path)
    }

    /// Its folder and those above it, each with its last slash, and `""` for the root.
    pub(super) fn folders(&self) -> impl Iterator<Item = &'a str> {
        let path = self.path;
        path.rmatch_indices('/').map(move |(slash, _)| &path[..=slash]).chain([""])
    }

    /// The folder that its settings apply to.
    pub(super) fn folder(&self) -> &'a str {
        self.folders().find(|folder| !folder.ends_with(".cargo/")).unwrap_or_default()
    }

    pub(super) fn scope(&self, ecosystem: Ecosystem) -> Scope<'a> {
        Scope::new(self.support, ecosystem, self.folder())
    }

    /// `None` also for a file that cannot be read, so no verdict may rest on `None`.
    pub(super) fn other(&self, folder: &str, name: &str) -> Option<String> {
        self.project.read(&format!("{folder}{name}"), MAX_LOCK_FILE_BYTES).ok()?
    }

    /// The comment at the end of a line, and those right above it.
    pub(super) fn comment_at(&self, line: usize) -> String {
        let Some((own, above)) = self.lines.get(..line).and_then(<[_]>::split_last) else {
            return String::new();
        };
        let trailing = own.split_once(" #").or(own.split_once(" //"));
        let mut comments = vec![trailing.map_or("", |(_, comment)| comment)];
        let is_comment = |line: &&str| line.starts_with('#') || line.starts_with("//");
        comments.extend(above.iter().rev().map(|line| line.trim()).take_while(is_comment));
        comments.reverse();
        comments.join(" ")
    }

    pub(super) fn finding(&self, kind: FindingKind, line: usize, text: &str) -> Finding {
        Finding::new(kind, self.path, line, text)
    }
}

impl Finding {
    /// A pattern names no package.
    pub(super) fn about(mut self, ecosystem: Option<Ecosystem>, name: &str) -> Self {
        if is_name(name) {
            self.package = Some(PackageName::new(name));
            self.ecosystem = ecosystem;
        }
        self
    }

    pub(super) fn judged(mut self, (verdict, why): Judgement) -> Self {
        self.judge(verdict, why);
        self
    }
}
