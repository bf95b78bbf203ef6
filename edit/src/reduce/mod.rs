//! Makes a failing trace small: first by dependency closure, then by delta debugging. Each
//! candidate gets fresh expected contents, so the result matches on a correct driver.

mod arguments;
mod goal;
mod removal;
mod search;

pub use search::{FailedTrials, Reduced, reduce};
