//! Takes out of a call what ties it to the capturing machine, and turns its newer forms into the oldest.

use ash::vk::{self, ImageUsageFlags as Usage, PipelineBindPoint as BindPoint};
use std::sync::LazyLock;
use vkrepro_api::view::*;
use vkrepro_api::{Call, CallId, Id, Result, Struct, StructDef, Type, Value, enums as e, structs as s};
use vkrepro_tracking::execute::{RAY_STAGES, bind_points};
use vkrepro_tracking::state::layout_number;

/// Chained structs that tie an object to the capturing machine, or only give hints.
static DROPPED_LINKS: &[&StructDef] = &[
    &s::VkExternalMemoryBufferCreateInfo,
    &s::VkExternalMemoryImageCreateInfo,
    &s::VkImageSwapchainCreateInfoKHR,
    &s::VkBufferOpaqueCaptureAddressCreateInfo,
    &s::VkPipelineCreationFeedbackCreateInfo,
    &s::VkDeviceGroupCommandBufferBeginInfo,
    &s::VkDeviceGroupRenderPassBeginInfo,
    &s::VkDebugUtilsObjectNameInfoEXT,
];

/// Replay leaves it to the driver to prepare generated commands, when they are executed.
const EXPLICIT_PREPROCESS: u32 = 1;

/// Whether a call has only handles, numbers and bytes, so that no rewriting can concern it.
#[inline]
pub fn is_plain(id: CallId) -> bool {
    static PLAIN: LazyLock<Vec<bool>> = LazyLock::new(|| {
        let plain =
            |ty: Type| !matches!(ty, Type::Struct(_) | Type::Enum(_) | Type::Flags(_) | Type::Flags64(_));
        CallId::ALL.iter().map(|id| id.params().fields.iter().all(|field| plain(field.ty))).collect()
    });
    PLAIN[id as usize]
}

/// A call that serves two bind points becomes two; the second is returned.
pub fn rewrite(call: &mut Call) -> Result<Option<Call>> {
    if is_plain(call.id) {
        return Ok(None);
    }
    call.walk_mut(&mut tidy);
    let (mut first, mut second) = match call.typed() {
        Args::vkUpdateDescriptorSetWithTemplate(update) => {
            let writes = update.data().cloned().collect();
            (vkUpdateDescriptorSets::default().with_descriptor_writes(writes).into(), None)
        }
        Args::vkCmdPushDescriptorSetWithTemplate(push) => {
            (push_set(push.as_ref(), push.pipeline_bind_point()), None)
        }
        Args::vkCmdPushDescriptorSetWithTemplate2(push) => {
            let info = push.push_descriptor_set_with_template_info()?;
            (push_set(info.as_ref(), push.pipeline_bind_point()), None)
        }
        Args::vkCmdPushDescriptorSet2(push) => {
            let info = push.push_descriptor_set_info()?;
            for_bind_points(info.stage_flags(), |bind_point| push_set(info.as_ref(), bind_point))
        }
        Args::vkCmdBindDescriptorSets2(bind) => {
            let info = bind.bind_descriptor_sets_info()?;
            for_bind_points(info.stage_flags(), |bind_point| bind_sets(info, bind_point))
        }
        Args::vkCmdPushConstants2(push) => (push_constants(push.push_constants_info()?), None),
        _ => return Ok(None),
    };
    std::iter::once(&mut first).chain(&mut second).for_each(|plain| plain.set_subject(call.subject()));
    *call = first;
    Ok(second)
}

/// Compute comes first. `for_rays` gives the third, where there are two others.
fn for_bind_points(stages: vk::ShaderStageFlags, make: impl Fn(BindPoint) -> Call) -> (Call, Option<Call>) {
    let has = |point: BindPoint| bind_points(stages).any(|own| own == point);
    match (has(BindPoint::COMPUTE), has(BindPoint::GRAPHICS)) {
        (true, graphics) => (make(BindPoint::COMPUTE), graphics.then(|| make(BindPoint::GRAPHICS))),
        (false, false) if has(BindPoint::RAY_TRACING_KHR) => (make(BindPoint::RAY_TRACING_KHR), None),
        (false, _) => (make(BindPoint::GRAPHICS), None),
    }
}

