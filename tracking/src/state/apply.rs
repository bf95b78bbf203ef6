//! Takes calls and other entries into the state.

use super::command_buffers::CommandBuffer;
use super::objects::{Device, Object};
use super::passes::{Framebuffer, RenderPass};
use super::pipelines::{Ingredients, Module};
use super::schedule::Batch;
use super::spirv::Shader;
use super::store::State;
use super::workload;
use crate::{Entry, Fact};
use ash::vk;
use std::sync::Arc;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Class, Id, Kind, Result, Role, invalid, limits};

impl State {
    /// Adds one encoded command to its command buffer.
    pub fn record(&mut self, command_buffer: Id, body: &[u8], index: Option<u64>) {
        if let Some(target) = self.command_buffers.get_mut(&command_buffer) {
            target.push(body, index);
        }
    }

    /// Adds a run of whole call records to a command buffer.
    pub fn record_run(&mut self, command_buffer: Id, records: &[u8]) {
        if let Some(target) = self.command_buffers.get_mut(&command_buffer) {
            target.extend(records);
        }
    }

    /// Takes in what an entry that is not a call says about objects.
    pub fn learn_entry(&mut self, entry: &Entry) {
        match entry {
            Entry::ImageFacts(facts) => {
                let Some(image) = self.images.get_mut(&facts.image) else { return };
                image.facts = Some(facts.clone());
                if let Some(binding) = image.binding {
                    self.image_places.set_span(binding.memory, facts.image, image.span());
                }
            }
            Entry::Fact(fact) => self.learn(fact),
            Entry::Call(_) | Entry::HostWrite(_) | Entry::Restore(_) | Entry::Check(_) => {}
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
        self.frames += u64::from(call.id.role() == Role::Present);
        // A pipeline call that fails may still have made some of its pipelines.
        if call.id.class() == Class::Command || call.failed() && call.output().is_null() {
            return Ok(Vec::new());
        }
        if call.id.is_submit() {
            self.check_workload(Batch::all_of(call).into_iter().flat_map(|batch| batch.command_buffers))?;
            self.submits += 1;
        }
        self.register(call)?;
        self.update(call, index)?;
        let mut ended = Vec::new();
        for id in self.ended_by(call) {
            self.remove(id, &mut ended);
        }
        Ok(ended)
    }

    fn update(&mut self, call: &Call, index: u64) -> Result<()> {
        match call.touches() {
            Touches::Resource(typed) => self.apply_resource(typed, call.output().non_null(), call.result),
            Touches::RenderPass(typed) => self.apply_render_pass(typed, call.output()),
            Touches::Pipeline(typed) => self.apply_pipeline(typed),
            Touches::Descriptor(typed) => self.descriptors.apply(typed, call.output()),
            Touches::Opaque(typed) => self.apply_opaque(typed, call),
            Touches::Device(typed) => self.apply_device(typed, call.output()),
            Touches::Recording(typed) => self.apply_recording(typed, call),
            Touches::Name(NameCall::vkSetDebugUtilsObjectNameEXT(call)) => {
                self.name(call.name_info()?.as_ref())
            }
            Touches::Name(NameCall::vkDebugMarkerSetObjectNameEXT(call)) => {
                self.name(call.name_info()?.as_ref())
            }
            Touches::Schedule(typed) => {
                self.schedule.apply(typed, call, [self.submits, index], &self.objects)
            }
            Touches::Nothing | Touches::Lifetime => Ok(()),
            // These touch contents, which is the executor's job.
            Touches::Transfer(_)
            | Touches::Attachments(_)
            | Touches::Shaders(_)
            | Touches::Bound(_)
            | Touches::Barrier(_)
            | Touches::Query(_)
            | Touches::Structure(_)
            | Touches::Condition(_)
            | Touches::Secondary(_) => Ok(()),
        }
    }

    /// Refuses command buffers that run too many commands, or nest too deep. It is free for a
    /// program that has no secondary command buffers.
    pub fn check_workload(&self, command_buffers: impl IntoIterator<Item = Id>) -> Result<()> {
        if self.has_secondaries { workload::check(&self.command_buffers, command_buffers) } else { Ok(()) }
    }

    /// The objects that a call destroys, without those that they take along.
    pub fn ended_by(&self, call: &Call) -> Vec<Id> {
        if let Some(reset) = call.view::<vkResetDescriptorPool>() {
            let children = self.children.get(&reset.descriptor_pool()).into_iter().flatten();
            return children.copied().filter(|set| self.is(*set, Kind::DescriptorSet)).collect();
        }
        let kind = call.id.destroyed_kind();
        call.destroyed_ids().filter(|id| kind.is_some_and(|kind| self.is(*id, kind))).collect()
    }

    /// Only pools and swapchains own objects, so that owners cannot form chains.
    fn owner_of_outputs(&self, call: &Call) -> Result<Id> {
        let (id, kind) = match call.typed() {
            Args::vkAllocateCommandBuffers(call) => (call.allocate_info()?.command_pool(), Kind::CommandPool),
            Args::vkAllocateDescriptorSets(call) => {
                (call.allocate_info()?.descriptor_pool(), Kind::DescriptorPool)
            }
            Args::vkGetSwapchainImagesKHR(call) => (call.swapchain(), Kind::SwapchainKHR),
            _ => return Ok(Id::NULL),
        };
        Ok(if self.is(id, kind) { id } else { Id::NULL })
    }

    fn register(&mut self, call: &Call) -> Result<()> {
        let parent = self.owner_of_outputs(call)?;
        let maker = if call.id.subject_kind() == Some(Kind::Device) { call.subject() } else { Id::NULL };
        for (kind, id) in call.outputs() {
            if id.0 > limits::ID {
                invalid!("object {id} is over the limit of {}", limits::ID);
            }
            if let Some(existing) = self.objects.get(&id) {
                if existing.kind == kind && call.id.role() == Role::Fetch {
                    continue;
                }
                invalid!("object {id} is created twice");
            }
            let device = if kind == Kind::Device { id } else { maker };
            self.objects.insert(id, Object { kind, device, parent, name: None });
            if !parent.is_null() {
                self.children.entry(parent).or_default().insert(id);
            }
        }
        Ok(())
    }

    fn apply_render_pass(&mut self, call: RenderPassCall<'_>, made: Id) -> Result<()> {
        let info: &RenderPassInfo = match call {
            RenderPassCall::vkCreateRenderPass(call) => call.create_info()?.as_ref(),
            RenderPassCall::vkCreateRenderPass2(call) => call.create_info()?.as_ref(),
            RenderPassCall::vkCreateFramebuffer(call) => {
                self.framebuffers.insert(made, Framebuffer::new(call.create_info()?));
                return Ok(());
            }
        };
        self.render_passes.insert(made, Arc::new(RenderPass::new(info)));
        Ok(())
    }

    fn apply_pipeline(&mut self, call: PipelineCall<'_>) -> Result<()> {
        let from = Ingredients {
            modules: &self.modules,
            layouts: &self.descriptors.pipeline_layouts,
            set_layouts: &self.descriptors.set_layouts,
            pipelines: &self.pipelines,
            outputs: &self.color_outputs,
        };
        let made: Vec<_> = match call {
            PipelineCall::vkCreateShaderModule(call) => {
                let (Some(id), code) = (call.shader_module(), call.create_info()?.code()) else {
                    return Ok(());
                };
                let shader = Arc::new(Shader::reflect(code));
                self.modules.extend(Module::new(code, shader.clone()).map(|module| (id, module)));
                self.shaders.insert(id, shader);
                return Ok(());
            }
            PipelineCall::vkCreateGraphicsPipelines(call) => {
                call.pipelines().zip(call.create_infos().map(|info| from.graphics(info))).collect()
            }
            PipelineCall::vkCreateComputePipelines(call) => {
                call.pipelines().zip(call.create_infos().map(|info| from.compute(info))).collect()
            }
            PipelineCall::vkCreateRayTracingPipelinesKHR(call) => {
                for (id, info) in call.pipelines().zip(call.create_infos()) {
                    let linked = info.library_info().into_iter().flat_map(|all| all.libraries());
                    let counts = linked.filter_map(|library| self.opaque.group_counts.get(&library).copied());
                    let count = counts.fold(info.group_count(), u32::saturating_add);
                    self.opaque.group_counts.extend(id.map(|id| (id, count)));
                }
                call.pipelines().zip(call.create_infos().map(|info| from.rays(info))).collect()
            }
            PipelineCall::vkCreateShadersEXT(call) => {
                call.shaders().zip(call.create_infos().map(|info| from.shader_object(info))).collect()
            }
        };
        for (id, (pipeline, output)) in made.into_iter().filter_map(|(id, both)| Some((id?, both))) {
            self.pipelines.insert(id, pipeline);
            self.color_outputs.insert(id, output);
        }
        Ok(())
    }

    fn apply_device(&mut self, call: DeviceCall<'_>, made: Id) -> Result<()> {
        match call {
            DeviceCall::vkCreateDevice(call) => {
                let extensions = call.create_info()?.enabled_extension_names().collect();
                self.devices.insert(made, Device { extensions, ..Device::default() });
            }
            DeviceCall::vkGetDeviceQueue(call) => _ = self.families.insert(made, call.queue_family_index()),
            DeviceCall::vkGetDeviceQueue2(call) => {
                _ = self.families.insert(made, call.queue_info()?.queue_family_index())
            }
        }
        Ok(())
    }

    fn apply_recording(&mut self, typed: RecordingCall<'_>, call: &Call) -> Result<()> {
        let own = self.command_buffers.get_mut(&call.subject());
        match typed {
            RecordingCall::vkCreateCommandPool(create) => {
                let info = create.create_info()?;
                self.families.insert(call.output(), info.queue_family_index());
                let protected = info.flags().contains(vk::CommandPoolCreateFlags::PROTECTED);
                self.protected_pools.extend(protected.then_some(call.output()));
            }
            RecordingCall::vkAllocateCommandBuffers(allocate) => {
                let info = allocate.allocate_info()?;
                let secondary = info.level() != vk::CommandBufferLevel::PRIMARY;
                self.has_secondaries |= secondary;
                let family = self.families.get(&info.command_pool()).copied().unwrap_or(0);
                let protected = self.protected_pools.contains(&info.command_pool());
                let fresh = |id| (id, CommandBuffer::new(secondary, protected, family));
                self.command_buffers.extend(allocate.command_buffers().flatten().map(fresh));
            }
            RecordingCall::vkBeginCommandBuffer(_) => own.into_iter().for_each(|own| {
                own.reset();
                own.begin = Some(call.clone());
            }),
            RecordingCall::vkResetCommandBuffer(_) => own.into_iter().for_each(CommandBuffer::reset),
            RecordingCall::vkEndCommandBuffer(_) => own.into_iter().for_each(|own| own.ended = true),
            RecordingCall::vkResetCommandPool(reset) => {
                for id in self.children.get(&reset.command_pool()).into_iter().flatten() {
                    self.command_buffers.get_mut(id).into_iter().for_each(CommandBuffer::reset);
                }
            }
        }
        Ok(())
    }

    fn name(&mut self, info: &ObjectName) -> Result<()> {
        if let Some(object) = info.object_handle().and_then(|id| self.objects.get_mut(&id)) {
            object.name = info.object_name().filter(|name| !name.is_empty());
        }
        Ok(())
    }

    pub(super) fn remove(&mut self, id: Id, ended: &mut Vec<(Kind, Id)>) {
        let Some(object) = self.objects.remove(&id) else { return };
        let mut children: Vec<Id> = self.children.remove(&id).into_iter().flatten().collect();
        if let Some(siblings) = self.children.get_mut(&object.parent) {
            siblings.remove(&id);
        }
        self.opaque.remove(id);
        match object.kind {
            Kind::Device => {
                self.devices.remove(&id);
                children.extend(
                    self.objects.iter().filter(|(_, other)| other.device == id).map(|(child, _)| *child),
                );
            }
            Kind::RenderPass => drop(self.render_passes.remove(&id)),
            Kind::Framebuffer => drop(self.framebuffers.remove(&id)),
            Kind::ShaderModule => drop((self.shaders.remove(&id), self.modules.remove(&id))),
            Kind::Pipeline | Kind::ShaderEXT => {
                drop((self.pipelines.remove(&id), self.color_outputs.remove(&id)))
            }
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

    /// Takes out the batches that nothing holds back any more, in an order in which they can run.
    pub fn release_batches(&mut self) -> Result<Vec<Batch>> {
        self.schedule.release_batches(&self.command_buffers)
    }
}
