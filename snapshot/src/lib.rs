//! Copies resource contents off a device and back on, and asks a device what it supports. The
//! layer and replay share this one implementation, so both see contents the same way.
//!
//! None of the five clear, fill and update commands is used here: a driver that gets one wrong
//! must not also spoil the evidence.
//!
//! This crate is internal to vkrepro.

mod compat;
mod copier;
mod discard;
mod entry_points;
mod error;
mod items;
mod layouts;
mod multisample;
mod opaque;
mod owned;
mod profile;
mod queries;
mod runner;
mod staging;
pub mod usage;

#[doc(hidden)]
pub use compat::root::*;
pub use copier::{Copier, layout_after_write};
pub use entry_points::{EntryPoints, Function};
pub use error::{Error, Result};
pub use items::{Item, Queue, SubresourceItem};
pub use multisample::sample_reader;
pub use opaque::{BindingForm, OpaqueSizes};
pub use owned::Owned;
pub use profile::{device_info, device_info_by, profile};
