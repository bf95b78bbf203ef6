//! Makes a failing trace small: first by dependency closure, then by delta debugging. Each
//! candidate gets fresh expected contents, so the result matches on a correct driver.

mod arguments;
mod data;
mod drawn;
mod goal;
mod removal;
mod search;
mod trials;

pub use search::{Wish, reduce};
pub use trials::{FailedTrials, Reduced};
