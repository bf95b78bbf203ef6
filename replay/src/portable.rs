//! Rewrites a call to the plainest form with the same meaning, the same on every device. Replay and
//! exported programs both start from this form.

use ash::vk;
use std::sync::LazyLock;
use vkrepro_api::{Call, CallId as C, F, Id, Struct, StructDef, Type, Value, enums as e, structs as s};

/// What replay does with a call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It goes to the driver.
    Forward,
    /// Replay gets the same result in its own way.
    Rebuild,
    /// It has no effect on contents, or its effect is in the trace in another form.
    Ignore,
}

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

fn classify(id: C) -> Role {
    let mentions = |parts: &[&str]| parts.iter().any(|part| id.name().contains(part));
    match id {
        C::vkGetDeviceQueue
        | C::vkGetDeviceQueue2
        | C::vkGetSwapchainImagesKHR
        | C::vkGetBufferDeviceAddress => Role::Rebuild,
        C::vkQueueSubmit | C::vkQueueSubmit2 | C::vkCreateDevice | C::vkAllocateMemory => Role::Rebuild,
        C::vkBindBufferMemory | C::vkBindBufferMemory2 | C::vkBindImageMemory | C::vkBindImageMemory2 => {
            Role::Rebuild
        }
        C::vkFreeMemory
        | C::vkCmdSetDeviceMask
        | C::vkCopyImageToMemory
        | C::vkTrimCommandPool
        | C::vkCreateInstance => Role::Ignore,
        C::vkCreateDescriptorUpdateTemplate
        | C::vkSetHdrMetadataEXT
        | C::vkSetDeviceMemoryPriorityEXT
        | C::vkDeviceWaitIdle => Role::Ignore,
        _ if id.is_host_command() => Role::Rebuild,
        _ if id.is_annotation() || mentions(&["vkGet", "vkDestroy", "vkWait", "vkQueue", "vkAcquire"]) => {
            Role::Ignore
        }
        _ if mentions(&[
            "Fence",
            "Semaphore",
            "Surface",
            "Swapchain",
            "PrivateData",
            "PipelineCache",
            "apMemory",
            "MappedMemory",
        ]) =>
        {
            Role::Ignore
        }
        _ => Role::Forward,
    }
}

#[inline]
pub fn role(id: C) -> Role {
    static ROLES: LazyLock<Vec<Role>> = LazyLock::new(|| C::ALL.iter().map(|id| classify(*id)).collect());
    ROLES[id as usize]
}

/// Whether a call has only handles, numbers and bytes, so that no rewriting can concern it.
#[inline]
pub fn is_plain(id: C) -> bool {
    static PLAIN: LazyLock<Vec<bool>> = LazyLock::new(|| {
        let plain =
            |ty: Type| !matches!(ty, Type::Struct(_) | Type::Enum(_) | Type::Flags(_) | Type::Flags64(_));
        C::ALL.iter().map(|id| id.params().fields.iter().all(|field| plain(field.ty))).collect()
    });
    PLAIN[id as usize]
}

/// A call that serves two bind points becomes two; the second is returned.
pub fn normalize(call: &mut Call) -> Option<Call> {
    if is_plain(call.id) {
        return None;
    }
    call.walk_mut(&mut tidy);
    if call.has(F::pPipelines) {
        call.set(F::pipelineCache, Id::NULL);
    }
    let plain = match call.id {
        C::vkUpdateDescriptorSetWithTemplate => C::vkUpdateDescriptorSets,
        C::vkCmdPushDescriptorSetWithTemplate
        | C::vkCmdPushDescriptorSetWithTemplate2
        | C::vkCmdPushDescriptorSet2 => C::vkCmdPushDescriptorSet,
        C::vkCmdBindDescriptorSets2 => C::vkCmdBindDescriptorSets,
        C::vkCmdPushConstants2 => C::vkCmdPushConstants,
        _ => return None,
    };
    let info = call.info();
    let mut first =
        Call { args: info.recast(plain.params()), ..Call::new(plain) }.with(F::commandBuffer, call.subject());
    if info.has(F::pData) {
        first.set(F::pDescriptorWrites, info.get(F::pData).clone());
        first.set(F::pipelineBindPoint, call.u32(F::pipelineBindPoint));
    }
    let compute = vk::ShaderStageFlags::COMPUTE.as_raw();
    let mut second = None;
    if first.has(F::pipelineBindPoint) && info.any(F::stageFlags, compute) {
        second = info.any(F::stageFlags, !compute).then(|| first.clone());
        first.set(F::pipelineBindPoint, vk::PipelineBindPoint::COMPUTE.as_raw());
    }
    *call = first;
    second
}

