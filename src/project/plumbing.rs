//! Trees, commits and merges, worked out in git's object store without touching the work tree.

use std::path::PathBuf;

use anyhow::Result;

use super::Project;
use super::git::Git;
use crate::base::error::{fail, stop};
use crate::spec::{MIN_GIT, NAME};

/// A repository, addressed from its top folder.
pub(crate) struct Repository {
    pub(crate) top: Project,
    /// From the top to the project, with a final slash; usually empty.
    pub(crate) within: String,
}

/// A file's mode and object id.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Blob {
    pub(crate) mode: String,
    pub(crate) id: String,
}

/// One line of `git diff --raw`.
#[derive(Clone)]
pub(crate) struct Delta {
    pub(crate) path: Vec<u8>,
    /// For a rename, the path before it.
    pub(crate) from: Option<Vec<u8>>,
    pub(crate) old: Option<Blob>,
    pub(crate) new: Option<Blob>,
}

#[derive(Clone, Copy)]
pub(crate) enum Renames {
    Off,
    Exact,
    Similar,
}

pub(crate) struct Conflicted {
    pub(crate) path: Vec<u8>,
    /// Its index entries, as `update-index -z --index-info` takes them.
    pub(crate) stages: Vec<u8>,
}

pub(crate) struct TreeMerge {
    /// With conflict markers where there are conflicts.
    pub(crate) tree: String,
    pub(crate) conflicted: Vec<Conflicted>,
    /// Each conflict's type as git names it, and the paths in it.
    pub(crate) conflicts: Vec<(String, Vec<Vec<u8>>)>,
}

impl Project {
    pub(crate) fn old_repository(&self) -> Result<Repository> {
        let top = self.require_repository()?.top();
        let top = Self::at(top);
        let within =
            top.relative(&self.root.join("_")).unwrap_or_default().trim_end_matches('_').to_owned();
        Ok(Repository { top, within })
    }
}

impl Repository {
    pub(crate) fn git<const N: usize>(&self, args: [&str; N]) -> Git {
        self.top.git().args(args)
    }

    /// The object that a revision names, if it names one.
    pub(crate) fn resolve(&self, revision: &str) -> Option<String> {
        self.git(["rev-parse", "--quiet", "--verify", "--end-of-options", revision]).text().ok()
    }

    /// Where a user's work is put aside. It outlives a linked work tree.
    pub(crate) fn safe_keeping(&self) -> Result<PathBuf> {
        let common =
            self.git(["rev-parse", "--path-format=absolute", "--git-common-dir"]).text()?;
        Ok(PathBuf::from(common).join(NAME))
    }

    /// Whether this setting of git's is true.
    pub(crate) fn is_set(&self, setting: &str) -> bool {
        self.git(["config", "--type=bool", setting]).text().is_ok_and(|value| value == "true")
    }

    pub(crate) fn head(&self) -> Result<String> {
        self.resolve("HEAD^{commit}")
            .ok_or_else(|| fail("the repository has no commits", "make the first commit"))
    }

    /// Each named object's id and type, from one process.
    pub(crate) fn identify(
        &self,
        names: impl IntoIterator<Item = String>,
    ) -> Result<Vec<Option<(String, String)>>> {
        let request: String = names.into_iter().map(|name| name + "\n").collect();
        let reply = self
            .git(["cat-file", "--batch-check=%(objectname) %(objecttype)"])
            .input(request)
            .text()?;
        let found = |line: &str| {
            line.rsplit_once(' ')
                .filter(|(_, kind)| !["missing", "ambiguous"].contains(kind))
                .map(|(id, kind)| (id.to_owned(), kind.to_owned()))
        };
        Ok(reply.lines().map(found).collect())
    }

    /// Stops if a tracked file has changes, or git is in the middle of something.
    pub(crate) fn require_clean(&self, exempt: impl Fn(&str) -> bool) -> Result<()> {
        let folder = self.top.git_folder().unwrap_or_default();
        let busy = [
            ("MERGE_HEAD", "merge"),
            ("rebase-merge", "rebase"),
            ("rebase-apply", "rebase"),
            ("CHERRY_PICK_HEAD", "cherry-pick"),
            ("REVERT_HEAD", "revert"),
        ];
        if let Some((_, operation)) = busy.iter().find(|(marker, _)| folder.join(marker).exists()) {
            return Err(stop(
                format!("a {operation} is in progress"),
                format!("finish it, or run `git {operation} --abort`"),
            ));
        }
        let status = self
            .git([
                "status",
                "--porcelain",
                "-z",
                "--untracked-files=no",
                "--no-renames",
                "--ignore-submodules=dirty",
            ])
            .records()?;
        let dirty: Vec<&str> = status
            .iter()
            .filter_map(|line| line.get(3..))
            .filter(|path| !exempt(path))
            .take(10)
            .collect();
        if dirty.is_empty() {
            return Ok(());
        }
        Err(stop(
            format!("there are uncommitted changes in {}", dirty.join(", ")),
            "commit or stash them, and run the command again",
        ))
    }

