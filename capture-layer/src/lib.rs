//! The layer `VK_LAYER_VKREPRO_capture`. The build of `vkrepro` links it into a shared library
//! whose one export is [`negotiate`].
//!
//! It installs no signal handler, never unwinds into the program, and when anything goes wrong it
//! stops capturing and lets the program run on.
//!
//! This crate is internal to vkrepro.

mod adjust;
mod dispatch;
mod gpu;
mod guard;
mod intercept;
mod invocation;
mod loader;
mod memory;
mod message;
mod next;
mod os;
mod record;
pub mod rendezvous;
mod session;
pub mod settings;
mod threads;
mod trigger;
mod watcher;

pub use loader::negotiate;

pub const NAME: &str = "VK_LAYER_VKREPRO_capture";
