//! `vkrepro_format::state`.

use crate::any;
use ash::vk;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;
use vkrepro_format::api::{CallId, F, FormatDef, Kind};
use vkrepro_format::codec::Objects;
use vkrepro_format::state::{
    Access, Attachment, Batch, Binding, Buffer, BufferView, CommandBuffer, Descriptor, DescriptorSet,
    Descriptors, Device, Framebuffer, Image, ImageView, Map, Memory, Object, Pipeline, QueryPool, RenderPass,
    Schedule, Semaphore, SetLayout, Shader, State, Subpass,
};
use vkrepro_format::texel::{Aspect, Texel};
use vkrepro_format::{
    Call, Counter, DeviceInfo, Entry, HostLayout, Id, ImageFacts, Plane, Result, Struct, state,
};

fn descriptor() {
    all_fields! { Descriptor:
        kind: vk::DescriptorType, sampler: Id, target: Id, layout: u32, offset: u64, range: u64
    }
    implements! { Descriptor: Clone, Copy, Default, PartialEq, Send, Sync }
    let _: fn(vk::DescriptorType) -> bool = Descriptor::is_dynamic;
    let _: fn(&Descriptor) -> bool = Descriptor::is_storage;
    let _: fn(vk::DescriptorType) -> F = Descriptor::array_for;
}

fn descriptor_set() {
    some_fields! { DescriptorSet: layout: Arc<SetLayout> }
    implements! { DescriptorSet: Clone, Default, Send, Sync }
    let _: fn(Arc<SetLayout>) -> DescriptorSet = DescriptorSet::new;
    let _: fn(&mut DescriptorSet, &Struct) = DescriptorSet::write;
    fn binding(this: &DescriptorSet, binding: u32) -> impl Iterator<Item = (u32, &Descriptor)> {
        DescriptorSet::binding(this, binding)
    }
    fn dynamic(this: &DescriptorSet) -> impl Iterator<Item = (usize, &Descriptor)> {
        DescriptorSet::dynamic(this)
    }
    fn writes(this: &DescriptorSet, set: Id, keep: impl Fn(&Descriptor) -> bool) -> Vec<Struct> {
        DescriptorSet::writes(this, set, keep)
    }
}

fn descriptors() {
    all_fields! { Descriptors:
        set_layouts: Map<Arc<SetLayout>>, pipeline_layouts: Map<Vec<Arc<SetLayout>>>,
        sets: Map<DescriptorSet>, templates: Map<Struct>
    }
    implements! { Descriptors: Default, Send, Sync }
    let _: fn(&Descriptors, Id, u32) -> Arc<SetLayout> = Descriptors::layout_of_set;
}

fn set_layout() {
    all_fields! { SetLayout: id: Id, bindings: BTreeMap<u32, (vk::DescriptorType, u32)> }
    implements! { SetLayout: Default, Send, Sync }
    let _: fn(&SetLayout, u32) -> usize = SetLayout::dynamic_before;
}

fn attachment() {
    all_fields! { Attachment:
        format: u32, load: [vk::AttachmentLoadOp; 2], store: [vk::AttachmentStoreOp; 2],
        layouts: Option<[[u32; 2]; 2]>
    }
    implements! { Attachment: Clone, Default, Send, Sync }
}

fn framebuffer() {
    all_fields! { Framebuffer: attachments: Vec<Id>, layers: u32 }
    implements! { Framebuffer: Send, Sync }
}

fn render_pass() {
    all_fields! { RenderPass:
        attachments: Vec<Attachment>, subpasses: Vec<Subpass>, external_dependencies: bool
    }
    implements! { RenderPass: Default, Send, Sync }
}

fn subpass() {
    all_fields! { Subpass:
        colors: Vec<Option<usize>>, depth: Option<usize>, stencil: Option<usize>, inputs: Vec<usize>,
        resolves: Vec<(usize, usize, u32)>, view_mask: u32
    }
    implements! { Subpass: Clone, Default, Send, Sync }
    let _: fn(&Subpass, usize) -> bool = Subpass::uses;
}

