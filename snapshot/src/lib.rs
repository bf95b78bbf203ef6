//! Copies resource contents off a device and back on, and asks a device what it supports. The
//! layer and replay share this one implementation, so both see contents the same way.
//!
//! None of the five clear, fill and update commands is used here: a driver that gets one wrong
//! must not also spoil the evidence.
//!
//! This crate is internal to vkrepro. Its Rust API may change in any release.

mod copier;
mod entry_points;
mod layouts;
mod multisample;
mod owned;
mod profile;
mod queries;
mod staging;
pub mod usage;

pub use copier::{Copier, Item, PlaneItem, Queue, layout_after_write};
pub use entry_points::{EntryPoints, Function};
pub use multisample::sample_reader;
pub use owned::Owned;
pub use profile::{device_info, profile};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the driver returned {0:?}")]
    Driver(#[from] ash::vk::Result),
    #[error("{0}")]
    Impossible(&'static str),
}

pub type Result<T> = std::result::Result<T, Error>;
