//! Reading, linting and editing, by example and by property.

mod editing;
mod hand_typed;
mod linting;
mod properties;
mod reading;
mod support;