    /// As of the clone, or the last `git remote set-head`.
    pub(crate) fn known_default_branch(&self, remote: &str) -> Option<String> {
        let tracking = format!("refs/remotes/{remote}/");
        Some(
            self.git(["symbolic-ref", "--quiet", &format!("{tracking}HEAD")])
                .text()
                .ok()?
                .strip_prefix(&tracking)?
                .to_owned(),
        )
    }

    /// From the remote's own word, which may take the network.
    pub(crate) fn default_branch(&self, remote: &str) -> Option<String> {
        let asked = || {
            let reply = self
                .git(["ls-remote", "--symref", "--end-of-options", remote, "HEAD"])
                .text()
                .ok()?;
            Some(
                reply
                    .lines()
                    .find_map(|line| line.strip_prefix("ref: refs/heads/"))?
                    .split('\t')
                    .next()?
                    .to_owned(),
            )
        };
        asked().or_else(|| self.known_default_branch(remote))
    }

    pub(crate) fn diff(&self, old: &str, new: &str, renames: Renames) -> Result<Vec<Delta>> {
        let detection: &[&str] = match renames {
            Renames::Off => &["--no-renames"],
            Renames::Exact => &["--find-renames=100%"],
            // The limit that git's own merge has.
            Renames::Similar => &["--find-renames", "-l7000"],
        };
        let raw = self
            .git(["diff-tree", "-r", "-z", "--raw", "--no-abbrev", "--ignore-submodules=none"])
            .args(detection)
            .args([old, new])
            .bytes()?;
        let mut fields = raw.split(|&byte| byte == 0);
        Ok(std::iter::from_fn(|| Delta::read(fields.next()?, &mut fields)).collect())
    }

    /// A diff as `git apply` takes it, whatever the user's settings.
    pub(crate) fn patch(&self, old: &str, new: &str) -> Git {
        self.git([
            "diff-tree",
            "-r",
            "-p",
            "--no-color",
            "--no-ext-diff",
            "--no-textconv",
            old,
            new,
        ])
    }

    /// The user's merge drivers apply.
    pub(crate) fn merge_trees(&self, ours: &str, theirs: &str) -> Result<TreeMerge> {
        let output = self
            .git([
                "-c",
                "merge.directoryRenames=conflict",
                "merge-tree",
                "--write-tree",
                "-z",
                "--messages",
                ours,
                theirs,
            ])
            .output()?;
        let mut fields = output.stdout.split(|&byte| byte == 0);
        let text = |field: &[u8]| String::from_utf8_lossy(field).into_owned();
        let Some(tree) = fields
            .next()
            .map(text)
            .filter(|tree| !tree.is_empty() && matches!(output.status.code(), Some(0 | 1)))
        else {
            return Err(fail(
                format!("git merge-tree failed: {}", text(&output.stderr).trim()),
                format!("this needs git {}.{} or later", MIN_GIT[0], MIN_GIT[1]),
            ));
        };
        let entries: Vec<&[u8]> = fields.by_ref().take_while(|entry| !entry.is_empty()).collect();
        let conflicted = entries
            .chunk_by(|one, next| listed_path(one) == listed_path(next))
            .map(|stages| Conflicted {
                path: listed_path(stages[0]).to_vec(),
                stages: stages.iter().flat_map(|stage| [stage, &b"\0"[..]].concat()).collect(),
            })
            .collect();
        let mut conflicts = Vec::new();
        while let Some(count) = fields.next().and_then(|count| text(count).parse().ok()) {
            let paths = fields.by_ref().take(count).map(<[u8]>::to_vec).collect();
            let (kind, _message) = (fields.next().map(text).unwrap_or_default(), fields.next());
            if let Some(kind) = kind.strip_prefix("CONFLICT") {
                conflicts.push((kind.trim_matches([' ', '(', ')']).to_owned(), paths));
            }
        }
        Ok(TreeMerge { tree, conflicted, conflicts })
    }

