//! Puts the plugin in the user's data folder, as a marketplace of one, and registers it with `claude`.

mod bundle;
mod claude;
mod doctor;
mod folder;
mod installation;
mod removal;

pub(crate) use bundle::PluginText;
pub(crate) use doctor::{Diagnosis, Verdict};
pub(crate) use folder::Folder;
pub(crate) use installation::{Installation, Installed};
pub(crate) use removal::{Removal, Removed};
