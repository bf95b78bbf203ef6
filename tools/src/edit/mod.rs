//! Makes new traces from old ones.

pub mod bisect;
mod commands;
mod emit;
pub mod extract;
pub mod oracle;
pub mod reduce;
pub mod rewriter;
pub mod script;
mod slice;
pub mod store;
pub mod trim;