/// For a call that binds sets for ray tracing among other stages, the one for that alone. A mask of all stages
/// has those bits on any device, so this is for one that traces rays.
pub(crate) fn for_rays(call: &Call) -> Option<Call> {
    let stages = match call.typed() {
        Args::vkCmdPushDescriptorSet2(push) => push.push_descriptor_set_info().ok()?.stage_flags(),
        Args::vkCmdBindDescriptorSets2(bind) => bind.bind_descriptor_sets_info().ok()?.stage_flags(),
        _ => return None,
    };
    let mut own = (stages.intersects(RAY_STAGES) && stages.intersects(!RAY_STAGES)).then(|| call.clone())?;
    own.each_mut(|info: &mut VkPushDescriptorSetInfo| info.set_stage_flags(RAY_STAGES));
    own.each_mut(|info: &mut VkBindDescriptorSetsInfo| info.set_stage_flags(RAY_STAGES));
    Some(own)
}

// The layout of the newer forms may be in a chained struct. The null that then stands for it is
// refused when the call is made.

fn push_set(push: &PushDescriptors, bind_point: BindPoint) -> Call {
    vkCmdPushDescriptorSet::default()
        .with_pipeline_bind_point(bind_point)
        .with_layout(push.layout().unwrap_or(Id::NULL))
        .with_set(push.set())
        .with_descriptor_writes(push.descriptor_writes().cloned().collect())
        .into()
}

fn bind_sets(info: &VkBindDescriptorSetsInfo, bind_point: BindPoint) -> Call {
    let mut bind = vkCmdBindDescriptorSets::default()
        .with_pipeline_bind_point(bind_point)
        .with_layout(info.layout().unwrap_or(Id::NULL))
        .with_first_set(info.first_set())
        .with_descriptor_sets(info.descriptor_sets().map(Id::non_null).collect())
        .with_dynamic_offset_count(info.dynamic_offset_count());
    if let Some(offsets) = info.dynamic_offsets() {
        bind.set_dynamic_offsets(offsets.collect());
    }
    bind.into()
}

fn push_constants(info: &VkPushConstantsInfo) -> Call {
    vkCmdPushConstants::default()
        .with_layout(info.layout().unwrap_or(Id::NULL))
        .with_stage_flags(info.stage_flags())
        .with_offset(info.offset())
        .with_values(info.values().to_vec())
        .into()
}

fn tidy(owner: &mut Struct) {
    owner.retain_links(|link| !DROPPED_LINKS.contains(&link.def));
    // There is no swapchain, so no layout for presenting.
    for (field, value) in owner.entries_mut() {
        if matches!(field.ty, Type::Enum(def) if std::ptr::eq(def, &e::VkImageLayout)) {
            value
                .items_mut()
                .iter_mut()
                .for_each(|item| *item = Value::Num(layout(item.num() as u32).into()));
        }
    }
    if let Some(create) = owner.view_mut::<CreatePipelines>() {
        create.set_pipeline_cache(None);
    } else if let Some(info) = owner.view_mut::<DerivedPipeline>() {
        info.set_flags(info.flags() & !pipeline_hints());
        info.set_base_pipeline_handle(None);
    } else if let Some(info) = owner.view_mut::<VkPipelineCreateFlags2CreateInfo>() {
        info.set_flags(
            info.flags() & !vk::PipelineCreateFlags2KHR::from_raw(pipeline_hints().as_raw().into()),
        );
    } else if let Some(info) = owner.view_mut::<VkBufferCreateInfo>() {
        info.set_flags(info.flags() & !vk::BufferCreateFlags::DEVICE_ADDRESS_CAPTURE_REPLAY);
    } else if let Some(info) = owner.view_mut::<VkImageCreateInfo>() {
        let whole = vk::ImageCreateFlags::SPARSE_BINDING | vk::ImageCreateFlags::SPARSE_ALIASED;
        let has_tiles = info.flags().contains(vk::ImageCreateFlags::SPARSE_RESIDENCY);
        info.set_flags(
            info.flags()
                & !(vk::ImageCreateFlags::DISJOINT | if has_tiles { Default::default() } else { whole }),
        );
    } else if let Some(info) = owner.view_mut::<VkPipelineDynamicStateCreateInfo>() {
        // The size that the program sets is the capturing driver's. Without one, any driver takes enough.
        info.dynamic_states_mut()
            .retain_values(|state| state != vk::DynamicState::RAY_TRACING_PIPELINE_STACK_SIZE_KHR);
    } else if let Some(info) = owner.view_mut::<VkIndirectCommandsLayoutCreateInfoEXT>() {
        info.set_flags(info.flags() & !EXPLICIT_PREPROCESS);
    } else if let Some(info) = owner.view_mut::<VkCommandBufferInheritanceInfo>() {
        info.set_framebuffer(None);
    }
    // Host copies are replayed as ordinary ones.
    if let Some(info) = owner.view_mut::<OfImageUsage>()
        && info.usage().contains(Usage::HOST_TRANSFER_EXT)
    {
        info.set_usage(info.usage() & !Usage::HOST_TRANSFER_EXT | Usage::TRANSFER_SRC | Usage::TRANSFER_DST);
    }
}

