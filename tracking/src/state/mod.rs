//! The objects that a sequence of calls has made, as far as it matters to what the GPU reads and
//! writes. The layer, replay and every tool keep one of these, so they all agree.

mod allocate;
mod apply;
mod command_buffers;
mod described;
mod descriptors;
mod images;
mod objects;
mod opaque;
mod opaque_calls;
mod outputs;
mod passes;
mod pipelines;
mod places;
mod residency;
mod resources;
mod schedule;
mod slots;
mod sparse;
mod sparse_binds;
mod spirv;
mod store;
mod workload;

pub use command_buffers::CommandBuffer;
pub use described::{Described, described_bytes};
pub use descriptors::{Descriptor, DescriptorArray, DescriptorSet, Descriptors, SetLayout};
pub use images::{Image, ImageView, UNDEFINED_LAYOUT, layout_number, swapchain_image};
pub use objects::{Device, Map, Object};
pub use opaque::{CommandsLayout, Opaque, Structure};
pub(crate) use outputs::{ColorOutput, Switch};
pub use passes::{Attachment, Framebuffer, RenderPass, Subpass};
pub use pipelines::Pipeline;
pub use residency::{PAGE_BYTES, Residency, Tile, places_in};
pub use resources::{Binding, Buffer, BufferView, Memory, QueryPool};
pub use schedule::{Batch, Schedule, Semaphore};
pub use sparse::Sparse;
pub use spirv::{
    Access, Shader, asks_for_a_length, instructions as spirv_instructions, words as spirv_words,
    written_pointer,
};
pub use store::State;
