//! What is written out to start a trace in the middle of a run.

use crate::program::{DEVICE_LOCAL, Program, fill, on, signal};
use ash::vk;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id};
use vkrepro_tracking::{Entry, Fact, Tracker};

/// A program whose device, queue and pool are in the new trace already.
fn started() -> Program {
    let mut program = Program::new();
    let basics = [program.queue, program.pool];
    program.ledger.require(&program.tracker.state, basics);
    program
}

fn require(program: &mut Program, id: Id) -> Vec<Entry> {
    program.ledger.require(&program.tracker.state, [id])
}

fn calls(entries: &[Entry]) -> impl Iterator<Item = &Call> {
    entries.iter().filter_map(Entry::as_call)
}

fn names(entries: &[Entry]) -> Vec<&'static str> {
    calls(entries).map(|call| call.id.name()).collect()
}

fn destroy_buffer(buffer: Id) -> Call {
    vkDestroyBuffer::default().with_buffer(Some(buffer)).into()
}

#[test]
fn an_object_is_written_once_with_what_it_needs_and_nothing_else() {
    let mut program = Program::new();
    let (used, _unused) = (program.buffer(16), program.buffer(16));
    let entries = require(&mut program, used);
    assert_eq!(
        names(&entries),
        ["vkCreateDevice", "vkCreateBuffer", "vkAllocateMemory", "vkBindBufferMemory"]
    );
    assert!(matches!(entries[1], Entry::Fact(Fact::Device { .. })));
    assert_eq!(require(&mut program, used), []);
}

#[test]
fn a_call_that_binds_several_buffers_is_cut_down_to_one() {
    let mut program = started();
    let memory = program.memory(32, DEVICE_LOCAL);
    let [first, second] = [(); 2].map(|()| program.unbound_buffer(16));
    let bind = |buffer, offset| {
        VkBindBufferMemoryInfo::default().with_buffer(buffer).with_memory(memory).with_memory_offset(offset)
    };
    let call = vkBindBufferMemory2::default().with_device(program.device);
    program.call(call.clone().with_bind_infos(vec![bind(first, 0), bind(second, 16)]));
    let entries = require(&mut program, second);
    assert_eq!(names(&entries), ["vkCreateBuffer", "vkAllocateMemory", "vkBindBufferMemory2"]);
    assert_eq!(entries[2], Entry::Call(call.with_bind_infos(vec![bind(second, 16)]).into()));
}

#[test]
fn a_call_that_makes_several_objects_is_cut_down_to_one() {
    let mut program = started();
    let [first, second] = [(); 2].map(|()| program.new_id());
    let info = VkCommandBufferAllocateInfo::default().with_command_pool(program.pool);
    let call = vkAllocateCommandBuffers::default().with_device(program.device);
    let allocate = |ids: &[Id]| {
        let call = call.clone().with_allocate_info(info.clone().with_command_buffer_count(ids.len() as u32));
        Call::from(call.with_command_buffers(ids.iter().copied().map(Some).collect()))
    };
    program.call(allocate(&[first, second]));
    assert_eq!(require(&mut program, second), [Entry::Call(allocate(&[second]))]);
}

#[test]
fn a_destroyed_object_is_kept_only_while_another_needs_it() {
    for needed in [true, false] {
        let mut program = started();
        let set_layout =
            program.create(vkCreateDescriptorSetLayout::default().with_create_info(Default::default()));
        let info = VkPipelineLayoutCreateInfo::default().with_set_layouts(vec![Some(set_layout)]);
        let layout = program.create(vkCreatePipelineLayout::default().with_create_info(info));
        program.call(vkDestroyDescriptorSetLayout::default().with_descriptor_set_layout(Some(set_layout)));
        if needed {
            let entries = require(&mut program, layout);
            assert_eq!(names(&entries), ["vkCreateDescriptorSetLayout", "vkCreatePipelineLayout"]);
        } else {
            program.call(vkDestroyPipelineLayout::default().with_pipeline_layout(Some(layout)));
            assert_eq!(require(&mut program, set_layout), []);
        }
    }
}

#[test]
fn the_end_of_an_object_is_admitted_only_if_the_trace_has_the_object() {
    let mut program = started();
    let buffer = program.buffer(16);
    let destroy = destroy_buffer(buffer);
    assert_eq!(program.ledger.admit(&program.tracker.state, &destroy), (vec![], None));
    require(&mut program, buffer);
    assert_eq!(program.ledger.admit(&program.tracker.state, &destroy), (vec![], Some(destroy)));
}

#[test]
fn a_submission_brings_in_its_commands_after_all_that_they_name() {
    let mut program = started();
    let buffer = program.buffer(16);
    let commands = program.primary([fill(buffer, 0, 16)]);
    let submit = on(program.queue).running(commands).into();
    let (entries, admitted) = program.ledger.admit(&program.tracker.state, &submit);
    assert_eq!(admitted, Some(submit));
    assert_eq!(
        names(&entries),
        [
            "vkAllocateCommandBuffers",
            "vkCreateBuffer",
            "vkAllocateMemory",
            "vkBindBufferMemory",
            "vkBeginCommandBuffer",
            "vkCmdFillBuffer",
            "vkEndCommandBuffer"
        ]
    );
}

#[test]
fn commands_that_name_a_destroyed_object_are_left_out() {
    let mut program = started();
    let buffer = program.buffer(16);
    let commands = program.primary([fill(buffer, 0, 16)]);
    program.call(destroy_buffer(buffer));
    assert_eq!(names(&require(&mut program, commands)), ["vkAllocateCommandBuffers"]);
}

#[test]
fn commands_that_cannot_be_decoded_are_reported() {
    let mut program = started();
    let commands = program.primary([]);
    program.tracker.state.record(commands, &[0xff], None);
    let entries = require(&mut program, commands);
    assert!(matches!(entries.last(), Some(Entry::Fact(Fact::Unrecorded(_)))), "{entries:?}");
}

#[test]
fn fences_semaphores_and_events_start_in_the_state_that_they_have_reached() {
    let mut program = started();
    let (fence, event) = (program.fence(), program.event());
    let (timeline, binary) = (program.timeline(1), program.binary_semaphore());
    program.call(on(program.queue).signalling(timeline, 5).signalling(binary, 0).fenced(fence));
    program.call(vkSetEvent::default().with_event(event));

    let entries = require(&mut program, fence);
    let flags = calls(&entries).find_map(|call| call.find()).map(VkFenceCreateInfo::flags);
    assert_eq!(flags, Some(vk::FenceCreateFlags::SIGNALED));
    let entries = require(&mut program, timeline);
    let value = calls(&entries).find_map(|call| call.find()).map(VkSemaphoreTypeCreateInfo::initial_value);
    assert_eq!(value, Some(5));
    assert_eq!(require(&mut program, binary).last(), Some(&Entry::Fact(Fact::Signalled(binary))));
    assert_eq!(names(&require(&mut program, event)), ["vkCreateEvent", "vkSetEvent"]);
}

#[test]
fn blocked_work_carries_over_into_the_new_trace_under_its_own_number() {
    let mut program = Program::new();
    let (queue, timeline) = (program.queue, program.timeline(0));
    program.call(on(queue));
    program.call(on(queue).waiting(timeline, 1));

    let mut tracker = Tracker::default();
    for entry in program.ledger.opening(&program.tracker.state) {
        assert!(tracker.apply(&entry).unwrap().batches.is_empty());
    }
    let released = tracker.apply_call(&signal(timeline, 1)).unwrap().batches;
    assert_eq!(Vec::from_iter(released.iter().map(|batch| (batch.queue, batch.submit))), [(queue, 2)]);
}
