//! Decides which bytes differ, by the rules in docs/comparison.md.

mod allowance;
mod drawn;
mod elements;
mod levels;
mod measure;
mod numbers;
mod parts;
mod rules;
mod survey;

pub use allowance::Allowance;
pub use drawn::Picture;
#[allow(deprecated)]
pub use drawn::drawn_tolerance;
pub use elements::{Elements, ImageGeometry, is_within, push, scan};
pub use levels::Scale;
pub(crate) use numbers::reading;
pub use numbers::{Field, Limits, Reading, is_ordinary};
pub use parts::{is_picture, is_plain_result};
pub use rules::{Mismatch, Rules, Strictness, is_same_driver, is_very_same_driver};
