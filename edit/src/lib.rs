//! Makes new traces from old ones: trim, extract, bisect and reduce. It also writes a trace as a C
//! program. Nothing here touches a GPU or a terminal; what needs one asks an [`Oracle`], or tells a
//! [`Progress`].
//!
//! This crate is internal to vkrepro.
#![forbid(unsafe_code)]

mod bench;
pub mod bisect;
pub mod diagnose;
pub mod export;
mod extract;
#[cfg(test)]
mod fixture;
pub mod inside;
mod later_checks;
mod oracle;
mod probe;
mod progress;
mod reduce;
mod rewriter;
mod script;
mod store;
mod trace_file;
pub mod trim;
mod unwritten;
mod wrong;

pub use bench::Bench;
pub use extract::extract;
pub use oracle::{Crash, Failure, Oracle, Replayed, Side};
pub use progress::{Progress, Step};
pub use reduce::{FailedTrials, Reduced, Wish, reduce};
pub use rewriter::{Rewriter, with_blank_checkpoints};
pub use script::Focus;
pub use trace_file::TraceFile;
