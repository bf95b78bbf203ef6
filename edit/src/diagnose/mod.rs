//! Experiments that change what a correct program cannot depend on, and see whether its results change too.

mod bounds;
mod lab;
mod lead;
mod races;
mod survey;
mod undefined;
mod widened;

pub use bounds::survives_robustly;
pub use lab::Lab;
pub use lead::{Cause, Lead, Observation};
