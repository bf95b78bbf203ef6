//! Bound state: the pipelines, descriptor sets and buffers that later draws and dispatches use.

use super::effect::{Listener, MayWrite};
use super::region::Region;
use super::shading::{BindPoint, Set, SetInBuffer};
use super::sink::Sink;
use super::vertices::Vertices;
use crate::state::{DescriptorSet, State};
use ash::vk::{self, ShaderStageFlags as Stages};
use std::collections::BTreeMap;
use vkrepro_api::view::*;
use vkrepro_api::{Id, Result};

pub const GRAPHICS: usize = 0;
pub const COMPUTE: usize = 1;
pub const RAYS: usize = 2;
const POINTS: [vk::PipelineBindPoint; 3] =
    [vk::PipelineBindPoint::GRAPHICS, vk::PipelineBindPoint::COMPUTE, vk::PipelineBindPoint::RAY_TRACING_KHR];
/// From ray generation to callable shaders.
pub const RAY_STAGES: Stages =
    Stages::from_raw(2 * Stages::CALLABLE_KHR.as_raw() - Stages::RAYGEN_KHR.as_raw());

#[derive(Default)]
pub struct Bound {
    pub points: [BindPoint; 3],
    /// The addresses of the descriptor buffers.
    descriptor_buffers: Vec<u64>,
    /// Depth test, depth write and stencil test, as dynamic state.
    pub depth_stencil: [bool; 3],
    pub feedback_buffers: BTreeMap<u64, Region>,
    pub feedback: bool,
    /// The dynamic state that decides which colour channels are written.
    pub color_masks: BTreeMap<u32, vk::ColorComponentFlags>,
    pub color_writes: Vec<bool>,
    pub discards: bool,
    /// By viewport.
    pub scissors: BTreeMap<u32, vk::Rect2D>,
    pub vertices: Vertices,
}

/// Which bind points a call is for.
#[derive(Clone, Copy)]
struct Points([bool; 3]);

impl From<vk::PipelineBindPoint> for Points {
    fn from(point: vk::PipelineBindPoint) -> Points {
        Points(POINTS.map(|one| one == point))
    }
}

impl From<Stages> for Points {
    fn from(stages: Stages) -> Points {
        Points(
            [!(Stages::COMPUTE | RAY_STAGES), Stages::COMPUTE, RAY_STAGES].map(|own| stages.intersects(own)),
        )
    }
}

/// Those that a command binds for when it names these stages.
pub fn bind_points(stages: Stages) -> impl Iterator<Item = vk::PipelineBindPoint> {
    POINTS.into_iter().zip(Points::from(stages).0).filter(|(_, chosen)| *chosen).map(|(point, _)| point)
}

impl Bound {
    pub fn forget_reads(&mut self) {
        self.points[GRAPHICS].reads_known = false;
        self.vertices.forget_reads();
    }

