//! The qualities of bytes, what a checkpoint holds, and what a trace must restore.

use crate::program::{DEVICE_LOCAL, HOST_VISIBLE, Program, copy, fill, on, signal};
use ash::vk::{self, ImageLayout};
use std::ops::Range;
use vkrepro_api::texel::Aspect;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id};
use vkrepro_tracking::state::layout_number;
use vkrepro_tracking::{Data, Entry, Grade, HostWrite, Part, Place, Snapshot, Subresource};

const KIB: u64 = 1 << 10;
const IMAGE_BYTES: u64 = 64;
pub const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];
/// Eight bits cannot hold a half.
const GREY: [f32; 4] = [0.5; 4];

fn whole_image() -> VkImageSubresourceRange {
    let range = VkImageSubresourceRange::default().with_aspect_mask(vk::ImageAspectFlags::COLOR);
    range.with_level_count(1).with_layer_count(1)
}

pub fn transition(image: Id, old: ImageLayout, new: ImageLayout) -> Call {
    let barrier = VkImageMemoryBarrier::transition(image, whole_image(), [old, new]);
    vkCmdPipelineBarrier::full().with_image_memory_barriers(vec![barrier]).into()
}

pub fn discard(image: Id) -> Call {
    transition(image, ImageLayout::UNDEFINED, ImageLayout::GENERAL)
}

pub fn clear(image: Id, color: [f32; 4]) -> Call {
    let color = VkClearColorValue::default().with_uint32(color.map(f32::to_bits));
    vkCmdClearColorImage::default()
        .with_image(image)
        .with_color(Some(color))
        .with_ranges(vec![whole_image()])
        .into()
}

fn top_rows(rows: u32) -> Vec<VkBufferImageCopy> {
    let layers = VkImageSubresourceLayers::default().with_aspect_mask(vk::ImageAspectFlags::COLOR);
    let region = VkBufferImageCopy::default().with_image_subresource(layers.with_layer_count(1));
    vec![region.with_image_extent(VkExtent3D::from_sides([4, rows, 1]))]
}

fn upload(buffer: Id, image: Id, rows: u32) -> Call {
    vkCmdCopyBufferToImage::default()
        .with_src_buffer(buffer)
        .with_dst_image(image)
        .with_regions(top_rows(rows))
        .into()
}

pub fn download(image: Id, buffer: Id) -> Call {
    vkCmdCopyImageToBuffer::default()
        .with_src_image(image)
        .with_dst_buffer(buffer)
        .with_regions(top_rows(4))
        .into()
}

pub fn checkpoint(program: &mut Program, id: Id) -> Option<Snapshot> {
    program.tracker.contents.take_checkpoint(&program.tracker.state, id)
}

fn forget(program: &mut Program) {
    program.tracker.contents.forget(&program.tracker.state);
}

pub fn grades(part: &Part) -> Vec<(u64, Grade)> {
    part.spans.iter().map(|(length, quality)| (*length, quality.grade)).collect()
}

pub fn buffer_grades(program: &Program, id: Id) -> Vec<(u64, Grade)> {
    grades(&program.tracker.contents.whole_buffer(&program.tracker.state, id).unwrap())
}

/// Where each part starts and ends.
fn extents(snapshot: &Snapshot) -> Vec<(u64, u64)> {
    snapshot.parts.iter().map(|part| (part.offset(), part.offset() + part.size())).collect()
}

fn in_layout(layout: ImageLayout) -> Place {
    let plane = Subresource { aspect: Aspect::Color, mip: 0, layer: 0 };
    Place::Plane { plane, layout: layout_number(layout) }
}

/// A buffer that holds a copy of a discarded image.
fn undefined_buffer(program: &mut Program, memory: Id, place: Range<u64>) -> Id {
    let (image, buffer) = (program.image(), program.buffer_in(memory, place));
    program.run([discard(image), download(image, buffer)]);
    buffer
}

