//! Bound state, and what draws and dispatches reach through it.

use super::{Executor, Listener, Region, Written};
use crate::api::{CallId as C, F};
use crate::state::{Access, Descriptor, DescriptorSet};
use crate::{Call, Grade, Id, Quality, Struct};
use ash::vk;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

const COMPUTED: Written<'static> = Written::Shaded(Quality { grade: Grade::Computed, grid: None });
/// A binding with more elements is walked once for each command buffer, not once for each draw.
const SMALL_ARRAY: u32 = 32;

enum Set {
    Bound(Id, Vec<u64>),
    Pushed(DescriptorSet),
}

#[derive(Default)]
struct BindPoint {
    /// Shader objects by stage, or one pipeline under 0.
    programs: BTreeMap<u64, Id>,
    sets: BTreeMap<u32, Set>,
    /// Nothing has been bound since the reads were last reported.
    reads_known: bool,
}

#[derive(Default)]
pub(super) struct Bound {
    /// Graphics, then compute.
    points: [BindPoint; 2],
    depth_stencil: [bool; 3],
    feedback_buffers: BTreeMap<u64, Region>,
    feedback: bool,
    large_arrays: FxHashSet<(Id, u32, bool)>,
}

impl Bound {
    pub fn forget_reads(&mut self) {
        self.points[0].reads_known = false;
    }

    /// The bind points that a call names, directly or by shader stages.
    fn points_of(&mut self, call: &Call) -> impl Iterator<Item = &mut BindPoint> {
        let compute = vk::ShaderStageFlags::COMPUTE.as_raw();
        let chosen = match call.has(F::pipelineBindPoint) {
            true => [0, 1].map(|point| call.u32(F::pipelineBindPoint) == point),
            false => [!compute, compute].map(|stages| call.info().any(F::stageFlags, stages)),
        };
        self.points.iter_mut().zip(chosen).filter(|(_, chosen)| *chosen).map(|(point, _)| {
            point.reads_known = false;
            point
        })
    }
}

