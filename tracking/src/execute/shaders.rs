//! What draws and dispatches reach through the bound state.

use super::attachments::{Channels, rasterize};
use super::bound::{Bound, COMPUTE, GRAPHICS, RAY_STAGES, RAYS};
use super::effect::{Listener, MayWrite, StructureUse};
use super::pass::Pass;
use super::region::Region;
use super::shading::{BindPoint, Shading, descriptor_bytes};
use super::sink::Sink;
use super::structures::{read_addressed, read_sequences};
use super::vertices::Indices;
use super::wide::{self, Reached, Source, Wide, addressed};
use crate::state::{Access, ColorOutput, Descriptor, ImageView, Pipeline, State, Switch};
use crate::{Grade, Quality};
use ash::vk::{self, ShaderStageFlags as Stages};
use vkrepro_api::view::{Indirect, ShadersCall, TraceRays, VkGeneratedCommandsInfoEXT};
use vkrepro_api::{Id, Result};

/// The sizes of the arguments of an indirect trace, in its two forms.
const TRACE_BYTES: [u64; 2] = [12, 104];

/// How a command gets its vertices.
enum Geometry {
    /// It is a dispatch.
    None,
    Rays,
    Meshes,
    Vertices(Indices),
}

#[inline]
pub fn run(
    sink: &mut Sink<'_, impl Listener>,
    bound: &mut Bound,
    wide: &mut Wide,
    pass: Option<&mut Pass>,
    call: ShadersCall<'_>,
) -> Result<()> {
    let (geometry, indirect) = geometry_of(call)?;
    let point = match geometry {
        Geometry::None => COMPUTE,
        Geometry::Rays => RAYS,
        Geometry::Meshes | Geometry::Vertices(_) => GRAPHICS,
    };
    let generated = if let ShadersCall::vkCmdExecuteGeneratedCommandsEXT(call) = call {
        Some(call.generated_commands_info()?)
    } else {
        None
    };
    if let Some(info) = generated {
        bound.points[point].may_also_run(
            info.indirect_execution_set().and_then(|set| sink.state.opaque.execution_sets.get(&set)),
        );
    }
    sink.listener.shading(Shading { state: sink.state, point: &bound.points[point] });
    if let Some(arguments) = indirect {
        read_to_end(sink, arguments.buffer(), arguments.offset());
        if let Some((buffer, offset)) = arguments.count_buffer().zip(arguments.count_buffer_offset()) {
            read_to_end(sink, buffer, offset);
        }
    }
    read_other_arguments(sink, wide, call)?;
    if let Geometry::Vertices(indices) = geometry {
        bound.vertices.draw(sink, indices);
    }
    run_shaders(sink, &bound.points[point], wide);
    bound.points[point].reads_known = point == GRAPHICS;
    if point == GRAPHICS {
        draw(sink, bound, pass);
    }
    if generated.is_some() {
        bound.points[point].may_also_run(None);
        bound.forget_reads();
    }
    Ok(())
}

#[inline]
fn geometry_of(call: ShadersCall<'_>) -> Result<(Geometry, Option<&Indirect>)> {
    use Geometry::{Meshes, Vertices};
    use ShadersCall::*;
    Ok(match call {
        vkCmdDispatch(_) | vkCmdDispatchBase(_) => (Geometry::None, None),
        vkCmdDispatchIndirect(call) => (Geometry::None, Some(call.as_ref())),
        vkCmdDraw(_) | vkCmdDrawMultiEXT(_) | vkCmdDrawIndirectByteCountEXT(_) => {
            (Vertices(Indices::None), None)
        }
        vkCmdDrawIndexed(call) => {
            let first = u64::from(call.first_index());
            (Vertices(Indices::Some(first..first + u64::from(call.index_count()))), None)
        }
        vkCmdDrawMultiIndexedEXT(_) => (Vertices(Indices::Any), None),
        vkCmdDrawIndirect(call) => (Vertices(Indices::None), Some(call.as_ref())),
        vkCmdDrawIndirectCount(call) => (Vertices(Indices::None), Some(call.as_ref())),
        vkCmdDrawIndexedIndirect(call) => (Vertices(Indices::Any), Some(call.as_ref())),
        vkCmdDrawIndexedIndirectCount(call) => (Vertices(Indices::Any), Some(call.as_ref())),
        vkCmdDrawMeshTasksEXT(_) => (Meshes, None),
        vkCmdDrawMeshTasksIndirectEXT(call) => (Meshes, Some(call.as_ref())),
        vkCmdDrawMeshTasksIndirectCountEXT(call) => (Meshes, Some(call.as_ref())),
        vkCmdTraceRaysKHR(_) | vkCmdTraceRaysIndirectKHR(_) | vkCmdTraceRaysIndirect2KHR(_) => {
            (Geometry::Rays, None)
        }
        vkCmdExecuteGeneratedCommandsEXT(call) => match call.generated_commands_info()?.shader_stages() {
            stages if stages.intersects(RAY_STAGES) => (Geometry::Rays, None),
            Stages::COMPUTE => (Geometry::None, None),
            _ => (Vertices(Indices::Any), None),
        },
    })
}