fn pipeline() {
    all_fields! { Pipeline:
        bindings: BTreeMap<(u32, u32), Access>, addresses: Access, depth_stencil: [Option<bool>; 3]
    }
    implements! { Pipeline: Default, Send, Sync }
}

fn binding() {
    all_fields! { Binding: memory: Id, offset: u64 }
    implements! { Binding: Clone, Copy, Debug, Eq, Hash, PartialEq, Send, Sync }
}

fn buffer() {
    all_fields! { Buffer: size: u64, usage: u64, flags: u32, binding: Option<Binding>, address: Option<u64> }
    implements! { Buffer: Send, Sync }
    let _: fn(&Buffer) -> Option<Range<u64>> = Buffer::span;
}

fn buffer_view() {
    all_fields! { BufferView: buffer: Id, offset: u64, range: u64, format: u32 }
    implements! { BufferView: Send, Sync }
}

fn image() {
    all_fields! { Image:
        format: &'static FormatDef, kind: vk::ImageType, extent: [u32; 3], mips: u32, layers: u32,
        samples: u32, linear: bool, concurrent: bool, flags: u32, usage: u32, stencil_usage: Option<u32>,
        initial_layout: u32, swapchain: Id, binding: Option<Binding>, facts: Option<ImageFacts>
    }
    implements! { Image: Clone, Send, Sync }
    let _: fn(&Struct) -> Result<Image> = Image::new;
    let _: fn(&Image, u32) -> [u32; 3] = Image::level;
    let _: fn(&Image, Aspect, u32) -> [u64; 3] = Image::grid;
    let _: fn(&Image, Aspect) -> Texel = Image::texel;
    let _: fn(&Image, Aspect, u32) -> u64 = Image::plane_bytes;
    let _: fn(&Image, Plane) -> bool = Image::has_plane;
    let _: fn(&Image) -> Option<Range<u64>> = Image::span;
    let _: fn(&Image) -> &[(Plane, HostLayout)] = Image::host_layouts;
    fn planes_in(
        this: &Image,
        aspects: u32,
        mips: Range<u32>,
        layers: Range<u32>,
    ) -> impl Iterator<Item = Plane> + use<> {
        Image::planes_in(this, aspects, mips, layers)
    }
    fn planes(this: &Image) -> impl Iterator<Item = Plane> + use<> {
        Image::planes(this)
    }
    fn planes_of(this: &Image, range: &Struct) -> impl Iterator<Item = Plane> + use<> {
        Image::planes_of(this, range)
    }
    fn host_rows(this: &Image, plane: Plane) -> impl Iterator<Item = Range<u64>> + '_ {
        Image::host_rows(this, plane)
    }
}

fn image_view() {
    all_fields! { ImageView:
        image: Id, format: &'static FormatDef, aspects: u32, mips: Range<u32>, layers: Range<u32>,
        of_slices: bool
    }
    implements! { ImageView: Clone, Send, Sync }
}

fn memory() {
    all_fields! { Memory: size: u64, host_visible: bool, buffers: Vec<Id>, images: Vec<Id> }
    implements! { Memory: Send, Sync }
}

fn query_pool() {
    all_fields! { QueryPool: kind: vk::QueryType, count: u32, values: u64 }
    implements! { QueryPool: Clone, Send, Sync }
    let _: fn(&QueryPool, bool) -> Counter = QueryPool::counter;
    let _: fn(&QueryPool) -> u64 = QueryPool::stride;
}

fn batch() {
    some_fields! { Batch:
        queue: Id, submit: u64, index: u64, waits: Vec<(Id, u64)>, command_buffers: Vec<Id>,
        signals: Vec<(Id, u64)>, fence: Id, last: bool
    }
    implements! { Batch: Clone, Debug, Default, Send, Sync }
    let _: fn(Id, Vec<Id>) -> Batch = Batch::of;
    let _: fn(&Call) -> Vec<Batch> = Batch::all_of;
    let _: fn(&Batch) -> Call = Batch::to_call;
}

fn schedule() {
    some_fields! { Schedule: semaphores: Map<Semaphore>, fences: Map<bool>, events: Map<bool> }
    implements! { Schedule: Default, Send, Sync }
    fn blocked(this: &Schedule) -> impl Iterator<Item = &Batch> {
        Schedule::blocked(this)
    }
}

