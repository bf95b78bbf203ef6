//! Decides which bytes differ, by the rules in docs/comparison.md.

mod drawn;
mod elements;
mod parts;
mod rules;

pub use drawn::drawn_tolerance;
pub use elements::{Elements, ImageGeometry, is_within, push, scan};
pub use rules::{Mismatch, Rules, Strictness, is_same_driver};
