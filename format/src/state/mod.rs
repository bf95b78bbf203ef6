//! The objects that a sequence of calls has made, as far as it matters to what the GPU reads and
//! writes. The layer, replay and every tool keep one of these, so they all agree.

mod descriptors;
mod passes;
mod pipelines;
mod resources;
mod schedule;
mod spirv;
mod workload;

pub use descriptors::{Descriptor, DescriptorSet, Descriptors, SetLayout};
pub use passes::{Attachment, Framebuffer, RenderPass, Subpass};
pub use pipelines::{Pipeline, pipeline_parts};
pub use resources::{Binding, Buffer, BufferView, Image, ImageView, Memory, QueryPool, swapchain_image_info};
pub use schedule::{Batch, Schedule, Semaphore};
pub use spirv::{Access, Shader};

use crate::api::{CallId as C, Class, F, Kind};
use crate::codec::{Objects, wire};
use crate::container::{calls_in, put_call};
use crate::error::invalid;
use crate::{Call, DeviceInfo, Entry, Fact, Id, Result, Struct};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub type Map<T> = FxHashMap<Id, T>;

pub struct Object {
    pub kind: Kind,
    pub device: Id,
    /// The pool or swapchain that takes it along when it goes.
    pub parent: Id,
    pub name: Option<String>,
}

#[derive(Default)]
pub struct Device {
    pub info: DeviceInfo,
    pub extensions: Vec<String>,
    pub swapchains: usize,
}

#[derive(Default)]
pub struct CommandBuffer {
    pub secondary: bool,
    pub protected: bool,
    pub family: u32,
    pub begin: Option<Call>,
    pub ended: bool,
    records: Vec<u8>,
    indices: Vec<u64>,
}

#[derive(Default)]
pub struct State {
    pub objects: Map<Object>,
    pub devices: Map<Device>,
    /// The family of each queue and command pool.
    pub families: Map<u32>,
    pub memories: Map<Memory>,
    pub buffers: Map<Buffer>,
    pub buffer_views: Map<BufferView>,
    pub images: Map<Image>,
    pub image_views: Map<ImageView>,
    pub query_pools: Map<QueryPool>,
    pub render_passes: Map<Arc<RenderPass>>,
    pub framebuffers: Map<Framebuffer>,
    pub shaders: Map<Arc<Shader>>,
    pub pipelines: Map<Pipeline>,
    pub descriptors: Descriptors,
    pub command_buffers: Map<CommandBuffer>,
    /// Each swapchain's create info and images.
    pub swapchains: Map<(Struct, Vec<Id>)>,
    pub schedule: Schedule,
    /// Presents and submissions so far, counting those before the trace.
    pub frames: u64,
    pub submits: u64,
    /// Whether the program has asked for any buffer's address.
    pub has_addresses: bool,
    has_secondaries: bool,
    children: Map<FxHashSet<Id>>,
    protected_pools: FxHashSet<Id>,
}

impl CommandBuffer {
    /// Each encoded command with its index in the trace, or 0 where that is not known.
    pub fn commands(&self) -> impl Iterator<Item = (u64, &[u8])> {
        self.indices.iter().copied().chain(std::iter::repeat(0)).zip(calls_in(&self.records))
    }

    /// The commands whose id passes `wanted`, decoded.
    pub fn decoded(&self, wanted: impl Fn(C) -> bool) -> impl Iterator<Item = Call> {
        let bodies =
            calls_in(&self.records).filter(move |body| wire::peek(body).is_ok_and(|(id, _)| wanted(id)));
        bodies.filter_map(|body| wire::decode(body).ok())
    }

    fn reset(&mut self) {
        (self.begin, self.ended) = (None, false);
        self.records.clear();
        self.indices.clear();
    }
}

impl State {
    /// Adds one encoded command to its command buffer.
    pub fn record(&mut self, command_buffer: Id, body: &[u8], index: Option<u64>) {
        if let Some(target) = self.command_buffers.get_mut(&command_buffer) {
            put_call(&mut target.records, body);
            target.indices.extend(index);
        }
    }

    /// Adds a run of whole call records to a command buffer.
    pub fn record_run(&mut self, command_buffer: Id, records: &[u8]) {
        if let Some(target) = self.command_buffers.get_mut(&command_buffer) {
            target.records.extend_from_slice(records);
        }
    }

    /// Takes in what an entry that is not a call says about objects.
    pub fn learn_entry(&mut self, entry: &Entry) {
        match entry {
            Entry::ImageFacts(facts) => self.learn_image(facts),
            Entry::Fact(fact) => self.learn(fact),
            _ => {}
        }
    }

