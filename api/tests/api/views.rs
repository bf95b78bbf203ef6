//! Typed views: absent fields, families, lists and chains.

use ash::vk;
use vkrepro_api::view::*;
use vkrepro_api::{Call, F, Id, wire};

fn through_wire(call: impl Into<Call>) -> Call {
    let mut body = Vec::new();
    wire::encode(&call.into(), &mut body);
    wire::decode(&body).unwrap()
}

fn sizes(copy: &vkCmdCopyBuffer) -> (u32, Vec<u64>) {
    (copy.region_count(), copy.regions().map(VkBufferCopy::size).collect())
}

#[test]
fn a_null_handle_or_array_is_none() {
    let submit = vkQueueSubmit::default().with_fence(Some(Id(7)));
    assert_eq!(submit.fence(), Some(Id(7)));
    assert_eq!(submit.with_fence(None), vkQueueSubmit::default());
    assert_eq!(vkQueueSubmit::default().fence(), None);

    let values = VkTimelineSemaphoreSubmitInfo::default().with_wait_semaphore_values(Some(vec![]));
    assert_eq!(values.wait_semaphore_values().map(|list| list.len()), Some(0));
    assert!(values.signal_semaphore_values().is_none());
}

#[test]
fn a_needed_pointer_that_is_null_is_an_error_that_names_it() {
    let mut create = vkCreateBuffer::default();
    let null = NullPointer { owner: "vkCreateBuffer", field: F::pCreateInfo };
    assert_eq!(create.create_info(), Err(null));
    assert_eq!(create.create_info_mut(), Err(null));
    create.set_create_info(VkBufferCreateInfo::default());
    create.create_info_mut().unwrap().set_size(9);
    assert_eq!(create.create_info().map(VkBufferCreateInfo::size), Ok(9));
}

#[test]
fn signed_and_real_numbers_keep_their_values() {
    let draw = through_wire(vkCmdDrawIndexed::default().with_vertex_offset(-3));
    assert_eq!(draw.view().map(vkCmdDrawIndexed::vertex_offset), Some(-3));
    let bias = through_wire(vkCmdSetDepthBias::default().with_depth_bias_clamp(-0.25));
    assert_eq!(bias.view().map(vkCmdSetDepthBias::depth_bias_clamp), Some(-0.25));
}

#[test]
fn a_struct_has_only_its_own_view_and_those_of_its_families() {
    let call = Call::from(vkCmdFillBuffer::default());
    assert!(call.view::<vkCmdFillBuffer>().is_some() && call.view::<WriteBuffer>().is_some());
    assert!(call.view::<vkCmdUpdateBuffer>().is_none() && call.view::<CopyBuffer>().is_none());
}

#[test]
fn a_field_that_only_some_of_a_family_have_is_none_in_the_others() {
    let size = |call: Call| call.view::<BindIndexBuffer>().unwrap().size();
    assert_eq!(size(vkCmdBindIndexBuffer::default().into()), None);
    assert_eq!(size(vkCmdBindIndexBuffer2::default().into()), Some(0));

    let mut barrier = vkCmdPipelineBarrier::full();
    let dependency: &mut Dependency = barrier.as_mut();
    assert!(dependency.events().is_none());
    dependency.events_mut().keep_only(1);
    assert_eq!(barrier, vkCmdPipelineBarrier::full());
}

#[test]
fn a_family_finds_a_field_under_each_of_its_names() {
    let size = |call: Call| call.view::<WriteBuffer>().unwrap().size();
    assert_eq!(size(vkCmdFillBuffer::default().with_size(8).into()), 8);
    assert_eq!(size(vkCmdUpdateBuffer::default().with_data(vec![0; 12]).into()), 12);
}

#[test]
fn edits_of_a_list_of_structs_keep_its_count_in_step() {
    let regions = [1, 2, 3, 4].map(|size| VkBufferCopy::default().with_size(size));
    let mut copy = vkCmdCopyBuffer::default().with_regions(regions.into());
    assert_eq!(sizes(&copy), (4, vec![1, 2, 3, 4]));
    copy.regions_mut().retain(|region| region.size() != 2);
    copy.regions_mut().iter().for_each(|region| region.set_size(10 * region.size()));
    assert_eq!(sizes(&copy), (3, vec![10, 30, 40]));
    copy.regions_mut().keep_only(1);
    assert_eq!(sizes(&copy), (1, vec![30]));
    assert_eq!(through_wire(copy.clone()), Call::from(copy));
}

#[test]
fn edits_of_a_list_of_handles_keep_its_count_in_step() {
    let mut submit = VkSubmitInfo::default().with_command_buffers(vec![Id(1), Id(2), Id(3)]);
    submit.command_buffers_mut().retain_values(|id| id != Id(1));
    submit.command_buffers_mut().update(|id| Id(id.0 + 10));
    assert_eq!(submit.command_buffer_count(), 2);
    assert_eq!(Vec::from_iter(submit.command_buffers().rev()), [Id(13), Id(12)]);
    assert_eq!((submit.command_buffers().get(1), submit.command_buffers().get(2)), (Some(Id(13)), None));
}

#[test]
fn links_are_found_changed_and_removed_by_their_type() {
    let flags = VkMemoryAllocateFlagsInfo::default().with_flags(vk::MemoryAllocateFlags::DEVICE_ADDRESS);
    let mut info = VkMemoryAllocateInfo::default().with_next(flags.clone());
    assert!(info.next::<VkMemoryDedicatedAllocateInfo>().is_none());
    info.push_next(VkMemoryDedicatedAllocateInfo::default());
    info.next_mut::<VkMemoryDedicatedAllocateInfo>().unwrap().set_image(Some(Id(5)));

    let call = through_wire(vkAllocateMemory::default().with_allocate_info(info.clone()));
    assert_eq!(call.find().and_then(VkMemoryDedicatedAllocateInfo::image), Some(Id(5)));
    assert_eq!(call.inputs(), [Id(5)]);

    info.remove_next::<VkMemoryDedicatedAllocateInfo>();
    assert_eq!(info, VkMemoryAllocateInfo::default().with_next(flags));
}

#[test]
fn a_search_finds_a_family_in_a_call_or_in_the_structs_inside_it() {
    let bound = |call: Call| {
        let mut all = Vec::new();
        call.each(|bind: &BindBuffer| all.push(bind.buffer()));
        (call.find().map(BindBuffer::buffer), all)
    };
    assert_eq!(bound(vkBindBufferMemory::default().with_buffer(Id(1)).into()), (Some(Id(1)), vec![Id(1)]));
    let infos = [Id(2), Id(3)].map(|id| VkBindBufferMemoryInfo::default().with_buffer(id));
    let several = vkBindBufferMemory2::default().with_bind_infos(infos.into());
    assert_eq!(bound(several.into()), (Some(Id(2)), vec![Id(2), Id(3)]));
}