    pub fn apply(&mut self, sink: &mut Sink<'_, impl Listener>, call: BoundCall<'_>) -> Result<()> {
        use BoundCall::*;
        let state = sink.state;
        match call {
            vkCmdBindPipeline(call) => self
                .changing(call.pipeline_bind_point())
                .for_each(|point| point.programs = [(Stages::empty(), call.pipeline())].into()),
            vkCmdBindShadersEXT(call) => self.bind_shaders(call.stages(), call.shaders().unwrap_or_default()),
            vkCmdBindDescriptorSets(call) => self.bind_sets(state, call.pipeline_bind_point(), call.as_ref()),
            vkCmdBindDescriptorSets2(call) => {
                let info = call.bind_descriptor_sets_info()?;
                self.bind_sets(state, info.stage_flags(), info.as_ref());
            }
            vkCmdPushDescriptorSet(call) => self.push(state, call.pipeline_bind_point(), call.as_ref()),
            vkCmdPushDescriptorSet2(call) => {
                let info = call.push_descriptor_set_info()?;
                self.push(state, info.stage_flags(), info.as_ref());
            }
            vkCmdPushDescriptorSetWithTemplate(call) => {
                self.push(state, call.pipeline_bind_point(), call.as_ref())
            }
            vkCmdPushDescriptorSetWithTemplate2(call) => {
                self.push(
                    state,
                    call.pipeline_bind_point(),
                    call.push_descriptor_set_with_template_info()?.as_ref(),
                );
            }
            vkCmdBindDescriptorBuffersEXT(call) => {
                self.descriptor_buffers = call.binding_infos().map(|one| one.address()).collect()
            }
            vkCmdSetDescriptorBufferOffsetsEXT(call) => {
                self.place_sets(sink, call.pipeline_bind_point(), call.as_ref())
            }
            vkCmdSetDescriptorBufferOffsets2EXT(call) => {
                let info = call.set_descriptor_buffer_offsets_info()?;
                self.place_sets(sink, info.stage_flags(), info.as_ref());
            }
            vkCmdBindDescriptorBufferEmbeddedSamplersEXT(call) => {
                self.embed(state, call.pipeline_bind_point(), call.as_ref())
            }
            vkCmdBindDescriptorBufferEmbeddedSamplers2EXT(call) => {
                let info = call.bind_descriptor_buffer_embedded_samplers_info()?;
                self.embed(state, info.stage_flags(), info.as_ref());
            }
            vkCmdSetDepthTestEnable(call) => self.depth_stencil[0] = call.depth_test_enable(),
            vkCmdSetDepthWriteEnable(call) => self.depth_stencil[1] = call.depth_write_enable(),
            vkCmdSetStencilTestEnable(call) => self.depth_stencil[2] = call.stencil_test_enable(),
            vkCmdSetColorWriteMaskEXT(call) => {
                self.color_masks.extend((call.first_attachment()..u32::MAX).zip(call.color_write_masks()))
            }
            vkCmdSetColorWriteEnableEXT(call) => self.color_writes = call.color_write_enables().collect(),
            vkCmdSetRasterizerDiscardEnable(call) => self.discards = call.rasterizer_discard_enable(),
            vkCmdSetScissor(call) => self
                .scissors
                .extend((call.first_scissor()..u32::MAX).zip(call.scissors().map(VkRect2D::to_ash))),
            vkCmdSetScissorWithCount(call) => {
                self.scissors = (0..).zip(call.scissors().map(VkRect2D::to_ash)).collect()
            }
            vkCmdBindVertexBuffers(call) => {
                self.vertices.bind(call.first_binding(), buffer_list(state, call.as_ref()))
            }
            vkCmdBindVertexBuffers2(call) => {
                self.vertices.bind(call.first_binding(), buffer_list(state, call.as_ref()))
            }
            vkCmdBindIndexBuffer(call) => self.vertices.bind_indices(state, call.as_ref()),
            vkCmdBindIndexBuffer2(call) => self.vertices.bind_indices(state, call.as_ref()),
            vkCmdBindTransformFeedbackBuffersEXT(call) => {
                self.bind_feedback(call.first_binding(), buffer_list(state, call.as_ref()))
            }
            vkCmdBeginTransformFeedbackEXT(call) => self.begin_feedback(sink, call.as_ref()),
            vkCmdEndTransformFeedbackEXT(call) => self.end_feedback(sink, call.as_ref()),
        }
        Ok(())
    }

    fn bind_feedback(&mut self, first: u32, regions: impl Iterator<Item = Option<Region>>) {
        let numbered = (u64::from(first)..).zip(regions);
        self.feedback_buffers.extend(numbered.filter_map(|(binding, region)| Some((binding, region?))));
    }

    fn begin_feedback(&mut self, sink: &mut Sink<'_, impl Listener>, call: &FeedbackCounters) {
        self.feedback = true;
        counters(sink.state, call).for_each(|counter| sink.read(counter));
    }

    fn end_feedback(&mut self, sink: &mut Sink<'_, impl Listener>, call: &FeedbackCounters) {
        self.feedback = false;
        counters(sink.state, call).flatten().for_each(|counter| sink.may_write(counter, MayWrite::COMPUTED));
    }

    fn changing(&mut self, points: impl Into<Points>) -> impl Iterator<Item = &mut BindPoint> {
        self.points.iter_mut().zip(points.into().0).filter(|(_, chosen)| *chosen).map(|(point, _)| {
            point.reads_known = false;
            point
        })
    }

