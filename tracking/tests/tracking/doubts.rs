//! What a command that only may write does to undefined bytes, and to resources in the same memory.

use crate::contents::{RED, buffer_grades, checkpoint, clear, discard, download, grades, transition};
use crate::program::{DEVICE_LOCAL, Program, fill};
use ash::vk::ImageLayout;
use vkrepro_api::Id;
use vkrepro_tracking::contents::{EffectApplier, Garbage};
use vkrepro_tracking::execute::{Aim, Effect, Listener, MayWrite, Ownership, Region, Written};
use vkrepro_tracking::{Grade, Part, Quality};

const BYTES: u64 = 64;

fn shade(program: &mut Program, id: Id, aim: Aim) {
    let (state, contents) = (&program.tracker.state, &mut program.tracker.contents);
    let image =
        state.images.get(&id).and_then(|image| Region::subresource(image, id, image.subresources().next()?));
    let write =
        MayWrite { quality: Quality { grade: Grade::Computed, grid: None }, aim, unwritten_channels: 0 };
    let mut applier = EffectApplier::new(state, contents, program.queue);
    applier.may_write(image.or(Region::buffer(state, id, 0, BYTES)).unwrap(), write);
    applier.finish();
}

fn garbage(program: &Program, id: Id, part: &Part) -> Vec<(usize, Option<Garbage>)> {
    let doubts = program.tracker.contents.doubts(&program.tracker.state, id, part);
    doubts.into_iter().map(|(range, doubt)| (range.len(), doubt.garbage)).collect()
}

fn aims(program: &Program, id: Id) -> usize {
    let (state, contents) = (&program.tracker.state, &program.tracker.contents);
    contents.aims(state, id, &contents.whole_buffer(state, id).unwrap()).len()
}

/// An image that has been cleared, and a buffer in the same memory.
fn taking_turns(program: &mut Program) -> (Id, Id) {
    let memory = program.memory(BYTES, DEVICE_LOCAL);
    let (image, buffer) = (program.image_in(memory), program.buffer_in(memory, 0..BYTES));
    program.run([discard(image), clear(image, RED)]);
    (image, buffer)
}

#[test]
fn discarded_texels_that_a_shader_may_write_are_compared_but_in_doubt() {
    let mut program = Program::new();
    let image = program.image();
    program.run([discard(image), clear(image, RED), discard(image)]);
    shade(&mut program, image, Aim::Whole);
    let part = checkpoint(&mut program, image).unwrap().parts.remove(0);
    assert_eq!(grades(&part), [(BYTES, Grade::Computed)]);
    assert_eq!(garbage(&program, image, &part), [(64, Some(Garbage::Discarded))]);
}

#[test]
fn a_buffer_that_may_be_written_spoils_no_image_and_one_that_is_written_does() {
    let mut program = Program::new();
    let (image, buffer) = taking_turns(&mut program);
    assert_eq!(buffer_grades(&program, buffer), [(BYTES, Grade::Undefined)]);
    shade(&mut program, buffer, Aim::Wide);
    assert!(program.tracker.contents.may_be_overwritten(image));
    assert_eq!(grades(&checkpoint(&mut program, image).unwrap().parts[0]), [(BYTES, Grade::Exact)]);
    program.run([clear(image, RED), fill(buffer, 0, 4)]);
    assert_eq!(checkpoint(&mut program, image).unwrap().parts, []);
}

#[test]
fn an_array_reaches_no_image_that_has_lost_its_memory_or_is_in_another_layout() {
    let mut program = Program::new();
    let (image, buffer) = taking_turns(&mut program);
    program.run([fill(buffer, 0, BYTES)]);
    shade(&mut program, image, Aim::Wide);
    assert_eq!(buffer_grades(&program, buffer), [(BYTES, Grade::Exact)]);

    program.run([transition(image, ImageLayout::UNDEFINED, ImageLayout::TRANSFER_DST_OPTIMAL)]);
    program.tracker.contents.clean_all();
    shade(&mut program, image, Aim::Wide);
    assert_eq!(program.tracker.contents.dirty().count(), 0);
}

#[test]
fn an_aim_needs_a_plain_descriptor_and_travels_with_a_copy_until_it_is_written_over() {
    for (aim, count) in [(Aim::Whole, 1), (Aim::Wide, 0)] {
        let mut program = Program::new();
        let (image, buffer) = (program.image(), program.buffer(BYTES));
        program.run([discard(image)]);
        shade(&mut program, image, aim);
        program.run([download(image, buffer)]);
        assert_eq!(aims(&program, buffer), count);
        program.run([fill(buffer, 0, 4)]);
        assert_eq!(aims(&program, buffer), 0);
    }
}

#[test]
fn what_a_buffer_left_in_an_image_is_restored_only_while_that_harms_nothing() {
    let restored = |buffer_comes_first: bool| {
        let mut program = Program::new();
        program.tracker.contents.restore_leftovers();
        let (image, buffer) = taking_turns(&mut program);
        program.run([fill(buffer, 0, BYTES)]);
        let (state, contents) = (&program.tracker.state, &mut program.tracker.contents);
        let plane = state.images[&image].subresources().next().unwrap();
        let whole = Region::subresource(&state.images[&image], image, plane).unwrap();
        let mut applier = EffectApplier::new(state, contents, program.queue);
        if buffer_comes_first {
            applier.effect(Effect::Read(Region::buffer(state, buffer, 0, BYTES).unwrap()));
        }
        let new = ImageLayout::GENERAL.as_raw() as u32;
        applier.effect(Effect::Layout { image, plane, old: 0, new, ownership: Ownership::Kept });
        applier.effect(Effect::Write(whole, Written::Shaded(Quality { grade: Grade::Computed, grid: None })));
        applier.finish().restores.contains_key(&image)
    };
    assert_eq!([false, true].map(restored), [true, false]);
}