fn pipeline_hints() -> vk::PipelineCreateFlags {
    use vk::PipelineCreateFlags as Flags;
    Flags::FAIL_ON_PIPELINE_COMPILE_REQUIRED | Flags::EARLY_RETURN_ON_FAILURE | Flags::DERIVATIVE
}

/// The layout that stands for a captured one.
pub fn layout(captured: u32) -> u32 {
    let presenting = [vk::ImageLayout::PRESENT_SRC_KHR, vk::ImageLayout::SHARED_PRESENT_KHR];
    if presenting.contains(&vk::ImageLayout::from_raw(captured as i32)) {
        layout_number(vk::ImageLayout::GENERAL)
    } else {
        captured
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use vk::ShaderStageFlags as Stage;

    #[test]
    fn a_bind_for_compute_and_graphics_becomes_two() {
        let info = VkBindDescriptorSetsInfo::default()
            .with_stage_flags(Stage::COMPUTE | Stage::VERTEX)
            .with_layout(Some(Id(2)))
            .with_descriptor_sets(vec![Id(3)])
            .with_dynamic_offsets(Some(vec![256]));
        let newer = vkCmdBindDescriptorSets2::default().with_command_buffer(Id(1));
        let mut call = Call::from(newer.with_bind_descriptor_sets_info(info));
        let second = rewrite(&mut call).unwrap();

        let older = vkCmdBindDescriptorSets::default()
            .with_command_buffer(Id(1))
            .with_layout(Id(2))
            .with_descriptor_sets(vec![Some(Id(3))])
            .with_dynamic_offsets(vec![256]);
        assert_eq!(call, Call::from(older.clone().with_pipeline_bind_point(BindPoint::COMPUTE)));
        assert_eq!(second, Some(older.with_pipeline_bind_point(BindPoint::GRAPHICS).into()));
    }

    #[test]
    fn an_image_loses_what_ties_it_to_the_capturing_machine() {
        let info = VkImageCreateInfo::default()
            .with_usage(Usage::SAMPLED | Usage::HOST_TRANSFER_EXT)
            .with_initial_layout(vk::ImageLayout::PRESENT_SRC_KHR)
            .with_next(VkExternalMemoryImageCreateInfo::default());
        let mut call = Call::from(vkCreateImage::default().with_create_info(info));
        rewrite(&mut call).unwrap();
        let plain = VkImageCreateInfo::default()
            .with_usage(Usage::SAMPLED | Usage::TRANSFER_SRC | Usage::TRANSFER_DST)
            .with_initial_layout(vk::ImageLayout::GENERAL);
        assert_eq!(call.find(), Some(&plain));
    }

    #[test]
    fn a_null_info_is_an_error() {
        assert!(rewrite(&mut Call::new(CallId::vkCmdPushConstants2)).is_err());
    }
}
