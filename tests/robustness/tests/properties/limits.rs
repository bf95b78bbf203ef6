//! A small trace that asks for more than a limit allows is refused, within the caps.

use crate::caps;
use ash::vk;
use vkrepro_api::view::*;
use vkrepro_api::{Call, CallId, Id, limits, wire};
use vkrepro_format::codec::lines;
use vkrepro_format::container::{Trace, Writer};
use vkrepro_replay::Error;
use vkrepro_robustness::forge::{self, Records};
use vkrepro_robustness::{assemble, container, model};
use vkrepro_tracking::{Data, Entry, Origin, Part, Piece, Place, Quality, Snapshot, Tracker};

const FACT_RECORD: u8 = 6;
const PACKED_CALL_RECORD: u8 = 0x80;

fn records(entries: impl IntoIterator<Item = Entry>) -> Vec<u8> {
    let mut writer = Writer::new(Records::default());
    entries.into_iter().for_each(|entry| writer.write(entry).unwrap());
    writer.sink.0
}

fn calls(calls: impl IntoIterator<Item = Call>) -> Vec<u8> {
    records(calls.into_iter().map(Entry::Call))
}

#[track_caller]
fn assert_refused(records: Vec<u8>, words: impl ToString) {
    let error = caps::run(model, [records]).remove(0).expect_err("it is over a limit").to_string();
    assert!(error.contains("limit") && error.contains(&words.to_string()), "{error}");
}

fn making(call: impl Into<Call>, output: u64) -> Call {
    let mut call = call.into();
    call.set_outputs(&[Id(output)]);
    call
}

fn buffer(size: u64, id: u64) -> Call {
    making(vkCreateBuffer::default().with_create_info(VkBufferCreateInfo::default().with_size(size)), id)
}

fn memory(size: u64, id: u64) -> Call {
    let info = VkMemoryAllocateInfo::default().with_allocation_size(size);
    making(vkAllocateMemory::default().with_allocate_info(info), id)
}

fn set_layout(bindings: Vec<VkDescriptorSetLayoutBinding>) -> Call {
    let info = VkDescriptorSetLayoutCreateInfo::default().with_bindings(bindings);
    making(vkCreateDescriptorSetLayout::default().with_create_info(info), 1)
}

/// A 2D image of one byte a texel.
fn image(width: u32, height: u32, layers: u32) -> Vec<u8> {
    let info = VkImageCreateInfo::default()
        .with_image_type(vk::ImageType::TYPE_2D)
        .with_format(vk::Format::R8_UNORM)
        .with_extent(VkExtent3D::from_sides([width, height, 1]))
        .with_mip_levels(1)
        .with_array_layers(layers)
        .with_samples(vk::SampleCountFlags::TYPE_1);
    calls([making(vkCreateImage::default().with_create_info(info), 1)])
}

/// A checkpoint, without data, of a buffer that is as large as its parts together.
fn checkpoint(part_bytes: u64, parts: u64) -> Vec<u8> {
    let size = part_bytes * parts;
    let bind = vkBindBufferMemory::default().with_buffer(Id(1)).with_memory(Id(2)).into();
    let part = |nth: u64| Part {
        place: Place::Bytes { offset: nth * part_bytes },
        spans: vec![(part_bytes, Quality::EXACT)],
        data: Data::default(),
    };
    let parts = (0..parts).map(part).collect();
    let check = Snapshot { resource: Id(1), queue: Id::NULL, parts, left_out: 0, origin: Origin::Device };
    [calls([buffer(size, 1), memory(size, 2), bind]), records([Entry::Check(check)])].concat()
}

fn allocate_command_buffer(id: u64, pool: u64, secondary: bool) -> Call {
    let level = if secondary { vk::CommandBufferLevel::SECONDARY } else { vk::CommandBufferLevel::PRIMARY };
    let info = VkCommandBufferAllocateInfo::default()
        .with_command_pool(Id(pool))
        .with_level(level)
        .with_command_buffer_count(1);
    making(vkAllocateCommandBuffers::default().with_allocate_info(info), id)
}

