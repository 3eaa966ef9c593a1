//! JSON, JSON5, YAML and TOML in one shape that remembers the line of each value.

mod json;
mod node;
mod toml;
mod yaml;

pub(crate) use json::read_json;
pub(crate) use node::Node;
pub(crate) use toml::read_toml;
pub(crate) use yaml::read_yaml;
