//! Follows a program's calls: its objects, the order in which its work can run, and what each
//! command reads and writes. Nothing here touches a GPU.
//!
//! This crate is internal to vkrepro.
#![forbid(unsafe_code)]

mod compat;
pub mod contents;
mod entry;
pub mod execute;
mod intervals;
pub mod ledger;
pub mod state;
mod tracker;

pub use entry::*;
pub use tracker::{Outcome, Tracker};