    fn learn(&mut self, fact: &Fact) {
        match fact {
            Fact::Device { device, info } => {
                self.devices.get_mut(device).into_iter().for_each(|one| one.info = info.clone())
            }
            Fact::Start { frames, submits } => {
                (self.frames, self.submits) = (*frames.min(&(1 << 62)), *submits.min(&(1 << 62)))
            }
            Fact::Signalled(semaphore) => self.schedule.signal(*semaphore, 1),
            _ => {}
        }
    }

    /// Takes in a call that is not a `vkCmd`, and returns the objects that it ends.
    pub fn apply(&mut self, call: &Call, index: u64) -> Result<Vec<(Kind, Id)>> {
        if call.id == C::vkQueuePresentKHR {
            self.frames += 1;
        }
        // A pipeline call that fails may still have made some of its pipelines.
        if call.id.class() == Class::Command || call.failed() && call.output().is_null() {
            return Ok(Vec::new());
        }
        if call.id.is_submit() {
            self.check_workload(Batch::all_of(call).into_iter().flat_map(|batch| batch.command_buffers))?;
        }
        self.register(call)?;
        self.apply_resources(call)?;
        self.apply_passes(call);
        self.apply_pipelines(call);
        self.descriptors.apply(call)?;
        self.apply_commands(call);
        self.submits += u64::from(call.id.is_submit());
        self.schedule.apply(call, index, self.submits, &self.objects);
        let mut ended = Vec::new();
        for id in self.ended_by(call) {
            self.remove(id, &mut ended);
        }
        Ok(ended)
    }

    /// The objects that a call destroys, without those that they take along.
    pub fn ended_by(&self, call: &Call) -> Vec<Id> {
        let Some(name) = call.id.destroyed() else {
            let resets = call.id == C::vkResetDescriptorPool;
            let sets = self.children.get(&call.id(F::descriptorPool)).filter(|_| resets);
            return sets
                .into_iter()
                .flatten()
                .copied()
                .filter(|set| self.is(*set, Kind::DescriptorSet))
                .collect();
        };
        let expected = call.def.position(name).map(|at| call.def.fields[at].ty);
        call.ids(name)
            .filter(|id| matches!(expected, Some(crate::api::Type::Handle(kind)) if self.is(*id, kind)))
            .collect()
    }

    pub fn is(&self, id: Id, kind: Kind) -> bool {
        self.objects.get(&id).is_some_and(|object| object.kind == kind)
    }

    fn register(&mut self, call: &Call) -> Result<()> {
        let info = call.info();
        // Only these kinds own objects, so that owners cannot form chains.
        let owners = [
            (info.id(F::commandPool), Kind::CommandPool),
            (info.id(F::descriptorPool), Kind::DescriptorPool),
            (call.id(F::swapchain), Kind::SwapchainKHR),
        ];
        let parent = owners.into_iter().find(|(id, kind)| self.is(*id, *kind)).map_or(Id::NULL, |(id, _)| id);
        for (kind, id) in call.outputs() {
            if id.0 > crate::limits::ID {
                invalid!("object {id} is over the limit of {}", crate::limits::ID);
            }
            if let Some(existing) = self.objects.get(&id) {
                if existing.kind == kind && call.id.name().starts_with("vkGet") {
                    continue;
                }
                invalid!("object {id} is created twice");
            }
            let device = if kind == Kind::Device { id } else { call.id(F::device) };
            self.objects.insert(id, Object { kind, device, parent, name: None });
            if !parent.is_null() {
                self.children.entry(parent).or_default().insert(id);
            }
        }
        Ok(())
    }

