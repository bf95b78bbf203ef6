//! Tests of the tracker through its public interface: calls go in, and no GPU is needed.

mod contents;
mod doubts;
mod executor;
mod ledger;
mod program;
mod scheduling;
mod shaders;
