//! Which submissions can run, and in what order. Each call returns the numbers of those it releases.

use crate::program::{Program, execute, on, signal};
use ash::vk;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id};

const NOTHING: [u64; 0] = [];

fn returning(result: vk::Result, call: impl Into<Call>) -> Call {
    Call { result: u64::from(result.as_raw() as u32), ..call.into() }
}

fn wait_event(event: Id) -> Call {
    vkCmdWaitEvents::default().with_events(vec![event]).into()
}

fn set_event(event: Id) -> Call {
    vkCmdSetEvent::default().with_event(event).into()
}

/// Submissions 1 to 3 on one queue and 4 on another, which all wait for a value that never comes.
/// Returns the fence of number 2.
fn stuck() -> (Program, Id) {
    let mut program = Program::new();
    let (queue, other) = (program.queue, program.second_queue());
    let (timeline, fence) = (program.timeline(0), program.fence());
    for submit in [on(queue), on(queue).fenced(fence), on(queue), on(other)] {
        assert_eq!(program.call(submit.waiting(timeline, 1)), NOTHING);
    }
    (program, fence)
}

#[test]
fn a_timeline_wait_holds_work_until_the_host_signals_its_value() {
    let mut program = Program::new();
    let (queue, timeline) = (program.queue, program.timeline(3));
    assert_eq!(program.call(on(queue).waiting(timeline, 3)), [1]);
    assert_eq!(program.call(on(queue).waiting(timeline, 5)), NOTHING);
    assert_eq!(program.call(signal(timeline, 4)), NOTHING);
    assert_eq!(program.call(signal(timeline, 6)), [2]);
    assert_eq!(program.call(on(queue).waiting(timeline, 6)), [3], "a wait does not use a value up");
}

#[test]
fn a_timeline_never_goes_back() {
    let mut program = Program::new();
    let (queue, timeline) = (program.queue, program.timeline(7));
    program.call(on(queue).signalling(timeline, 2));
    assert_eq!(program.call(on(queue).waiting(timeline, 7)), [2]);
}

#[test]
fn a_wait_submitted_before_its_signal_runs_after_it() {
    let mut program = Program::new();
    let (queue, other, timeline) = (program.queue, program.second_queue(), program.timeline(0));
    assert_eq!(program.call(on(queue).waiting(timeline, 1)), NOTHING);
    assert_eq!(program.call(on(other).signalling(timeline, 1)), [2, 1]);
}

#[test]
fn submit2_waits_and_signals_too() {
    let mut program = Program::new();
    let (queue, other, timeline) = (program.queue, program.second_queue(), program.timeline(0));
    let point = || vec![VkSemaphoreSubmitInfo::default().with_semaphore(timeline).with_value(2)];
    let submit = |queue, info| vkQueueSubmit2::default().with_queue(queue).with_submits(vec![info]);
    let info = VkSubmitInfo2::default;
    assert_eq!(program.call(submit(queue, info().with_wait_semaphore_infos(point()))), NOTHING);
    assert_eq!(program.call(submit(other, info().with_signal_semaphore_infos(point()))), [2, 1]);
}

#[test]
fn blocked_work_holds_back_its_own_queue_only() {
    let mut program = Program::new();
    let (queue, other, timeline) = (program.queue, program.second_queue(), program.timeline(0));
    program.call(on(queue).waiting(timeline, 1));
    assert_eq!(program.call(on(queue)), NOTHING);
    assert_eq!(program.call(on(other)), [3]);
    assert_eq!(program.call(signal(timeline, 1)), [1, 2]);
}

#[test]
fn work_that_becomes_ready_together_runs_in_the_order_of_submission() {
    let mut program = Program::new();
    let (queue, other, timeline) = (program.queue, program.second_queue(), program.timeline(0));
    for queue in [other, queue, other, queue] {
        program.call(on(queue).waiting(timeline, 1));
    }
    assert_eq!(program.call(signal(timeline, 1)), [1, 2, 3, 4]);
}

#[test]
fn a_binary_semaphore_passes_a_delay_on_to_another_queue() {
    let mut program = Program::new();
    let (queue, other) = (program.queue, program.second_queue());
    let (timeline, binary) = (program.timeline(0), program.binary_semaphore());
    // The second round blocks only if the first wait took the signal away.
    for round in 1..=2 {
        program.call(on(queue).waiting(timeline, round).signalling(binary, 0));
        assert_eq!(program.call(on(other).waiting(binary, 0)), NOTHING);
        assert_eq!(program.call(signal(timeline, round)), [2 * round - 1, 2 * round]);
    }
}

