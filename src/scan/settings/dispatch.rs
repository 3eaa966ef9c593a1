//! No kind of setting is read yet.

use crate::project::Project;
use crate::scan::finding::Finding;
use crate::scan::support::Support;

pub(in crate::scan) fn is_settings_file(_: &str) -> bool {
    false
}

pub(in crate::scan) fn findings(_: &Project, _: &Support, _: &str, _: &str) -> Vec<Finding> {
    Vec::new()
}