fn semaphore() {
    some_fields! { Semaphore: timeline: bool, value: u64, shared: bool }
    implements! { Semaphore: Default, Send, Sync }
}

fn access() {
    variants! { Access: None, Read, Write }
    implements! { Access: Clone, Copy, Debug, Default, Eq, Ord, PartialEq, PartialOrd, Send, Sync }
}

fn shader() {
    all_fields! { Shader:
        version: (u8, u8), capabilities: Vec<u32>, extensions: Vec<String>, bindings: Vec<(u32, u32, Access)>,
        addresses: Access, local_size: Option<[u32; 3]>
    }
    implements! { Shader: Default, Send, Sync }
    let _: fn(&[u8]) -> Shader = Shader::reflect;
}

fn object() {
    all_fields! { Object: kind: Kind, device: Id, parent: Id, name: Option<String> }
    implements! { Object: Send, Sync }
}

fn device() {
    all_fields! { Device: info: DeviceInfo, extensions: Vec<String>, swapchains: usize }
    implements! { Device: Default, Send, Sync }
}

fn command_buffer() {
    some_fields! { CommandBuffer:
        secondary: bool, protected: bool, family: u32, begin: Option<Call>, ended: bool
    }
    implements! { CommandBuffer: Default, Send, Sync }
    fn commands(this: &CommandBuffer) -> impl Iterator<Item = (u64, &[u8])> {
        CommandBuffer::commands(this)
    }
    fn decoded(this: &CommandBuffer, wanted: impl Fn(CallId) -> bool) -> impl Iterator<Item = Call> {
        CommandBuffer::decoded(this, wanted)
    }
}

fn state() {
    some_fields! { State:
        objects: Map<Object>, devices: Map<Device>, families: Map<u32>, memories: Map<Memory>,
        buffers: Map<Buffer>, buffer_views: Map<BufferView>, images: Map<Image>, image_views: Map<ImageView>,
        query_pools: Map<QueryPool>, render_passes: Map<Arc<RenderPass>>, framebuffers: Map<Framebuffer>,
        shaders: Map<Arc<Shader>>, pipelines: Map<Pipeline>, descriptors: Descriptors,
        command_buffers: Map<CommandBuffer>, swapchains: Map<(Struct, Vec<Id>)>, schedule: Schedule,
        frames: u64, submits: u64, has_addresses: bool
    }
    implements! { State: Default, Objects, Send, Sync }
    let _: fn(&State, Id) -> bool = State::is_backed;
    let _: fn(&mut State, Id, &[u8], Option<u64>) = State::record;
    let _: fn(&mut State, Id, &[u8]) = State::record_run;
    let _: fn(&mut State, &Entry) = State::learn_entry;
    let _: fn(&mut State, &Call, u64) -> Result<Vec<(Kind, Id)>> = State::apply;
    let _: fn(&State, &Call) -> Vec<Id> = State::ended_by;
    let _: fn(&State, Id, Kind) -> bool = State::is;
    let _: fn(&mut State) -> Vec<Batch> = State::take_runnable;
    let _: fn(&State, Id) -> Id = State::device_of;
    let _: fn(&State, Id, u32) -> Option<u32> = State::family_flags;
    let _: fn(&State, Id) -> String = State::label;
    let _: fn(&State, &Call) -> Vec<Id> = State::presented;
    fn images_in(this: &State, memory: Id, range: Range<u64>) -> impl Iterator<Item = (Id, &Image)> {
        State::images_in(this, memory, range)
    }
    fn buffers_in(this: &State, memory: Id, range: Range<u64>) -> impl Iterator<Item = (Id, Range<u64>)> {
        State::buffers_in(this, memory, range)
    }
    fn check_workload(this: &State, command_buffers: impl IntoIterator<Item = Id>) -> Result<()> {
        State::check_workload(this, command_buffers)
    }
}

fn in_state() {
    let _: fn(&Struct) -> vk::GraphicsPipelineLibraryFlagsEXT = state::pipeline_parts;
    let _: fn(&Struct) -> Struct = state::swapchain_image_info;
    let _: Map<u8> = any::<FxHashMap<Id, u8>>();
}
