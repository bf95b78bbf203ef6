//! The walk over commands: what it reports, and what it refuses.

use crate::program::{DEVICE_LOCAL, Program, copy, execute, fill, on};
use ash::vk;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id, wire};
use vkrepro_tracking::Entry;
use vkrepro_tracking::execute::{Region, flat_commands};

fn encoded(call: impl Into<Call>) -> Vec<u8> {
    let mut body = Vec::new();
    wire::encode(&call.into(), &mut body);
    body
}

#[track_caller]
fn assert_refused(program: &mut Program, call: impl Into<Call>, words: &str) {
    let error = program.follow(Entry::Call(call.into())).err().expect("it is refused").to_string();
    assert!(error.contains(words), "{error}");
}

#[track_caller]
fn assert_does_not_run(program: &mut Program, commands: Id, words: &str) {
    assert_refused(program, on(program.queue).running(commands), words);
}

/// Each region's resource, and where it starts and ends in its memory.
fn places(regions: &[Region]) -> Vec<(Id, u64, u64)> {
    regions.iter().map(|region| (region.resource, region.bounds().start, region.bounds().end)).collect()
}

#[test]
fn regions_lie_in_memory_and_are_clamped_to_their_buffers() {
    let mut program = Program::new();
    let memory = program.memory(1024, DEVICE_LOCAL);
    let (source, target) = (program.buffer_in(memory, 100..130), program.buffer_in(memory, 200..210));
    let commands = [fill(source, 4, vk::WHOLE_SIZE), fill(source, 32, 4), copy(source, 0..30, target, 2)];
    let id = program.primary(commands);
    let flat = flat_commands(&program.tracker.state, id).unwrap();
    assert_eq!(places(&flat[0].writes), [(source, 104, 128)], "a fill writes whole words");
    assert_eq!(places(&flat[1].writes), []);
    assert_eq!(places(&flat[2].reads), [(source, 100, 108)]);
    assert_eq!(places(&flat[2].writes), [(target, 202, 210)]);
}

#[test]
fn secondary_commands_run_in_place_and_keep_their_indices() {
    let mut program = Program::new();
    let buffer = program.buffer(12);
    let start = program.tracker.calls;
    let inner = program.secondary([fill(buffer, 4, 4)]);
    let outer = program.primary([fill(buffer, 0, 4), execute(inner), fill(buffer, 8, 4)]);
    let flat = flat_commands(&program.tracker.state, outer).unwrap();
    let order = flat.iter().map(|command| (command.index - start, command.writes[0].offset));
    assert_eq!(Vec::from_iter(order), [(6, 0), (2, 4), (8, 8)]);
}

#[test]
fn a_command_that_cannot_be_decoded_is_an_error() {
    let mut program = Program::new();
    let (buffer, inner) = (program.buffer(4), program.secondary([]));
    let outer = program.primary([execute(inner)]);
    let body = encoded(fill(buffer, 0, 4));
    program.tracker.state.record(inner, &body[..body.len() - 1], None);
    assert!(flat_commands(&program.tracker.state, outer).is_err());
    assert_does_not_run(&mut program, outer, &format!("command buffer {inner}: vkCmdFillBuffer"));
}

#[test]
fn a_call_that_is_not_a_command_is_an_error_in_a_command_buffer() {
    let mut program = Program::new();
    let commands = program.primary([]);
    program.tracker.state.record(commands, &encoded(vkDeviceWaitIdle::default()), None);
    assert_does_not_run(&mut program, commands, "vkDeviceWaitIdle is not a command");
}

#[test]
fn a_null_pointer_that_is_needed_is_an_error() {
    let mut program = Program::new();
    let commands = program.primary([vkCmdCopyBuffer2::default().into()]);
    assert_does_not_run(&mut program, commands, "vkCmdCopyBuffer2::pCopyBufferInfo is null");
    assert_refused(&mut program, vkCopyImageToImage::default(), "pCopyImageToImageInfo is null");
    let create = vkCreateBuffer::default().with_buffer(Some(program.new_id()));
    assert_refused(&mut program, create, "vkCreateBuffer::pCreateInfo is null");
}
