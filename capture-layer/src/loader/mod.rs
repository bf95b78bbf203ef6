//! The layer's side of the loader interface: negotiation, the chain, and function lookup.

mod create;
mod functions;
mod questions;

pub use functions::negotiate;
