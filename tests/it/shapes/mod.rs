//! The main scenarios, in each shape that a real repository can have.

mod foreign;
mod scenarios;
mod shape;

/// A test for each scenario in each shape, named as in `shapes::sparse::vendor`.
macro_rules! in_every_shape {
    ($($module:ident: $shape:ident,)+) => {
        $(mod $module {
            in_every_shape!($shape => entries, privacy, retro, recheck, vendor, merge, abort, session_start);
        })+
    };
    ($shape:ident => $($scenario:ident),+) => {
        $(#[test]
        fn $scenario() {
            let shape = super::shape::Shape::$shape;
            if shape.is_possible() {
                super::scenarios::$scenario(shape);
            }
        })+
    };
}

in_every_shape! {
    plain: Plain,
    linked_work_tree: LinkedWorkTree,
    sparse: Sparse,
    shallow: Shallow,
    reftable: Reftable,
    hostile: Hostile,
    two_projects: TwoProjects,
    hook_calls_upkin: HookCallsUpkin,
}
