//! Says whether contents differ and who is at fault: comparison, the reference model, blame and
//! valid usage. Nothing here touches a GPU.
//!
//! This crate is internal to vkrepro.
#![forbid(unsafe_code)]

pub mod compare;
mod compat;
pub mod coverage;
pub mod findings;
#[cfg(test)]
mod fixture;
mod judge;
pub mod lineage;
pub mod model;
pub mod usage;

pub use judge::{Checkpoint, Judge, Unequal, Witness};