#[test]
fn semaphores_that_are_signalled_out_of_sight_hold_nothing_back() {
    let mut program = Program::new();
    let (queue, binary, exported) = (program.queue, program.binary_semaphore(), program.timeline(0));
    assert_eq!(program.call(on(queue).waiting(binary, 0)), [1]);
    let info = VkSemaphoreGetFdInfoKHR::default().with_semaphore(exported);
    program.call(vkGetSemaphoreFdKHR::default().with_get_fd_info(info));
    assert_eq!(program.call(on(queue).waiting(exported, 9)), [2]);
}

#[test]
fn a_wait_for_an_event_holds_work_until_the_host_sets_it() {
    let mut program = Program::new();
    let (queue, event) = (program.queue, program.event());
    let inner = program.secondary([wait_event(event)]);
    let (direct, nested) = (program.primary([wait_event(event)]), program.primary([execute(inner)]));
    for (number, commands) in [(1, direct), (2, nested)] {
        assert_eq!(program.call(on(queue).running(commands)), NOTHING);
        assert_eq!(program.call(vkSetEvent::default().with_event(event)), [number]);
        program.call(vkResetEvent::default().with_event(event));
    }
}

#[test]
fn commands_set_and_reset_events_for_their_own_batch_and_later_ones() {
    let mut program = Program::new();
    let (queue, event) = (program.queue, program.event());
    let sets = program.primary([set_event(event), wait_event(event)]);
    let resets = program.primary([wait_event(event), vkCmdResetEvent::default().with_event(event).into()]);
    assert_eq!(program.call(on(queue).running(sets)), [1]);
    assert_eq!(program.call(on(queue).running(resets)), [2]);
    assert_eq!(program.call(on(queue).running(resets)), NOTHING);
}

#[test]
fn a_fence_that_was_seen_completes_its_work_and_all_before_it_on_that_queue() {
    let (mut program, fence) = stuck();
    let wait = vkWaitForFences::default().with_fences(vec![fence]);
    assert_eq!(program.call(returning(vk::Result::TIMEOUT, wait.clone())), NOTHING);
    assert!(!program.tracker.state.schedule.fences[&fence]);
    assert_eq!(program.call(wait), [1, 2]);
    assert!(program.tracker.state.schedule.fences[&fence]);

    let (mut program, fence) = stuck();
    let status = vkGetFenceStatus::default().with_fence(fence);
    assert_eq!(program.call(returning(vk::Result::NOT_READY, status.clone())), NOTHING);
    assert_eq!(program.call(status), [1, 2]);
}

#[test]
fn a_wait_for_any_of_several_fences_proves_nothing() {
    let (mut program, fence) = stuck();
    let wait = vkWaitForFences::default().with_fences(vec![fence, program.fence()]);
    assert_eq!(program.call(wait.clone()), NOTHING);
    assert_eq!(program.call(wait.with_wait_all(true)), [1, 2]);
}

#[test]
fn an_idle_wait_completes_its_queue_or_its_device() {
    let (mut program, _) = stuck();
    assert_eq!(program.call(returning(vk::Result::ERROR_DEVICE_LOST, vkDeviceWaitIdle::default())), NOTHING);
    assert_eq!(program.call(vkQueueWaitIdle::default().with_queue(program.queue)), [1, 2, 3]);
    assert_eq!(program.call(vkDeviceWaitIdle::default()), [4]);
    assert_eq!(program.tracker.state.schedule.blocked().count(), 0);
}

#[test]
fn a_fence_waits_for_the_last_batch_of_its_submission() {
    let mut program = Program::new();
    let (timeline, fence) = (program.timeline(0), program.fence());
    let point = VkSemaphoreSubmitInfo::default().with_semaphore(timeline).with_value(1);
    let batches = vec![Default::default(), VkSubmitInfo2::default().with_wait_semaphore_infos(vec![point])];
    let submit = vkQueueSubmit2::default().with_queue(program.queue).with_submits(batches);
    assert_eq!(program.call(submit.with_fence(Some(fence))), [1]);
    assert!(!program.tracker.state.schedule.fences[&fence]);
    assert_eq!(program.call(signal(timeline, 1)), [1]);
    assert!(program.tracker.state.schedule.fences[&fence]);
}