impl<L: Listener> Executor<'_, L> {
    pub(super) fn shader_command(&mut self, call: &Call) {
        let (state, info) = (self.state, call.info());
        match call.id {
            C::vkCmdBindPipeline => self
                .bound
                .points_of(call)
                .for_each(|point| point.programs = [(0, call.id(F::pipeline))].into()),
            C::vkCmdBindShadersEXT => {
                for (at, stage) in call.nums(F::pStages).enumerate() {
                    let point = &mut self.bound.points
                        [usize::from(stage as u32 == vk::ShaderStageFlags::COMPUTE.as_raw())];
                    point.programs.remove(&0);
                    point.programs.insert(stage, Id(call.nth(F::pShaders, at).unwrap_or(0)));
                    point.reads_known = false;
                }
            }
            C::vkCmdBindDescriptorSets | C::vkCmdBindDescriptorSets2 => {
                for point in self.bound.points_of(call) {
                    let mut offsets = info.nums(F::pDynamicOffsets);
                    for (at, id) in info.ids(F::pDescriptorSets).enumerate() {
                        let dynamic = state
                            .descriptors
                            .sets
                            .get(&id)
                            .map_or(0, |set| set.layout.dynamic_before(u32::MAX));
                        point.sets.insert(
                            info.u32(F::firstSet).saturating_add(at as u32),
                            Set::Bound(id, offsets.by_ref().take(dynamic).collect()),
                        );
                    }
                }
            }
            C::vkCmdPushDescriptorSet
            | C::vkCmdPushDescriptorSet2
            | C::vkCmdPushDescriptorSetWithTemplate
            | C::vkCmdPushDescriptorSetWithTemplate2 => {
                for point in self.bound.points_of(call) {
                    let mut set = match point.sets.remove(&info.u32(F::set)) {
                        Some(Set::Pushed(set)) => set,
                        _ => DescriptorSet::default(),
                    };
                    set.layout = state.descriptors.layout_of_set(info.id(F::layout), info.u32(F::set));
                    info.structs(F::pDescriptorWrites)
                        .chain(info.structs(F::pData))
                        .for_each(|write| set.write(write));
                    point.sets.insert(info.u32(F::set), Set::Pushed(set));
                }
            }
            C::vkCmdSetDepthTestEnable => self.bound.depth_stencil[0] = call.flag(F::depthTestEnable),
            C::vkCmdSetDepthWriteEnable => self.bound.depth_stencil[1] = call.flag(F::depthWriteEnable),
            C::vkCmdSetStencilTestEnable => self.bound.depth_stencil[2] = call.flag(F::stencilTestEnable),
            C::vkCmdBindVertexBuffers | C::vkCmdBindVertexBuffers2 => {
                self.buffer_list(call).into_iter().for_each(|region| self.read(region))
            }
            C::vkCmdBindIndexBuffer | C::vkCmdBindIndexBuffer2 => {
                self.read_to_end(call, F::buffer, F::offset)
            }
            C::vkCmdBindTransformFeedbackBuffersEXT => {
                let regions = (call.u64(F::firstBinding)..).zip(self.buffer_list(call));
                self.bound
                    .feedback_buffers
                    .extend(regions.filter_map(|(binding, region)| Some((binding, region?))));
            }
            C::vkCmdBeginTransformFeedbackEXT | C::vkCmdEndTransformFeedbackEXT => {
                self.bound.feedback = call.id == C::vkCmdBeginTransformFeedbackEXT;
                for (at, buffer) in call.ids(F::pCounterBuffers).enumerate() {
                    let counter =
                        Region::buffer(state, buffer, call.nth(F::pCounterBufferOffsets, at).unwrap_or(0), 4);
                    if self.bound.feedback { self.read(counter) } else { self.write(counter, COMPUTED) }
                }
            }
            id if id.is_dispatch() || id.is_draw() => {
                self.read_to_end(call, F::buffer, F::offset);
                self.read_to_end(call, F::countBuffer, F::countBufferOffset);
                self.read_to_end(call, F::counterBuffer, F::counterBufferOffset);
                self.run_shaders(usize::from(id.is_dispatch()));
                if id.is_draw() {
                    self.draw();
                }
            }
            _ => {}
        }
    }

    fn buffer_list(&self, call: &Call) -> Vec<Option<Region>> {
        let region = |(at, (buffer, offset))| {
            Region::buffer(self.state, buffer, offset, call.nth(F::pSizes, at).unwrap_or(u64::MAX))
        };
        call.ids(F::pBuffers).zip(call.nums(F::pOffsets)).enumerate().map(region).collect()
    }

    fn read_to_end(&mut self, call: &Struct, buffer: F, offset: F) {
        self.read(Region::buffer(self.state, call.id(buffer), call.u64(offset), u64::MAX));
    }

    fn draw(&mut self) {
        let pipeline = self.bound.points[0].programs.get(&0).and_then(|id| self.state.pipelines.get(id));
        let enabled = |at: usize| {
            pipeline.and_then(|pipeline| pipeline.depth_stencil[at]).unwrap_or(self.bound.depth_stencil[at])
        };
        self.rasterize(enabled(0) && enabled(1), enabled(2));
        if self.bound.feedback {
            self.bound
                .feedback_buffers
                .clone()
                .into_values()
                .for_each(|region| self.write(Some(region), COMPUTED));
        }
    }

    fn run_shaders(&mut self, index: usize) {
        let state = self.state;
        let mut point = std::mem::take(&mut self.bound.points[index]);
        for program in point.programs.values().filter_map(|id| state.pipelines.get(id)) {
            for (&(set, binding), access) in &program.bindings {
                let (id, set, offsets) = match point.sets.get(&set) {
                    Some(Set::Bound(id, offsets)) => (*id, state.descriptors.sets.get(id), &offsets[..]),
                    Some(Set::Pushed(set)) => (Id::NULL, Some(set), &[][..]),
                    None => continue,
                };
                let Some(set) = set else { continue };
                let large = set.layout.bindings.get(&binding).is_some_and(|(_, count)| *count > SMALL_ARRAY)
                    && offsets.is_empty();
                if large && !self.bound.large_arrays.insert((id, binding, *access == Access::Write)) {
                    continue;
                }
                for (element, descriptor) in set.binding(binding) {
                    let writes = *access == Access::Write && descriptor.is_storage();
                    if writes || !point.reads_known {
                        let dynamic = Descriptor::is_dynamic(descriptor.kind)
                            .then(|| offsets.get(set.layout.dynamic_before(binding) + element as usize));
                        self.reach(descriptor, dynamic.flatten().copied().unwrap_or(0), writes);
                    }
                }
            }
            // An address may come from anywhere, so any buffer that has one may be reached.
            let writes = program.addresses == Access::Write;
            if writes
                || program.addresses == Access::Read && self.bound.large_arrays.insert((Id::NULL, 0, false))
            {
                let device = point.programs.values().next().map_or(Id::NULL, |id| state.device_of(*id));
                let mut buffers: Vec<Id> = state
                    .buffers
                    .iter()
                    .filter(|(_, buffer)| buffer.address.is_some())
                    .map(|(id, _)| *id)
                    .collect();
                buffers.sort_unstable();
                for buffer in buffers.into_iter().filter(|id| state.device_of(*id) == device) {
                    self.touch(Region::buffer(state, buffer, 0, u64::MAX), writes.then_some(COMPUTED));
                }
            }
        }
        point.reads_known = index == 0;
        self.bound.points[index] = point;
    }

    fn touch(&mut self, region: Option<Region>, written: Option<Written<'_>>) {
        self.read(region);
        written.into_iter().for_each(|written| self.write(region, written));
    }

    fn reach(&mut self, descriptor: &Descriptor, dynamic_offset: u64, writes: bool) {
        let state = self.state;
        if let Some(view) = state.image_views.get(&descriptor.target) {
            let Some(image) = state.images.get(&view.image) else { return };
            for plane in image.planes_in(
                view.aspects,
                view.mips.clone(),
                if view.of_slices { 0..1 } else { view.layers.clone() },
            ) {
                let written = writes.then(|| {
                    let own = view.format.texel(plane.aspect);
                    let texel = if own.bytes() == image.texel(plane.aspect).bytes() {
                        own
                    } else {
                        image.texel(plane.aspect)
                    };
                    Written::Shaded(Quality::of(
                        if texel.layout().is_integer() { Grade::Computed } else { Grade::Drawn },
                        texel,
                    ))
                });
                self.touch(Region::plane(image, view.image, plane), written);
            }
        } else {
            let (buffer, offset, range) = match state.buffer_views.get(&descriptor.target) {
                Some(view) => (view.buffer, view.offset, view.range),
                None => {
                    (descriptor.target, descriptor.offset.saturating_add(dynamic_offset), descriptor.range)
                }
            };
            self.touch(Region::buffer(state, buffer, offset, range), writes.then_some(COMPUTED));
        }
    }
}