/// A submission of command buffer 1, which runs number 2 `times` times, which runs number 3, and so on.
fn nested(levels: u32, times: usize) -> Vec<u8> {
    let last = u64::from(levels) + 1;
    let execute = |id: u64| {
        let inner = vec![Id(id + 1); times];
        vkCmdExecuteCommands::default().with_command_buffer(Id(id)).with_command_buffers(inner).into()
    };
    let submit = VkSubmitInfo::default().with_command_buffers(vec![Id(1)]);
    let submit = vkQueueSubmit::default().with_submits(vec![submit]).into();
    let allocations = (1..=last).map(|id| allocate_command_buffer(id, 0, id > 1));
    calls(allocations.chain((1..last).map(execute)).chain([submit]))
}

#[test]
fn block_bytes() {
    let mut block = forge::block(forge::RECORDS_BLOCK, 0, &[]);
    block[10..14].copy_from_slice(&(limits::BLOCK_BYTES as u32 + 1).to_le_bytes());
    let error = container(&forge::repaired(&[&forge::HEADER[..], &block].concat())).unwrap_err();
    assert!(error.to_string().contains(&format!("limit of {}", limits::BLOCK_BYTES)), "{error}");
}

#[test]
fn record_bytes() {
    // A call's id, then data of one piece, which is zeros. 0xfc marks a 32-bit number.
    let length = [&[0xfc][..], &(limits::RECORD_BYTES as u32 + 1).to_le_bytes()].concat();
    let body = [&[0][..], &length, &[1, 0], &length].concat();
    assert_refused(forge::record(PACKED_CALL_RECORD, &body), limits::RECORD_BYTES);
}

#[test]
fn fact_bytes() {
    assert_refused(forge::record(FACT_RECORD, &vec![0; limits::FACT_BYTES as usize + 1]), limits::FACT_BYTES);
}

#[test]
fn call_values() {
    let mut body = Vec::new();
    let count = limits::CALL_VALUES + 1;
    for number in [CallId::vkResetFences as u64, 0, 1, count, count + 1] {
        wire::put_number(&mut body, number);
    }
    assert_refused(forge::record(forge::CALL_RECORD, &body), limits::CALL_VALUES);
}

#[test]
fn chain() {
    let mut info = VkBufferCreateInfo::default();
    (0..=limits::CHAIN).for_each(|_| info.push_next(VkBufferUsageFlags2CreateInfo::default()));
    assert_refused(calls([making(vkCreateBuffer::default().with_create_info(info), 1)]), limits::CHAIN);
}

#[test]
fn text_bytes() {
    let name = "a".repeat(limits::TEXT_BYTES + 1);
    let info = VkDebugUtilsLabelEXT::default().with_label_name(name);
    let call = Call::from(vkCmdInsertDebugUtilsLabelEXT::default().with_label_info(info));
    let line = lines::from_call(0, 0, &call, true).to_string();
    assert!(assemble(line.as_bytes()).unwrap_err().to_string().contains("limit"));
    assert_refused(calls([call]), limits::TEXT_BYTES);
}

#[test]
fn data_bytes() {
    let len = limits::DATA_BYTES + 1;
    let error = Trace::empty().load(&Data { len, pieces: vec![Piece::Zeros(len)] }).unwrap_err();
    assert!(error.to_string().contains("limit"), "{error}");
    assert_refused(checkpoint(len, 1), limits::DATA_BYTES);
}

#[test]
fn data_that_does_not_add_up_takes_no_memory() {
    let len = limits::DATA_BYTES;
    for pieces in
        [vec![Piece::Zeros(len - 1)], vec![Piece::Chunk(0)], vec![Piece::Zeros(len), Piece::Zeros(1)]]
    {
        let error = Trace::empty().load(&Data { len, pieces }).unwrap_err();
        assert!(error.to_string().contains("than its stated"), "{error}");
    }
}

#[test]
fn snapshot_bytes() {
    assert_refused(checkpoint(limits::SNAPSHOT_BYTES / 2, 3), limits::SNAPSHOT_BYTES);
}

#[test]
fn resource_bytes() {
    assert_refused(calls([buffer(limits::RESOURCE_BYTES + 1, 1)]), limits::RESOURCE_BYTES);
    assert_refused(calls([memory(u64::MAX, 1)]), limits::RESOURCE_BYTES);
    assert_refused(image(limits::IMAGE_SIDE, limits::IMAGE_SIDE, 5), limits::RESOURCE_BYTES);
}