    /// A commit that only serves a calculation. It needs no identity and is never signed.
    pub(crate) fn scratch_commit(&self, tree: &str, parents: &[&str]) -> Result<String> {
        let identity = self.git([
            "-c",
            "user.name=upkin",
            "-c",
            "user.email=upkin@invalid",
            "commit-tree",
            "--no-gpg-sign",
            "-m",
            "scratch",
            tree,
        ]);
        identity.args(parents.iter().flat_map(|parent| ["-p", parent])).text()
    }

    /// `tree` with these files set or removed. Paths go through standard input, so they are literal.
    pub(crate) fn amend_tree<'a>(
        &self,
        tree: &str,
        files: impl IntoIterator<Item = (&'a [u8], Option<&'a Blob>)>,
    ) -> Result<String> {
        let absent = Blob { mode: "0".to_owned(), id: "0".repeat(tree.len()) };
        let mut files: Vec<_> = files.into_iter().collect();
        // Removals first, so that a file can take a folder's place.
        files.sort_by_key(|(_, blob)| blob.is_some());
        let line = |(path, blob): &(&[u8], Option<&Blob>)| {
            let Blob { mode, id } = blob.unwrap_or(&absent);
            [format!("{mode} {id}\t").as_bytes(), path, b"\0"].concat()
        };
        let scratch = tempfile::tempdir()?;
        let with_index = |git: Git| git.env("GIT_INDEX_FILE", scratch.path().join("index"));
        with_index(self.git(["read-tree", tree])).bytes()?;
        with_index(self.git(["update-index", "--add", "--replace", "-z", "--index-info"]))
            .input(files.iter().flat_map(line).collect::<Vec<u8>>())
            .bytes()?;
        with_index(self.git(["write-tree"])).text()
    }

    /// `root` with the folder at `path` replaced by `tree`. Only the trees along the path are read.
    pub(crate) fn graft(&self, root: &str, path: &str, tree: &str) -> Result<String> {
        let (name, rest) = path.split_once('/').unwrap_or((path, ""));
        let inner = if rest.is_empty() {
            tree.to_owned()
        } else {
            self.graft(
                &format!("{root}{}{name}", if root.contains(':') { "/" } else { ":" }),
                rest,
                tree,
            )?
        };
        let listing = self.git(["ls-tree", "-z", root]).bytes()?;
        let is_other =
            |line: &&[u8]| listed_path(line).strip_suffix(b"\0") != Some(name.as_bytes());
        let mut lines: Vec<u8> = listing
            .split_inclusive(|&byte| byte == 0)
            .filter(is_other)
            .flatten()
            .copied()
            .collect();
        lines.extend(format!("040000 tree {inner}\t{name}\0").bytes());
        self.git(["mktree", "-z", "--missing"]).input(lines).text()
    }
}

impl Delta {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Vec<u8>> {
        self.from.iter().chain([&self.path])
    }

    /// `header` is `:old_mode new_mode old_id new_id status`, and one or two paths follow it.
    pub(crate) fn read<'a>(
        header: &[u8],
        paths: &mut impl Iterator<Item = &'a [u8]>,
    ) -> Option<Self> {
        let mut words = str::from_utf8(header)
            .ok()?
            .trim_ascii_start()
            .strip_prefix(':')?
            .split_ascii_whitespace();
        let [old_mode, new_mode, old_id, new_id, status] =
            [words.next()?, words.next()?, words.next()?, words.next()?, words.next()?];
        let blob = |mode: &str, id: &str| {
            (mode != "000000").then(|| Blob { mode: mode.to_owned(), id: id.to_owned() })
        };
        let from = if status.starts_with('R') { Some(paths.next()?.to_vec()) } else { None };
        Some(Self {
            path: paths.next()?.to_vec(),
            from,
            old: blob(old_mode, old_id),
            new: blob(new_mode, new_id),
        })
    }
}

/// What follows the tab in a line of a tree or an index.
fn listed_path(line: &[u8]) -> &[u8] {
    line.splitn(2, |&byte| byte == b'\t').nth(1).unwrap_or_default()
}

/// A path for people to read. Bytes that are not UTF-8 are escaped, so that two paths never look alike.
pub(crate) fn shown(path: &[u8]) -> String {
    path.utf8_chunks().fold(String::with_capacity(path.len()), |mut text, chunk| {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().escape_ascii().map(char::from));
        text
    })
}

pub(crate) fn short(id: &str) -> &str {
    id.get(..7).unwrap_or(id)
}
