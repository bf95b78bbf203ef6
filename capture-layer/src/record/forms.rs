//! Asks the driver how it lays out what the program will put into buffers, and records the answers.
//! Replay needs all of them to translate those bytes, whichever the program asks for itself.

use super::recorder::Recorder;
use crate::invocation::Invocation;
use crate::next::Device;
use ash::vk::{self, Handle};
use vkrepro_api::view::*;
use vkrepro_api::{Call, CallId as C, Id, MAX_PARAMS};
use vkrepro_snapshot::BindingForm;
use vkrepro_tracking::Fact;
use vkrepro_tracking::execute::builds::Build;

/// # Safety
/// `arguments` are valid for that call, after the device.
unsafe fn ask(device: &Device, id: C, arguments: &[u64]) -> Option<u64> {
    let mut slots = [0; MAX_PARAMS];
    slots[0] = device.ash.handle().as_raw();
    slots[1..=arguments.len()].copy_from_slice(arguments);
    // SAFETY: passed on to the caller.
    Some(unsafe { id.invoke(device.next.get(id)?, &slots) })
}

/// Comes after any call that has returned.
pub fn record_forms(invocation: &Invocation<'_>, recorder: &mut Recorder, made: &Call) {
    match (made.typed(), invocation.device) {
        (Args::vkCreateDescriptorSetLayout(create), Some(device)) => {
            let bindings = create.create_info().ok().and_then(BindingForm::all_of);
            bindings.into_iter().for_each(|bindings| _ = set_layout(device, recorder, made, &bindings));
        }
        (Args::vkCreateRayTracingPipelinesKHR(create), Some(device)) => {
            let whole = create.pipelines().zip(create.create_infos()).filter(|(_, info)| !is_library(info));
            whole.for_each(|(id, _)| {
                _ = id.and_then(|id| group_handles(device, recorder, made.subject(), id))
            });
        }
        _ => {}
    }
}

fn is_library(info: &VkRayTracingPipelineCreateInfoKHR) -> bool {
    let flags =
        info.next().map_or(info.flags().as_raw().into(), |wide: &VkPipelineCreateFlags2CreateInfo| {
            wide.flags().as_raw()
        });
    flags & u64::from(vk::PipelineCreateFlags::LIBRARY_KHR.as_raw()) != 0
}

fn set_layout(device: &Device, recorder: &mut Recorder, made: &Call, bindings: &[BindingForm]) -> Option<()> {
    let (handle, mut answer) = (recorder.handles.handle(made.output())?, 0u64);
    // SAFETY: the layout is for descriptor buffers, and the answer outlives the call.
    unsafe { ask(device, C::vkGetDescriptorSetLayoutSizeEXT, &[handle, &raw mut answer as u64]) }?;
    let size =
        vkGetDescriptorSetLayoutSizeEXT::default().with_device(made.subject()).with_layout(made.output());
    recorder.record(&size.with_layout_size_in_bytes(Some(answer)).into(), None);
    for binding in bindings {
        // SAFETY: as above.
        unsafe {
            ask(
                device,
                C::vkGetDescriptorSetLayoutBindingOffsetEXT,
                &[handle, binding.number.into(), &raw mut answer as u64],
            )
        }?;
        let place = vkGetDescriptorSetLayoutBindingOffsetEXT::default()
            .with_device(made.subject())
            .with_layout(made.output())
            .with_binding(binding.number)
            .with_offset(Some(answer));
        let stride = if device.sizes.is_split(binding) { 0 } else { device.sizes.stride(binding) };
        recorder.record(&place.with_descriptor_stride(stride).into(), None);
        if stride == 0 {
            recorder.note_once(Fact::Unrecorded(
                "arrays of combined image samplers that the driver splits in a descriptor buffer".into(),
            ));
        }
    }
    Some(())
}

fn group_handles(device: &Device, recorder: &mut Recorder, owner: Id, pipeline: Id) -> Option<()> {
    let count = *recorder.tracker.state.opaque.group_counts.get(&pipeline).filter(|count| **count > 0)?;
    let mut bytes = vec![0; count as usize * device.sizes.handle_bytes as usize];
    let arguments =
        [recorder.handles.handle(pipeline)?, 0, count.into(), bytes.len() as u64, bytes.as_mut_ptr() as u64];
    // SAFETY: the pipeline is no library and has so many groups, for whose handles there is room.
    unsafe { ask(device, C::vkGetRayTracingShaderGroupHandlesKHR, &arguments) }
        .filter(|result| *result == 0)?;
    let call = vkGetRayTracingShaderGroupHandlesKHR::default().with_device(owner).with_pipeline(pipeline);
    recorder.record(&call.with_group_count(count).with_data(bytes).into(), None);
    Some(())
}

/// How much scratch space each build of a command takes.
///
/// # Safety
/// `call` was lifted from a valid command, whose infos are at `infos`.
pub(super) unsafe fn scratch_sizes(device: &Device, call: &Call, infos: u64) -> Option<Vec<u64>> {
    let size = |(nth, build): (usize, Build)| {
        let counts: Vec<u32> = build.ranges.iter().map(|range| range.primitive_count()).collect();
        let (info, kind) = (
            infos + (nth * size_of::<vk::AccelerationStructureBuildGeometryInfoKHR>()) as u64,
            vk::AccelerationStructureBuildTypeKHR::DEVICE,
        );
        let mut sizes = vk::AccelerationStructureBuildSizesInfoKHR::default();
        let arguments = [kind.as_raw() as u64, info, counts.as_ptr() as u64, &raw mut sizes as u64];
        // SAFETY: there is a count for each geometry, and the rest is passed on to the caller.
        unsafe { ask(device, C::vkGetAccelerationStructureBuildSizesKHR, &arguments) }?;
        let updates = build.info.mode() == vk::BuildAccelerationStructureModeKHR::UPDATE;
        Some(if updates { sizes.update_scratch_size } else { sizes.build_scratch_size })
    };
    Build::all_of(call).into_iter().enumerate().map(size).collect()
}
