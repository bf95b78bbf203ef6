//! Feeds vkrepro's readers with damaged and hostile input. The property tests and the targets in
//! `tests/fuzz/` share it. An error is a fine answer to any input; a panic or a hang is a bug.

pub mod forge;
pub mod golden;
pub mod mutate;
pub mod random;
mod targets;

pub use targets::{SameIds, assemble, call, container, model};