#[test]
fn a_fill_defines_its_own_bytes_and_a_copy_carries_qualities_along() {
    let mut program = Program::new();
    let (memory, target) = (program.memory(KIB, DEVICE_LOCAL), program.buffer(128));
    let source = undefined_buffer(&mut program, memory, 256..256 + IMAGE_BYTES);
    program.run([fill(source, 16, 8), copy(source, 12..32, target, 100)]);
    assert_eq!(
        buffer_grades(&program, source),
        [(16, Grade::Undefined), (8, Grade::Exact), (40, Grade::Undefined)]
    );
    assert_eq!(
        buffer_grades(&program, target),
        [
            (100, Grade::Exact),
            (4, Grade::Undefined),
            (8, Grade::Exact),
            (8, Grade::Undefined),
            (8, Grade::Exact)
        ]
    );
}

#[test]
fn a_host_write_defines_its_own_bytes() {
    let mut program = Program::new();
    let memory = program.memory(KIB, HOST_VISIBLE);
    let buffer = undefined_buffer(&mut program, memory, 256..256 + IMAGE_BYTES);
    let write = HostWrite::new(memory, &[0..4, 256..260], Data::from(vec![1; 8]));
    program.follow(Entry::HostWrite(write)).unwrap();
    assert_eq!(buffer_grades(&program, buffer), [(4, Grade::Exact), (60, Grade::Undefined)]);
}

#[test]
fn a_new_buffer_inherits_qualities_only_from_a_live_one() {
    let mut program = Program::new();
    let memory = program.memory(IMAGE_BYTES, DEVICE_LOCAL);
    let old = undefined_buffer(&mut program, memory, 0..IMAGE_BYTES);
    let alias = program.buffer_in(memory, 0..16);
    program.call(vkDestroyBuffer::default().with_buffer(Some(old)));
    let new = program.buffer_in(memory, 0..IMAGE_BYTES);
    assert_eq!(buffer_grades(&program, alias), [(16, Grade::Undefined)]);
    assert_eq!(buffer_grades(&program, new), [(16, Grade::Undefined), (48, Grade::Exact)]);
}

#[test]
fn a_clear_is_exact_only_if_the_format_holds_its_value() {
    for (color, grade) in [(RED, Grade::Exact), (GREY, Grade::Cleared(GREY.map(f32::to_bits)))] {
        let mut program = Program::new();
        let (image, buffer) = (program.image(), program.buffer(IMAGE_BYTES));
        program.run([discard(image), clear(image, color), download(image, buffer)]);
        assert_eq!(grades(&checkpoint(&mut program, image).unwrap().parts[0]), [(IMAGE_BYTES, grade)]);
        assert_eq!(buffer_grades(&program, buffer), [(IMAGE_BYTES, grade)]);
    }
}

#[test]
fn only_a_transition_from_the_undefined_layout_discards() {
    for (old, grade) in [(ImageLayout::GENERAL, Grade::Exact), (ImageLayout::UNDEFINED, Grade::Undefined)] {
        let mut program = Program::new();
        let (image, buffer) = (program.image(), program.buffer(IMAGE_BYTES));
        program.run([discard(image), clear(image, RED)]);
        program.run([transition(image, old, ImageLayout::TRANSFER_SRC_OPTIMAL), download(image, buffer)]);
        assert_eq!(buffer_grades(&program, buffer), [(IMAGE_BYTES, grade)], "{old:?}");
    }
}

#[test]
fn an_image_checkpoint_has_the_last_layout_and_marks_what_was_never_written() {
    let mut program = Program::new();
    let (image, buffer) = (program.image(), program.buffer(IMAGE_BYTES));
    let last = ImageLayout::SHADER_READ_ONLY_OPTIMAL;
    program.run([discard(image), upload(buffer, image, 1), transition(image, ImageLayout::GENERAL, last)]);
    let snapshot = checkpoint(&mut program, image).unwrap();
    assert_eq!((snapshot.queue, snapshot.left_out, snapshot.parts.len()), (program.queue, 0, 1));
    assert_eq!(snapshot.parts[0].place, in_layout(last));
    assert_eq!(grades(&snapshot.parts[0]), [(16, Grade::Exact), (48, Grade::Undefined)]);
}

#[test]
fn an_image_that_was_written_and_discarded_is_counted_as_left_out() {
    let mut program = Program::new();
    let image = program.image();
    program.run([discard(image), clear(image, RED), discard(image)]);
    let snapshot = checkpoint(&mut program, image).unwrap();
    assert_eq!((snapshot.parts.len(), snapshot.left_out), (0, IMAGE_BYTES));
}