fn tidy(owner: &mut Struct) {
    if !owner.get(F::pNext).items().is_empty() {
        owner.retain_structs(F::pNext, |link| !DROPPED_LINKS.contains(&link.def));
    }
    // There is no swapchain, so no layout for presenting.
    for (field, value) in owner.entries_mut() {
        if matches!(field.ty, Type::Enum(def) if std::ptr::eq(def, &e::VkImageLayout)) {
            value
                .items_mut()
                .iter_mut()
                .for_each(|item| *item = Value::Num(layout(item.num() as u32).into()));
        }
    }
    if owner.has(F::basePipelineHandle) || owner.def == &s::VkPipelineCreateFlags2CreateInfo {
        use vk::PipelineCreateFlags as Flags;
        let hints =
            Flags::FAIL_ON_PIPELINE_COMPILE_REQUIRED | Flags::EARLY_RETURN_ON_FAILURE | Flags::DERIVATIVE;
        owner.change_bits(F::flags, 0, hints.as_raw());
        owner.set(F::basePipelineHandle, Id::NULL);
    } else if owner.def == &s::VkBufferCreateInfo {
        owner.change_bits(F::flags, 0, vk::BufferCreateFlags::DEVICE_ADDRESS_CAPTURE_REPLAY.as_raw());
    } else if owner.def == &s::VkImageCreateInfo {
        owner.change_bits(F::flags, 0, vk::ImageCreateFlags::DISJOINT.as_raw());
    } else if owner.def == &s::VkCommandBufferInheritanceInfo {
        owner.set(F::framebuffer, Id::NULL);
    }
    // Host copies are replayed as ordinary ones.
    let images = owner.def != &s::VkBufferCreateInfo && owner.def != &s::VkBufferUsageFlags2CreateInfo;
    for name in [F::usage, F::stencilUsage] {
        if images && owner.any(name, vk::ImageUsageFlags::HOST_TRANSFER_EXT.as_raw()) {
            owner.change_bits(
                name,
                (vk::ImageUsageFlags::TRANSFER_SRC | vk::ImageUsageFlags::TRANSFER_DST).as_raw(),
                vk::ImageUsageFlags::HOST_TRANSFER_EXT.as_raw(),
            );
        }
    }
}

/// The layout that stands for a captured one.
pub fn layout(captured: u32) -> u32 {
    let presenting = [vk::ImageLayout::PRESENT_SRC_KHR, vk::ImageLayout::SHARED_PRESENT_KHR];
    if presenting.contains(&vk::ImageLayout::from_raw(captured as i32)) {
        vk::ImageLayout::GENERAL.as_raw() as u32
    } else {
        captured
    }
}

/// Rewrites the queue families in a struct. `own` is the captured family that runs the command.
pub fn map_families(owner: &mut Struct, own: u32, map: &impl Fn(u32) -> u32) {
    if owner.has(F::srcQueueFamilyIndex) {
        let (from, to) = (owner.u32(F::srcQueueFamilyIndex), owner.u32(F::dstQueueFamilyIndex));
        let ordinary = from.max(to) < vk::QUEUE_FAMILY_FOREIGN_EXT;
        let kept = ordinary && map(from) != map(to);
        // Both halves of a transfer name the layout change; within one family it must happen once.
        if ordinary && !kept && from != to && own == to {
            owner.set(F::oldLayout, owner.u32(F::newLayout));
        }
        owner.set(F::srcQueueFamilyIndex, if kept { map(from) } else { vk::QUEUE_FAMILY_IGNORED });
        owner.set(F::dstQueueFamilyIndex, if kept { map(to) } else { vk::QUEUE_FAMILY_IGNORED });
    } else if owner.has(F::pQueueFamilyIndices) {
        let families: std::collections::BTreeSet<u32> =
            owner.nums(F::pQueueFamilyIndices).map(|family| map(family as u32)).collect();
        owner.set(F::sharingMode, families.len() > 1);
        owner.set(F::pQueueFamilyIndices, families.into_iter().collect::<Value>());
    } else if owner.def == &s::VkCommandPoolCreateInfo {
        owner.set(F::queueFamilyIndex, map(owner.u32(F::queueFamilyIndex)));
    }
}

