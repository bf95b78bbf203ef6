//! Vulkan as data: every recorded call, struct, enum, format and extension, each call's class, and
//! calls themselves as trees of values, as typed views and as bytes. Nothing here touches a GPU.
//!
//! This crate is internal to vkrepro.

#[cfg(not(target_endian = "little"))]
compile_error!("the API tables describe little-endian systems");

#[macro_use]
mod generated;

mod arms;
mod call;
mod call_id;
mod chains;
mod class;
mod compat;
mod definitions;
mod error;
mod in_ash;
pub mod limits;
mod names;
mod providers;
pub mod texel;
mod value;
pub mod view;
pub mod wire;
pub mod work;

pub use call::Call;
pub use call_id::{CallId, MAX_PARAMS, Slot};
pub use class::{Class, Replay, Role};
pub use definitions::*;
pub use error::{Error, Result};
pub use generated::formats::FORMATS;
pub use generated::providers::{SPIRV_CAPABILITIES, SPIRV_EXTENSIONS};
pub use generated::{enums, structs};
pub use names::{F, Kind};
pub use providers::Provider;
pub use value::{Id, Struct, Value};
