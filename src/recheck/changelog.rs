//! What an installed package's changelog says between two versions.

use std::path::PathBuf;

use super::Moved;
use crate::base::read::{inside_path, read_text};
use crate::evidence::{Line, Ranked, is_changelog, rank};
use crate::project::Project;
use crate::spec::MAX_TRACKING_FILE_BYTES;

/// `None` if the package has no changelog on this machine.
pub(crate) fn evidence<'a>(project: &Project, moved: &Moved<'a>) -> Option<Ranked<'a>> {
    let newest = moved.to.0.iter().max_by_key(|version| order(version))?;
    // Of several copies, the oldest that went is the one that may have been fixed.
    let went = moved.from.0.difference(&moved.to.0).filter_map(|version| order(version)).min();
    let after = went.or_else(|| moved.from.0.iter().filter_map(|version| order(version)).max())?;
    let (name, text) =
        installed(project, &moved.package, newest).into_iter().find_map(|folder| {
            let mut names = std::fs::read_dir(&folder)
                .ok()?
                .flatten()
                .filter(|child| child.file_type().is_ok_and(|kind| kind.is_file()))
                .filter_map(|child| child.file_name().into_string().ok());
            let name = names.find(|name| is_changelog(name))?;
            Some((name.clone(), read_text(&folder.join(name), MAX_TRACKING_FILE_BYTES).ok()??.0))
        })?;
    let mut in_range = false;
    let lines = Line::changelog(&name, &text, |line| {
        if let Some(version) = announced(line) {
            in_range = version > after && Some(version) <= order(newest);
        }
        in_range
    });
    Some(rank(moved.record, &lines))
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

/// Sorts like semantic versions, and copes with those that are not.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Order {
    numbers: [u64; 4],
    is_final: bool,
    /// The letters and the number of each part, as in `beta.2` or `rc1`.
    pre_release: Vec<(String, u64)>,
}

fn order(version: &str) -> Option<Order> {
    let version = version.trim_start_matches('v');
    let (numbers, rest) = version
        .split_at(version.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(version.len()));
    let mut parts = numbers.split('.').map_while(|part| part.parse().ok()).peekable();
    parts.peek()?;
    let is_final = !rest.starts_with(['-', 'a', 'b', 'r']);
    let pre_release =
        rest.split(['-', '.']).filter(|part| !is_final && !part.is_empty()).map(|part| {
            let letters = part.trim_end_matches(|c: char| c.is_ascii_digit());
            (letters.to_owned(), part[letters.len()..].parse().unwrap_or(0))
        });
    Some(Order {
        numbers: std::array::from_fn(|_| parts.next().unwrap_or(0)),
        is_final,
        pre_release: pre_release.collect(),
    })
}

/// The version that a heading starts: `## [1.2.0] - date`, `# pkg@1.2.0`, or `1.2.0 / date` with an underline.
fn announced(line: &str) -> Option<Order> {
    if line.starts_with('#') && line.to_lowercase().contains("unreleased") {
        return Some(Order { numbers: [u64::MAX; 4], is_final: true, pre_release: Vec::new() });
    }
    let words =
        line.split([' ', '[', ']', '(', ')', '@', '*', ':', ',']).filter(|word| !word.is_empty());
    let is_heading = line.starts_with('#') || line.starts_with("Version ");
    let reach = if is_heading {
        4
    } else {
        usize::from(!line.starts_with([' ', '\t', '-']) && !line.starts_with("* "))
    };
    words.take(reach).filter(|word| word.trim_end_matches('.').contains('.')).find_map(order)
}