/// The commands that do what a host copy, transition or query reset does. For a copy from memory,
/// `source` is a buffer that holds each region's bytes at `offsets`.
pub fn host_commands(call: &Call, aspects_of: impl Fn(Id) -> u32, source: Id, offsets: &[u64]) -> Vec<Call> {
    let general = vk::ImageLayout::GENERAL.as_raw() as u32;
    let barrier = |image, range, old, new| {
        Call::full_barrier().with(
            F::pImageMemoryBarriers,
            Value::List(vec![Struct::image_barrier(image, range, old, new).into()]),
        )
    };
    let info = call.info();
    let mut commands: Vec<Call> = call
        .structs(F::pTransitions)
        .map(|one| {
            barrier(
                one.id(F::image),
                one.at(F::subresourceRange).clone(),
                one.u32(F::oldLayout),
                one.u32(F::newLayout),
            )
        })
        .collect();
    commands.extend((call.id == C::vkResetQueryPool).then(|| call.recast(C::vkCmdResetQueryPool)));
    for (nth, region) in info.structs(F::pRegions).enumerate() {
        let (copy, region_def) = if call.id == C::vkCopyMemoryToImage {
            (C::vkCmdCopyBufferToImage, &s::VkBufferImageCopy)
        } else {
            (C::vkCmdCopyImage, &s::VkImageCopy)
        };
        let plain = region.recast(region_def).with(F::bufferOffset, offsets.get(nth).copied().unwrap_or(0));
        let plain = plain
            .with(F::bufferRowLength, region.u32(F::memoryRowLength))
            .with(F::bufferImageHeight, region.u32(F::memoryImageHeight));
        let sides = [
            (F::srcImage, F::srcImageLayout, F::srcSubresource),
            (
                F::dstImage,
                F::dstImageLayout,
                if region.has(F::dstSubresource) { F::dstSubresource } else { F::imageSubresource },
            ),
        ];
        let around = |back: bool| {
            let moved =
                sides.iter().filter(|(image, layout, _)| info.flag(*image) && info.u32(*layout) != general);
            moved
                .map(|(image, layout, layers)| {
                    let range = region
                        .at(*layers)
                        .recast(&s::VkImageSubresourceRange)
                        .with(F::baseMipLevel, region.at(*layers).u32(F::mipLevel))
                        .with(F::levelCount, 1);
                    let (old, new) =
                        if back { (general, info.u32(*layout)) } else { (info.u32(*layout), general) };
                    barrier(info.id(*image), range.with(F::aspectMask, aspects_of(info.id(*image))), old, new)
                })
                .collect::<Vec<_>>()
        };
        commands.extend(around(false));
        let arguments = info
            .recast(copy.params())
            .with(F::srcBuffer, source)
            .with(F::srcImageLayout, general)
            .with(F::dstImageLayout, general);
        commands.push(Call {
            args: arguments.with(F::pRegions, Value::List(vec![plain.into()])),
            ..Call::new(copy)
        });
        commands.extend(around(true));
    }
    commands
}

/// The bytes of every region of a `vkCopyMemoryToImage` in one block, and where each starts.
pub fn host_copy_source(call: &Call) -> (Vec<u8>, Vec<u64>) {
    /// A multiple of every texel size.
    const ALIGNMENT: usize = 96;
    let (mut bytes, mut offsets) = (Vec::new(), Vec::new());
    for region in call.info().structs(F::pRegions) {
        bytes.resize(bytes.len().next_multiple_of(ALIGNMENT), 0);
        offsets.push(bytes.len() as u64);
        bytes.extend_from_slice(region.bytes(F::pHostPointer));
    }
    (bytes, offsets)
}

/// The aspect mask with which a barrier names all of an image.
pub fn barrier_aspects(state: &vkrepro_tracking::state::State, image: Id) -> u32 {
    let format =
        state.images.get(&image).map(|image| image.format).filter(|format| format.is_depth_stencil());
    format.map_or(vk::ImageAspectFlags::COLOR.as_raw(), |format| {
        format.aspects(u32::MAX).fold(0, |all, aspect| all | aspect.flags().as_raw())
    })
}