    fn apply_commands(&mut self, call: &Call) {
        let info = call.info();
        match call.id {
            C::vkCreateDevice => {
                let extensions =
                    info.get(F::ppEnabledExtensionNames).items().iter().map(crate::Value::text).collect();
                self.devices.insert(call.output(), Device { extensions, ..Device::default() });
            }
            C::vkGetDeviceQueue | C::vkGetDeviceQueue2 | C::vkCreateCommandPool => {
                self.families.insert(call.output(), info.u32(F::queueFamilyIndex));
                let protected = call.id == C::vkCreateCommandPool
                    && info.any(F::flags, ash::vk::CommandPoolCreateFlags::PROTECTED.as_raw());
                self.protected_pools.extend(protected.then_some(call.output()));
            }
            C::vkAllocateCommandBuffers => {
                self.has_secondaries |= info.flag(F::level);
                let family = self.families.get(&info.id(F::commandPool)).copied().unwrap_or(0);
                let protected = self.protected_pools.contains(&info.id(F::commandPool));
                for (_, id) in call.outputs() {
                    self.command_buffers.insert(
                        id,
                        CommandBuffer {
                            secondary: info.flag(F::level),
                            protected,
                            family,
                            ..Default::default()
                        },
                    );
                }
            }
            C::vkBeginCommandBuffer | C::vkResetCommandBuffer | C::vkEndCommandBuffer => {
                let Some(target) = self.command_buffers.get_mut(&call.subject()) else { return };
                if call.id == C::vkEndCommandBuffer {
                    target.ended = true;
                } else {
                    target.reset();
                    target.begin = (call.id == C::vkBeginCommandBuffer).then(|| call.clone());
                }
            }
            C::vkResetCommandPool => {
                for id in self.children.get(&call.id(F::commandPool)).into_iter().flatten() {
                    self.command_buffers.get_mut(id).into_iter().for_each(CommandBuffer::reset);
                }
            }
            C::vkSetDebugUtilsObjectNameEXT | C::vkDebugMarkerSetObjectNameEXT => {
                if let Some(object) = self.objects.get_mut(&info.id(F::objectHandle).max(info.id(F::object)))
                {
                    object.name = Some(info.get(F::pObjectName).text()).filter(|name| !name.is_empty());
                }
            }
            _ => {}
        }
    }

    fn remove(&mut self, id: Id, ended: &mut Vec<(Kind, Id)>) {
        let Some(object) = self.objects.remove(&id) else { return };
        let mut children: Vec<Id> = self.children.remove(&id).into_iter().flatten().collect();
        if let Some(siblings) = self.children.get_mut(&object.parent) {
            siblings.remove(&id);
        }
        match object.kind {
            Kind::Device => {
                self.devices.remove(&id);
                children.extend(
                    self.objects.iter().filter(|(_, other)| other.device == id).map(|(child, _)| *child),
                );
            }
            Kind::RenderPass => drop(self.render_passes.remove(&id)),
            Kind::Framebuffer => drop(self.framebuffers.remove(&id)),
            Kind::ShaderModule => drop(self.shaders.remove(&id)),
            Kind::Pipeline | Kind::ShaderEXT => drop(self.pipelines.remove(&id)),
            Kind::CommandBuffer => drop(self.command_buffers.remove(&id)),
            _ => {
                self.families.remove(&id);
                self.remove_resource(id, &object);
                self.descriptors.remove(id);
                self.schedule.remove(id);
            }
        }
        // Newest first, so that an object goes before those it was made from.
        children.sort_unstable_by(|one, other| other.cmp(one));
        children.into_iter().for_each(|child| self.remove(child, ended));
        ended.push((object.kind, id));
    }

    /// The batches that nothing holds back any more, in an order in which they can run.
    pub fn take_runnable(&mut self) -> Vec<Batch> {
        self.schedule.take_runnable(&self.command_buffers)
    }

    pub fn device_of(&self, id: Id) -> Id {
        self.objects.get(&id).map_or(Id::NULL, |object| object.device)
    }

    /// The `VkQueueFlags` that a family had on the capturing device.
    pub fn family_flags(&self, device: Id, family: u32) -> Option<u32> {
        Some(self.devices.get(&device)?.info.queue_families.get(family as usize)?.0)
    }

    /// The program's name for an object, or else its kind and id.
    pub fn label(&self, id: Id) -> String {
        let noun = match self.objects.get(&id) {
            Some(Object { name: Some(name), .. }) => return name.clone(),
            Some(Object { kind: Kind::Image, parent, .. }) if !parent.is_null() => "swapchain image",
            Some(Object { kind: Kind::Image, .. }) => "image",
            Some(Object { kind: Kind::Buffer, .. }) => "buffer",
            Some(Object { kind: Kind::QueryPool, .. }) => "query pool",
            _ => "object",
        };
        format!("{noun} {id}")
    }

    /// The images that a `vkQueuePresentKHR` shows.
    pub fn presented(&self, call: &Call) -> Vec<Id> {
        let pairs = call.info().ids(F::pSwapchains).zip(call.info().nums(F::pImageIndices));
        pairs
            .filter_map(|(swapchain, index)| self.swapchains.get(&swapchain)?.1.get(index as usize).copied())
            .collect()
    }
}

impl Objects for State {
    fn is_secondary(&self, command_buffer: Id) -> bool {
        self.command_buffers.get(&command_buffer).is_some_and(|found| found.secondary)
    }

    fn subpass_uses(&self, render_pass: Id, subpass: u32) -> (bool, bool) {
        let subpass =
            self.render_passes.get(&render_pass).and_then(|pass| pass.subpasses.get(subpass as usize));
        subpass.map_or((false, false), |one| (one.colors.iter().any(Option::is_some), one.depth.is_some()))
    }
}
