//! The Vulkan API as data: every recorded call, struct, enum, format and extension.

#[macro_use]
mod generated;

mod call_id;
mod definitions;
mod names;
mod providers;

pub use call_id::{CallId, Class, MAX_PARAMS, Slot};
pub use definitions::*;
pub use generated::formats::FORMATS;
pub use generated::providers::{SPIRV_CAPABILITIES, SPIRV_EXTENSIONS};
pub use generated::{enums, structs};
pub use names::{F, Kind};
pub use providers::{Enabler, Provider, ProviderDef};
