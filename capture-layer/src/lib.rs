//! The layer `VK_LAYER_VKREPRO_capture`. The build of `vkrepro` links it into a shared library
//! whose one export is [`negotiate`].
//!
//! It installs no signal handler, never unwinds into the program, and when anything goes wrong it
//! stops capturing and lets the program run on.
//!
//! This crate is internal to vkrepro. Its Rust API may change in any release.

mod adjust;
mod gpu;
mod intercept;
mod loader;
mod memory;
mod os;
mod record;
pub mod rendezvous;
mod session;
pub mod settings;
mod trigger;

pub use loader::negotiate;

pub const NAME: &str = "VK_LAYER_VKREPRO_capture";

/// Tells the user something. Unlike `eprintln!`, it survives a closed standard error.
fn say(message: impl std::fmt::Display) {
    use std::io::Write;
    std::io::stderr().write_all(format!("vkrepro: {message}\n").as_bytes()).ok();
}
