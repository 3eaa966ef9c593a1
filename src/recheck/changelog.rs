//! What an installed package's changelog says between two versions.

use std::path::PathBuf;

use super::movement::Moved;
use crate::base::read::{inside_path, read_text};
use crate::evidence::changelog::{between, is_changelog, sections};
use crate::evidence::{Assessment, Change, Question, assess};
use crate::package::Version;
use crate::project::Project;
use crate::spec::MAX_TRACKING_FILE_BYTES;

/// `None` if the package has no changelog on this machine.
pub(crate) fn evidence<'a>(project: &Project, moved: &Moved<'a>) -> Option<Assessment> {
    let ecosystem = moved.ecosystem?;
    let order = |version: &Version| version.precedence(ecosystem);
    let newest = moved.to.iter().max_by_key(|version| order(version))?;
    // Of several copies, the oldest that went is the one that may have been fixed.
    let went = moved.from.iter().filter(|version| !moved.to.contains(version));
    let after = went.filter_map(order).min().or(moved.from.iter().filter_map(order).max())?;
    let (name, text) =
        installed(project, &moved.package, newest.as_str()).into_iter().find_map(|folder| {
            let mut names = std::fs::read_dir(&folder)
                .ok()?
                .flatten()
                .filter(|child| child.file_type().is_ok_and(|kind| kind.is_file()))
                .filter_map(|child| child.file_name().into_string().ok());
            let name = names.find(|name| is_changelog(name))?;
            Some((name.clone(), read_text(&folder.join(name), MAX_TRACKING_FILE_BYTES).ok()??.0))
        })?;
    let sections = sections(&text);
    let after = moved.from.iter().find(|version| order(version).as_ref() == Some(&after))?;
    let notes = Change::of_sections(&name, between(&sections, ecosystem, after, newest)?);
    Some(assess(&Question::of(moved.record), &notes.iter().collect::<Vec<_>>()))
}

/// Where npm, cargo, go and a virtual environment unpack a package.
fn installed(project: &Project, package: &str, version: &str) -> Vec<PathBuf> {
    let Some((package, version)) = inside_path(package).zip(inside_path(version)) else {
        return Vec::new();
    };
    let cache = |variable: &str, default: &str| {
        std::env::var_os(variable)
            .map(PathBuf::from)
            .or_else(|| Some(std::env::home_dir()?.join(default)))
    };
    let children = |folder: Option<PathBuf>| {
        folder.into_iter().flat_map(std::fs::read_dir).flatten().flatten().map(|child| child.path())
    };
    let mut folders: Vec<PathBuf> =
        project.resolve(&format!("node_modules/{package}")).into_iter().collect();
    folders.extend(
        children(cache("CARGO_HOME", ".cargo").map(|home| home.join("registry/src")))
            .map(|index| index.join(format!("{package}-{version}"))),
    );
    folders.extend(
        cache("GOMODCACHE", "go/pkg/mod")
            .map(|modules| modules.join(format!("{package}@{version}"))),
    );
    let module = package.replace('-', "_");
    let sites =
        children(project.resolve(".venv/lib").ok()).map(|python| python.join("site-packages"));
    folders.extend(
        sites.flat_map(|site| {
            [site.join(&module), site.join(format!("{module}-{version}.dist-info"))]
        }),
    );
    folders
}
