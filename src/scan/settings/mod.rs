//! Workarounds that are settings: patches, overrides, pins and ignore lists.

mod dispatch;

pub(super) use dispatch::{findings, is_settings_file};