#[inline]
fn read_other_arguments(
    sink: &mut Sink<'_, impl Listener>,
    wide: &mut Wide,
    call: ShadersCall<'_>,
) -> Result<()> {
    use ShadersCall::*;
    match call {
        vkCmdDrawIndirectByteCountEXT(call) => {
            read_to_end(sink, call.counter_buffer(), call.counter_buffer_offset())
        }
        vkCmdTraceRaysKHR(call) => read_tables(sink, call.as_ref())?,
        vkCmdTraceRaysIndirectKHR(call) => read_tables(sink, call.as_ref())?,
        vkCmdTraceRaysIndirect2KHR(call) => {
            sink.read_at(call.indirect_device_address(), TRACE_BYTES[1]);
            read_addressed(sink, wide);
        }
        vkCmdExecuteGeneratedCommandsEXT(call) => read_generated(sink, wide, call.generated_commands_info()?),
        _ => {}
    }
    Ok(())
}

fn read_tables(sink: &mut Sink<'_, impl Listener>, call: &TraceRays) -> Result<()> {
    let tables = [
        call.raygen_shader_binding_table()?,
        call.miss_shader_binding_table()?,
        call.hit_shader_binding_table()?,
        call.callable_shader_binding_table()?,
    ];
    tables
        .into_iter()
        .for_each(|table| sink.read_at(table.device_address(), table.size().max(table.stride())));
    call.indirect_device_address().into_iter().for_each(|address| sink.read_at(address, TRACE_BYTES[0]));
    Ok(())
}

fn read_generated(sink: &mut Sink<'_, impl Listener>, wide: &mut Wide, info: &VkGeneratedCommandsInfoEXT) {
    read_sequences(sink, info);
    if sink
        .state
        .opaque
        .commands_layouts
        .get(&info.indirect_commands_layout())
        .is_some_and(|own| own.has_addresses)
    {
        read_addressed(sink, wide);
    }
}

fn read_to_end(sink: &mut Sink<'_, impl Listener>, buffer: Id, offset: u64) {
    sink.read(Region::buffer(sink.state, buffer, offset, vk::WHOLE_SIZE));
}

fn draw(sink: &mut Sink<'_, impl Listener>, bound: &Bound, pass: Option<&mut Pass>) {
    let (state, programs) = (sink.state, &bound.points[GRAPHICS].programs);
    let pipeline = programs.get(&Stages::empty());
    let fixed = pipeline.and_then(|id| state.pipelines.get(id));
    let enabled =
        |at: usize| fixed.and_then(|fixed| fixed.depth_stencil[at]).unwrap_or(bound.depth_stencil[at]);
    if let Some(pass) = pass {
        let output = pipeline.or(programs.get(&Stages::FRAGMENT)).and_then(|id| state.color_output(*id));
        let channels = |attachment, location| {
            output.map_or(Channels::ALL, |output| channels(output, bound, attachment, location))
        };
        // Without a pipeline, the scissors are dynamic.
        let scissor = match output.map(|output| &output.scissors) {
            Some(Switch::Fixed(all)) => all.first().filter(|_| all.len() == 1),
            Some(Switch::Dynamic) | None => bound.scissors.get(&0).filter(|_| bound.scissors.len() == 1),
        };
        rasterize(sink, pass, [enabled(0) && enabled(1), enabled(2)], scissor.copied(), channels);
    }
    if bound.feedback {
        bound.feedback_buffers.values().for_each(|region| sink.may_write(*region, MayWrite::COMPUTED));
    }
}