#[test]
fn allocated_bytes() {
    let answer = model(&calls([memory(limits::ALLOCATED_BYTES, 1), memory(1, 2)]));
    assert!(matches!(&answer, Err(Error::Unsupported(missing)) if missing[0].what.contains("limit")));
}

#[test]
fn image_shape() {
    model(&image(16_384, 16_384, 6)).unwrap();
    assert_refused(image(limits::IMAGE_SIDE + 1, 1, 1), "size");
    assert_refused(image(1, 1, limits::SUBRESOURCES as u32 + 1), "layers");
    assert_refused(image(2, limits::IMAGE_SIDE, 1 << 16), limits::IMAGE_ROWS);
}

#[test]
fn elements() {
    let count = limits::ELEMENTS + 1;
    let pool = VkQueryPoolCreateInfo::default().with_query_count(count);
    assert_refused(calls([making(vkCreateQueryPool::default().with_create_info(pool), 1)]), limits::ELEMENTS);
    let binding = VkDescriptorSetLayoutBinding::default().with_descriptor_count(count);
    assert_refused(calls([set_layout(vec![binding])]), limits::ELEMENTS);
}

#[test]
fn id() {
    assert_refused(calls([buffer(1, limits::ID + 1)]), limits::ID);
}

#[test]
fn command_buffer_nesting() {
    model(&nested(limits::COMMAND_BUFFER_NESTING, 2)).unwrap();
    assert_refused(nested(limits::COMMAND_BUFFER_NESTING + 1, 1), "nest deeper");
}

#[test]
fn submitted_commands() {
    assert_refused(nested(4, 1000), limits::SUBMITTED_COMMANDS);
}

#[test]
fn objects_that_own_one_another_do_not_overflow_the_stack() {
    let chain = (1..100_000).map(|id| allocate_command_buffer(id, id - 1, false));
    let free = vkFreeCommandBuffers::default().with_command_buffers(vec![Some(Id(1))]).into();
    caps::run(container, [forge::file(&calls(chain.chain([free])))]).remove(0).unwrap();
}

/// Set 2 has bindings 0 and 1 of `count` elements each, and its first three name the buffers 10 to 12.
fn descriptor_set(count: u32) -> Vec<Call> {
    let binding =
        |number| VkDescriptorSetLayoutBinding::default().with_binding(number).with_descriptor_count(count);
    let set = VkDescriptorSetAllocateInfo::default().with_set_layouts(vec![Id(1)]);
    let buffers = (10..13).map(|id| VkDescriptorBufferInfo::default().with_buffer(Some(Id(id))));
    let write = VkWriteDescriptorSet::default()
        .with_dst_set(Some(Id(2)))
        .with_descriptor_type(vk::DescriptorType::UNIFORM_BUFFER)
        .with_buffer_info(Some(buffers.collect()));
    vec![
        set_layout(vec![binding(0), binding(1)]),
        making(vkAllocateDescriptorSets::default().with_allocate_info(set), 2),
        vkUpdateDescriptorSets::default().with_descriptor_writes(vec![write]).into(),
    ]
}

fn descriptor_copies(from: u32, to: u32, count: u32, times: usize) -> Call {
    let copy = VkCopyDescriptorSet::default().with_src_set(Id(2)).with_dst_set(Id(2));
    let copy = copy.with_src_array_element(from).with_dst_array_element(to).with_descriptor_count(count);
    vkUpdateDescriptorSets::default().with_descriptor_copies(vec![copy; times]).into()
}

#[test]
fn copies_of_unwritten_descriptors_cost_nothing() {
    let all = descriptor_set(limits::ELEMENTS).into_iter().chain([descriptor_copies(0, 0, u32::MAX, 10_000)]);
    caps::run(container, [forge::file(&calls(all))]).remove(0).unwrap();
}

#[test]
fn a_copy_of_descriptors_runs_on_into_the_next_binding() {
    let mut tracker = Tracker::default();
    for call in descriptor_set(2).into_iter().chain([descriptor_copies(1, 0, 3, 1)]) {
        tracker.apply_call(&call).unwrap();
    }
    let set = &tracker.state.descriptors.sets[&Id(2)];
    let targets = |binding| set.binding(binding).map(|(at, one)| (at, one.target.0)).collect::<Vec<_>>();
    assert_eq!((targets(0), targets(1)), (vec![(0, 11), (1, 12)], vec![]));
}
