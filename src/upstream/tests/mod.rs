//! On real repositories, which stand in for a forge.

mod fetching;
mod names;
mod placing;
mod world;