fn channels(output: &ColorOutput, bound: &Bound, attachment: u32, location: u32) -> Channels {
    let discards = output.discards.unwrap_or(bound.discards);
    let enabled = match &output.enables {
        Switch::Fixed(all) => all.get(attachment as usize),
        Switch::Dynamic => bound.color_writes.get(attachment as usize),
    };
    let mask = match &output.masks {
        Switch::Fixed(all) => all.get(attachment as usize),
        Switch::Dynamic => bound.color_masks.get(&attachment),
    };
    let written = mask.filter(|_| !discards && enabled != Some(&false)).map_or(0, |mask| mask.as_raw() as u8);
    Channels { written, valueless: written & output.missing_channels(location) }
}

fn run_shaders(sink: &mut Sink<'_, impl Listener>, point: &BindPoint, wide: &mut Wide) {
    let (state, shading) = (sink.state, Shading { state: sink.state, point });
    for set in shading.sets_in_buffers().filter(|_| !point.reads_known) {
        sink.read_at(set.address, state.opaque.set_bytes.get(&set.layout.id).copied().unwrap_or(0));
    }
    for (id, program) in shading.programs().filter_map(|id| Some((id, state.pipelines.get(&id)?))) {
        if !state.opaque.structures.is_empty() && may_trace_rays(shading, program) {
            sink.listener.structure(StructureUse::ReadAll { device: sink.device, tops: true });
        }
        reach_bindings(sink, point, program, wide);
        if program.addresses != Access::None {
            let writes = program.addresses == Access::Write;
            wide.reach(sink, Source::Addresses, writes, || addressed(state, state.device_of(id), writes));
        }
    }
}

fn may_trace_rays(shading: Shading<'_>, program: &Pipeline) -> bool {
    let bindings = program.bindings.keys().filter_map(|(set, binding)| shading.binding(*set, *binding));
    let mut kinds =
        bindings.map(|bound| bound.set.layout.bindings.get(&bound.binding).map(|(kind, _)| *kind));
    program.addresses != Access::None
        || kinds.any(|kind| {
            matches!(
                kind,
                None | Some(vk::DescriptorType::ACCELERATION_STRUCTURE_KHR | vk::DescriptorType::MUTABLE_EXT)
            )
        })
}

fn reach_bindings(
    sink: &mut Sink<'_, impl Listener>,
    point: &BindPoint,
    program: &Pipeline,
    wide: &mut Wide,
) {
    let state = sink.state;
    for (&(set, binding), access) in &program.bindings {
        let Some(bound) = (Shading { state, point }).binding(set, binding) else { continue };
        let (id, set, binding) = (bound.set_id, bound.set, bound.binding);
        let writes = |descriptor: &Descriptor| *access == Access::Write && descriptor.is_storage();
        if bound.is_bindless() {
            wide.reach(sink, Source::Array(id, binding), *access == Access::Write, || {
                let mut all = Vec::new();
                for descriptor in set.distinct(binding) {
                    reach(state, descriptor, 0, writes(descriptor), |(region, write)| {
                        all.push((region, write.map(MayWrite::widely)))
                    });
                }
                all
            });
            continue;
        }
        let is_array = set.layout.bindings.get(&binding).is_some_and(|(_, count)| *count > 1);
        for (descriptor, offset) in bound.descriptors().filter(|(one, _)| writes(one) || !point.reads_known) {
            reach(state, descriptor, offset, writes(descriptor), |(region, write)| {
                wide::report(sink, (region, if is_array { write.map(MayWrite::widely) } else { write }))
            });
        }
    }
}

fn reach(
    state: &State,
    descriptor: &Descriptor,
    dynamic_offset: u64,
    writes: bool,
    mut found: impl FnMut(Reached),
) {
    if let Some(view) = state.image_views.get(&descriptor.target) {
        return reach_image(state, view, writes, found);
    }
    if let Some(region) = descriptor_bytes(state, descriptor, dynamic_offset) {
        found((region, writes.then_some(MayWrite::COMPUTED)));
    }
}

fn reach_image(state: &State, view: &ImageView, writes: bool, mut found: impl FnMut(Reached)) {
    let Some(image) = state.images.get(&view.image) else { return };
    for at in image.subresources_of_view(view, view.aspects) {
        let write = writes.then(|| {
            let (own, stored) = (view.format.texel(at.aspect), image.texel(at.aspect));
            let texel = if own.bytes() == stored.bytes() { own } else { stored };
            MayWrite::of(Quality::of(
                if texel.layout().is_integer() { Grade::Computed } else { Grade::Drawn },
                texel,
            ))
        });
        Region::subresource(image, view.image, at).into_iter().for_each(|region| found((region, write)));
    }
}