    fn bind_shaders(&mut self, stages: List<'_, Stages>, shaders: List<'_, Option<Id>>) {
        for (at, stage) in stages.enumerate() {
            let point = &mut self.points[if stage == Stages::COMPUTE { COMPUTE } else { GRAPHICS }];
            point.programs.remove(&Stages::empty());
            point.programs.insert(stage, shaders.get(at).flatten().unwrap_or_default());
            point.reads_known = false;
        }
    }

    fn bind_sets(&mut self, state: &State, points: impl Into<Points>, bind: &BindDescriptorSets) {
        for point in self.changing(points) {
            let mut offsets = bind.dynamic_offsets().unwrap_or_default();
            for (at, id) in bind.descriptor_sets().map(Option::unwrap_or_default).enumerate() {
                let dynamic =
                    state.descriptors.sets.get(&id).map_or(0, |set| set.layout.dynamic_before(u32::MAX));
                let set = Set::Bound(id, offsets.by_ref().take(dynamic).collect());
                point.sets.insert(bind.first_set().saturating_add(at as u32), set);
            }
        }
    }

    fn place_sets(
        &mut self,
        sink: &Sink<'_, impl Listener>,
        points: impl Into<Points>,
        call: &SetBufferOffsets,
    ) {
        let (points, pipeline_layout) = (points.into(), call.layout().unwrap_or_default());
        for (number, (buffer, offset)) in
            (call.first_set()..u32::MAX).zip(call.buffer_indices().zip(call.offsets()))
        {
            let address =
                self.descriptor_buffers.get(buffer as usize).map_or(0, |base| base.wrapping_add(offset));
            let (device, layout) =
                (sink.device, sink.state.descriptors.layout_of_set(pipeline_layout, number));
            for bind_point in
                POINTS.into_iter().zip(points.0).filter(|(_, chosen)| *chosen).map(|(point, _)| point)
            {
                let set = SetInBuffer {
                    device,
                    address,
                    layout: layout.clone(),
                    bind_point,
                    pipeline_layout,
                    number,
                };
                self.changing(bind_point)
                    .for_each(|point| drop(point.sets.insert(number, Set::InBuffer(set.clone()))));
            }
        }
    }

    /// Such a set has only the samplers of its layout.
    fn embed(&mut self, state: &State, points: impl Into<Points>, call: &EmbedSamplers) {
        let layout = state.descriptors.layout_of_set(call.layout().unwrap_or_default(), call.set());
        for point in self.changing(points) {
            point.sets.insert(call.set(), Set::Pushed(DescriptorSet::new(layout.clone())));
        }
    }

    fn push(&mut self, state: &State, points: impl Into<Points>, push: &PushDescriptors) {
        for point in self.changing(points) {
            let mut set = match point.sets.remove(&push.set()) {
                Some(Set::Pushed(set)) => set,
                Some(Set::Bound(..) | Set::InBuffer(_)) | None => DescriptorSet::default(),
            };
            set.layout = state.descriptors.layout_of_set(push.layout().unwrap_or_default(), push.set());
            push.descriptor_writes().for_each(|write| set.update(write));
            point.sets.insert(push.set(), Set::Pushed(set));
        }
    }
}

fn buffer_list(state: &State, bind: &BindBuffers) -> impl Iterator<Item = Option<Region>> {
    let sizes = bind.sizes().unwrap_or_default().chain(std::iter::repeat(vk::WHOLE_SIZE));
    let ranges = bind.offsets().zip(sizes);
    bind.buffers()
        .zip(ranges)
        .map(move |(buffer, (offset, size))| Region::buffer(state, buffer?, offset, size))
}

fn counters(state: &State, call: &FeedbackCounters) -> impl Iterator<Item = Option<Region>> {
    let offsets = call.counter_buffer_offsets().unwrap_or_default().chain(std::iter::repeat(0));
    let buffers = call.counter_buffers().unwrap_or_default();
    buffers.zip(offsets).map(move |(buffer, offset)| Region::buffer(state, buffer?, offset, 4))
}