#[test]
fn a_buffer_checkpoint_has_the_written_blocks_and_their_neighbours() {
    let mut program = Program::new();
    let memory = program.memory(2048 * KIB, DEVICE_LOCAL);
    let buffer = program.buffer_in(memory, KIB..1001 * KIB);
    program.run([fill(buffer, 0, 4), fill(buffer, 513 * KIB, 4), fill(buffer, 999 * KIB, 4)]);
    let snapshot = checkpoint(&mut program, buffer).unwrap();
    assert_eq!(extents(&snapshot), [(0, 128 * KIB), (448 * KIB, 640 * KIB), (896 * KIB, 1000 * KIB)]);
}

#[test]
fn only_what_has_been_written_since_the_last_checkpoint_is_due() {
    let mut program = Program::new();
    let (source, target, timeline) = (program.buffer(16), program.buffer(16), program.timeline(0));
    let commands = program.primary([copy(source, 0..16, target, 0)]);
    let due = |program: &Program| program.tracker.contents.dirty().collect::<Vec<_>>();
    program.call(on(program.queue).running(commands).waiting(timeline, 1));
    assert_eq!(due(&program), [], "the copy cannot run yet");
    program.call(signal(timeline, 1));
    assert_eq!(due(&program), [(target, program.queue)]);
    assert!(checkpoint(&mut program, target).is_some());
    assert_eq!(checkpoint(&mut program, target), None);
}

#[test]
fn device_memory_is_restored_once_where_it_is_read_before_it_is_written() {
    let mut program = Program::new();
    let (source, target) = (program.buffer(64), program.buffer(32));
    let read = || [copy(source, 8..40, target, 0)];
    let footprint = program.run(read());
    assert_eq!(Vec::from_iter(footprint.restores.keys()), [&source]);
    assert_eq!(extents(&footprint.restores[&source]), [(8, 40)]);
    assert!(program.run(read()).restores.is_empty());
}

#[test]
fn the_neighbours_of_a_write_are_restored_for_its_checkpoint() {
    let mut program = Program::new();
    let buffer = program.buffer(64);
    assert_eq!(extents(&program.run([fill(buffer, 16, 8)]).restores[&buffer]), [(0, 16), (24, 64)]);
}

#[test]
fn after_forget_device_memory_is_restored_but_host_visible_memory_is_not() {
    for (kind, restored) in [(DEVICE_LOCAL, true), (HOST_VISIBLE, false)] {
        let mut program = Program::new();
        let memory = program.memory(64, kind);
        let (source, target) = (program.buffer_in(memory, 0..64), program.buffer(64));
        assert!(program.run([fill(source, 0, 64), copy(source, 0..64, target, 0)]).restores.is_empty());
        forget(&mut program);
        assert_eq!(program.tracker.contents.dirty().count(), 0);
        let footprint = program.run([copy(source, 0..64, target, 0)]);
        assert_eq!(footprint.restores.contains_key(&source), restored);
        assert!(footprint.reads[&memory].contains(&63));
    }
}

#[test]
fn after_forget_an_image_is_restored_in_its_earlier_layout_with_its_qualities() {
    let mut program = Program::new();
    let (image, buffer) = (program.image(), program.buffer(IMAGE_BYTES));
    program.run([discard(image), clear(image, GREY)]);
    forget(&mut program);
    let to_source = transition(image, ImageLayout::GENERAL, ImageLayout::TRANSFER_SRC_OPTIMAL);
    let parts = &program.run([to_source, download(image, buffer)]).restores[&image].parts;
    assert_eq!((parts.len(), parts[0].place), (1, in_layout(ImageLayout::GENERAL)));
    assert_eq!(grades(&parts[0]), [(IMAGE_BYTES, Grade::Cleared(GREY.map(f32::to_bits)))]);
}

#[test]
fn after_forget_an_image_that_is_overwritten_needs_only_its_layout() {
    let mut program = Program::new();
    let image = program.image();
    program.run([discard(image), clear(image, GREY)]);
    forget(&mut program);
    let parts = &program.run([clear(image, RED)]).restores[&image].parts;
    assert_eq!((parts.len(), parts[0].place, parts[0].size()), (1, in_layout(ImageLayout::GENERAL), 0));
}
