//! Writes a trace as a C program that needs only the Vulkan headers and loader.

mod calls;
mod checks;
mod device;
mod expectation;
mod expr;
#[cfg(test)]
mod fixtures;
mod listing;
mod memory;
mod program;
mod restores;
mod sketch;
mod syntax;

pub use program::{CProgram, c_program};
