//! Copies a call's arguments out of the program, with ids for its handles.

use super::extras;
use super::process::Process;
use super::recorder::Recorder;
use crate::invocation::Invocation;
use ash::vk;
use vkrepro_api::view::CreatePipelines;
use vkrepro_api::{Call, CallId as C, Role};
use vkrepro_format::codec::Lifter;
use vkrepro_tracking::Fact;

fn with_process(invocation: &Invocation<'_>, recorder: &mut Recorder, work: impl FnOnce(&mut Process<'_>)) {
    let mut process = Process {
        handles: recorder.handles,
        state: &recorder.tracker.state,
        device: invocation.device,
        scope: invocation.scope(),
        fetches: invocation.id.role() == Role::Fetch,
        left_out: Vec::new(),
    };
    work(&mut process);
    process.left_out.into_iter().for_each(|what| recorder.note_once(Fact::Unrecorded(what)));
}

/// The call's inputs.
pub fn lift(invocation: &Invocation<'_>, recorder: &mut Recorder) -> Call {
    recorder.count_thread();
    let mut call = Call::new(C::vkCmdEndRenderPass);
    // SAFETY: an invocation holds the arguments of a valid call.
    with_process(invocation, recorder, |process| unsafe {
        Lifter::new(process).inputs(invocation.id, invocation.slots, &mut call);
        extras::complete(process, invocation.slots, &mut call);
    });
    call.replace_destroyed(|id| recorder.handles.newest_like(id));
    call
}

/// Adds the outputs of a call that has returned.
pub fn lift_outputs(invocation: &Invocation<'_>, recorder: &mut Recorder, call: &mut Call) {
    // A failed pipeline call nulls what it did not make; any other leaves its outputs undefined.
    let pipelines = call.view::<CreatePipelines>().is_some();
    let no_image = call.id.role() == Role::Acquire
        && [vk::Result::NOT_READY, vk::Result::TIMEOUT].contains(&vk::Result::from_raw(call.result as i32));
    if pipelines || !call.failed() && !no_image {
        // SAFETY: the driver has filled in the outputs.
        with_process(invocation, recorder, |process| unsafe {
            Lifter::new(process).outputs(invocation.slots, call)
        });
    }
}
