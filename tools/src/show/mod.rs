//! Verdicts and calls as people and other programs read them.

pub mod calls;
pub mod junit;
pub mod picture;
pub mod pool;
pub mod progress;
pub mod report;
pub mod text;
