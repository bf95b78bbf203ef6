//! From the program's calls to entries in the trace.

mod extras;
mod handles;
pub mod lanes;
mod output;
mod recorder;

pub use handles::HandleTable;
pub use recorder::Recorder;

use crate::intercept::Invocation;
use vkrepro_api::{Call, CallId as C, Id, Kind, Value};
use vkrepro_format::codec::{Lifter, Objects, Source};
use vkrepro_tracking::Fact;
use vkrepro_tracking::state::State;

/// The process as the lifter sees it, while the recorder is locked.
struct Process<'a> {
    handles: &'a HandleTable,
    state: &'a State,
    /// Tells the handles of one device from equal values of another.
    scope: u64,
    /// Whether an output is an object that may have been handed out before.
    fetches: bool,
    left_out: Vec<String>,
}

fn scope(invocation: &Invocation<'_>) -> u64 {
    invocation.device.map_or(0, |device| ash::vk::Handle::as_raw(device.ash.handle()))
}

impl Objects for Process<'_> {
    fn is_secondary(&self, command_buffer: Id) -> bool {
        self.state.is_secondary(command_buffer)
    }

    fn subpass_uses(&self, render_pass: Id, subpass: u32) -> (bool, bool) {
        self.state.subpass_uses(render_pass, subpass)
    }
}

impl Source for Process<'_> {
    fn id(&mut self, kind: Kind, handle: u64) -> Id {
        self.handles.id(self.scope, kind, handle)
    }

    fn new_id(&mut self, kind: Kind, handle: u64) -> Id {
        let known = if self.fetches { self.id(kind, handle) } else { Id::NULL };
        if known.is_null() { self.handles.add(self.scope, kind, handle) } else { known }
    }

    fn left_out(&mut self, what: String) {
        self.left_out.push(what);
    }
}

fn with_process(invocation: &Invocation<'_>, recorder: &mut Recorder, work: impl FnOnce(&mut Process<'_>)) {
    let mut process = Process {
        handles: &invocation.session.handles,
        state: &recorder.tracker.state,
        scope: scope(invocation),
        fetches: invocation.id.name().starts_with("vkGet"),
        left_out: Vec::new(),
    };
    work(&mut process);
    process.left_out.into_iter().for_each(|what| recorder.note_once(Fact::Unrecorded(what)));
}

/// The call's inputs.
pub fn lift(invocation: &Invocation<'_>, recorder: &mut Recorder) -> Call {
    lanes::count_thread(invocation.session);
    let mut call = Call::new(C::vkCmdEndRenderPass);
    // SAFETY: an invocation holds the arguments of a valid call.
    with_process(invocation, recorder, |process| unsafe {
        Lifter::new(process).inputs(invocation.id, invocation.slots, &mut call);
        extras::complete(process, invocation.slots, &mut call);
    });
    if let Some(name) = call.id.destroyed() {
        for item in call.get_mut(name).into_iter().flat_map(Value::items_mut) {
            *item = invocation.session.handles.newest_like(Id(item.num())).into();
        }
    }
    call
}

/// Adds the outputs of a call that has returned.
pub fn lift_outputs(invocation: &Invocation<'_>, recorder: &mut Recorder, call: &mut Call) {
    // A failed pipeline call nulls what it did not make; any other leaves its outputs undefined.
    let pipelines = matches!(call.id, C::vkCreateGraphicsPipelines | C::vkCreateComputePipelines);
    let no_image = matches!(call.id, C::vkAcquireNextImageKHR | C::vkAcquireNextImage2KHR)
        && matches!(call.result, 1 | 2);
    if pipelines || !call.failed() && !no_image {
        // SAFETY: the driver has filled in the outputs.
        with_process(invocation, recorder, |process| unsafe {
            Lifter::new(process).outputs(invocation.slots, call)
        });
    }
}
