//! What a changed file is, going by its path.

use super::changelog::is_changelog;
use crate::base::text::is_listed;
use crate::spec::manager_of;

/// Where a project keeps one file for each change that is yet to be released.
const FRAGMENT_FOLDERS: &str = ".changeset .changes changelog changelog.d changelogs changes news news.d newsfragments releasenotes";
const TEST_FOLDERS: &str =
    "test tests testing spec specs __tests__ testdata testsuite fixtures e2e";
const DOC_FOLDERS: &str = "doc docs documentation example examples demo website";
const BUILT_FOLDERS: &str = "dist node_modules vendor .yarn __snapshots__";
const CI_FOLDERS: &str = ".github .circleci";
const PROSE: &str = "md mdx markdown rst txt adoc";
const NOT_TEXT: &str = "png jpg jpeg gif webp ico svg pdf woff woff2 ttf otf eot mp3 mp4 webm zip gz \
    tgz xz bz2 whl jar bin exe dll so dylib wasm map snap lock po mo ipynb";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FileKind {
    Code,
    Test,
    Docs,
    Changelog,
    /// A release note in a file of its own.
    Fragment,
    /// Lock files, bundles, images and the settings of CI.
    Noise,
}

/// Whether a file's diff can say anything about what a change does.
pub(crate) fn is_telling(path: &str) -> bool {
    FileKind::of(path) != FileKind::Noise
}

impl FileKind {
    pub(super) fn of(path: &str) -> Self {
        let is_lock_file = manager_of(path.rsplit('/').next().unwrap_or(path)).is_some();
        let path = path.to_lowercase();
        let (folders, name) = path.rsplit_once('/').unwrap_or(("", &path));
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
        let is_under = |list: &str| folders.split('/').any(|folder| is_listed(list, folder));
        let is_prose = extension.is_empty() || is_listed(PROSE, extension);
        let is_numbered = name.starts_with(|c: char| c.is_ascii_digit());
        let is_built = is_lock_file || stem.ends_with(".min") || is_under(BUILT_FOLDERS);

        if is_built || is_listed(NOT_TEXT, extension) || is_under(CI_FOLDERS) {
            Self::Noise
        } else if is_changelog(name) {
            Self::Changelog
        } else if is_under(FRAGMENT_FOLDERS) && (is_prose || is_numbered || extension == "yaml") {
            Self::Fragment
        } else if is_under(TEST_FOLDERS) || is_named_test(stem) {
            Self::Test
        } else if is_under(DOC_FOLDERS) || is_listed(PROSE, extension) && !is_build_file(stem) {
            Self::Docs
        } else {
            Self::Code
        }
    }
}

fn is_named_test(stem: &str) -> bool {
    stem.split(['.', '_', '-']).any(|part| is_listed("test tests", part))
        || stem.ends_with(".spec")
        || stem.ends_with("_spec")
}

/// These end in `.txt` too.
fn is_build_file(stem: &str) -> bool {
    is_listed("cmakelists requirements*", stem)
}
