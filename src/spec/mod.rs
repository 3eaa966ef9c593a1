//! Every fact about upkin's formats, rules and workflows, stated once, as data.
//!
//! The parser, the linter, the command line, the skills, `hooks.json` and the reference docs all
//! read from here. This module depends on nothing else in the crate.

/// Declares an enum together with one row of facts for each variant.
///
/// A variant dereferences to its row, so `Section::Bug.heading` reads like a table look-up, and a
/// variant without a row cannot exist.
macro_rules! table {
    ($(#[$doc:meta])* $name:ident: $row:ty { $($variant:ident => $value:expr,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name { $($variant,)+ }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant,)+];

            pub fn all() -> impl Iterator<Item = Self> + Clone {
                Self::ALL.iter().copied()
            }
        }

        impl std::ops::Deref for $name {
            type Target = $row;

            fn deref(&self) -> &'static $row {
                match self { $(Self::$variant => const { &$value },)+ }
            }
        }
    };
}

/// Joins literal text and references to other parts of the spec into [`Prose`].
macro_rules! prose {
    ($($part:expr),+ $(,)?) => {
        $crate::spec::Prose(vec![$($crate::spec::Part::from($part)),+])
    };
}

mod ecosystems;
mod field;
mod files;
mod fork;
mod hooks;
mod limits;
mod memory;
mod rules;
mod skills;
mod tracker;
mod workflow;

pub use ecosystems::*;
pub use field::*;
pub use files::*;
pub use fork::*;
pub use hooks::*;
pub use limits::*;
pub use memory::*;
pub use rules::*;
pub use skills::skills;
pub use tracker::*;
pub use workflow::*;

pub const NAME: &str = env!("CARGO_PKG_NAME");
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
pub const DESCRIPTION: &str = env!("CARGO_PKG_DESCRIPTION");
pub const LICENSE: &str = env!("CARGO_PKG_LICENSE");
/// The plugin whose prose skills keep the same files.
pub const PREDECESSOR: &str = "vp-beads";
/// For `merge-tree --write-tree`, which `vendor pull` and `merge` need.
pub const MIN_GIT: [u32; 2] = [2, 38];
/// Fixes the date, as `YYYY-MM-DD`.
pub const TODAY_VARIABLE: &str = "UPKIN_TODAY";
/// Set to 1, it prints each git call, its time and its exit code.
pub const LOG_VARIABLE: &str = "UPKIN_LOG";
pub const AUTHOR: &str = "The upkin contributors";
