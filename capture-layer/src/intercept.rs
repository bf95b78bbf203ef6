//! The path of every recorded call, from the program to the next layer.

use crate::adjust;
use crate::loader::dispatch::{DEVICES, Device, INSTANCES};
use crate::record::{self, lanes};
use crate::session::Session;
use ash::vk;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use vkrepro_api::{Call, CallId as C, Class, Kind, MAX_PARAMS, Slot, Type};
use vkrepro_format::codec::Arena;
use vkrepro_snapshot::Function;
use vkrepro_tracking::{Ending, Fact};

/// A call on its way. The next layer gets it exactly once, whatever happens to us.
pub struct Invocation<'a> {
    pub session: &'static Session,
    pub device: Option<&'static Device>,
    pub id: C,
    /// As the program made it.
    pub slots: &'a [u64; MAX_PARAMS],
    replaced: Option<(usize, u64)>,
    next: Option<Function>,
    result: Option<u64>,
}

/// Runs `work` while the capture is on. A panic in it ends the capture and goes no further.
#[inline]
pub fn guarded(session: &Session, work: impl FnOnce()) {
    if session.is_recording() && catch_unwind(AssertUnwindSafe(work)).is_err() {
        give_up(session);
    }
}

#[cold]
fn give_up(session: &Session) {
    catch_unwind(AssertUnwindSafe(|| {
        session.recorder.lock().finish(Ending::Stopped("a fault in vkrepro itself".into()))
    }))
    .ok();
    session.recording.store(false, Relaxed);
}

/// # Safety
/// `slots` are the arguments of a valid call of `id`.
#[inline(never)]
pub unsafe fn call(id: C, slots: &[u64; MAX_PARAMS]) -> u64 {
    // SAFETY: the first argument of every recorded call is a dispatchable handle.
    unsafe {
        if matches!(id.params().fields[0].ty, Type::Handle(Kind::Instance)) {
            let Some(instance) = INSTANCES.find(slots[0]) else { return 0 };
            let _ended = (id == C::vkDestroyInstance).then(|| INSTANCES.remove(slots[0]));
            return Invocation::new(instance.session, None, id, slots, instance.next.get(id)).run();
        }
        let Some(device) = DEVICES.find(slots[0]) else { return 0 };
        let _ended = (id == C::vkDestroyDevice).then(|| DEVICES.remove(slots[0]));
        // Some loaders resolve the device functions of instance extensions only through the instance.
        let next = device.next.get(id).or_else(|| device.instance.next.get(id));
        Invocation::new(device.session, Some(device), id, slots, next).run()
    }
}

impl<'a> Invocation<'a> {
    /// # Safety
    /// `slots` are the arguments of a valid call of `id`, and `next` is that call's function.
    #[inline]
    pub unsafe fn new(
        session: &'static Session,
        device: Option<&'static Device>,
        id: C,
        slots: &'a [u64; MAX_PARAMS],
        next: Option<Function>,
    ) -> Self {
        Invocation { session, device, id, slots, replaced: None, next, result: None }
    }

    /// Gives the next layer another value for one argument.
    ///
    /// # Safety
    /// The call is as valid with it, until it has been forwarded.
    pub unsafe fn replace(&mut self, slot: usize, value: u64) {
        self.replaced = Some((slot, value));
    }

    /// Answers the call without the next layer.
    pub fn answer(&mut self, result: vk::Result) {
        self.result = Some(result.as_raw().to_slot());
    }

    #[inline]
    pub fn forward(&mut self) -> u64 {
        *self.result.get_or_insert_with(|| {
            let mut slots = *self.slots;
            if let Some((slot, value)) = self.replaced {
                slots[slot] = value;
            }
            // SAFETY: promised to `new` and `replace`.
            self.next.map_or(vk::Result::ERROR_EXTENSION_NOT_PRESENT.as_raw().to_slot(), |next| unsafe {
                self.id.invoke(next, &slots)
            })
        })
    }

    #[inline]
    pub fn run(mut self) -> u64 {
        if self.id.class() == Class::Command {
            guarded(self.session, || lanes::record_command(&self));
            return self.forward();
        }
        self.run_other()
    }

    fn run_other(mut self) -> u64 {
        let (session, arena) = (self.session, Arena::default());
        // What we changed about resources and mappings must go on after the capture has ended.
        let adjust = AssertUnwindSafe(|| {
            let replacement = adjust::create_info(&self, &arena);
            self.replaced = self.replaced.or(replacement.as_ref().map(|(_, address)| (1, *address)));
            if !session.orphaned.load(Relaxed) {
                crate::gpu::keep_mappings(&mut self);
            }
            replacement
        });
        let _replacement = catch_unwind(adjust).inspect_err(|_| give_up(session));
        guarded(session, || {
            if self.id.class() == Class::Entry { self.record_on_entry() } else { self.record_on_return() }
        });
        let result = self.forward();
        catch_unwind(AssertUnwindSafe(|| adjust::remember(&self, result))).ok();
        result
    }

    fn record_on_entry(&mut self) {
        let session = self.session;
        let mut gpu = crate::gpu::is_involved(self.id).then(|| session.gpu.lock());
        let mut recorder = session.recorder.lock();
        let call = record::lift(self, &mut recorder);
        match &mut gpu {
            Some(gpu) => crate::gpu::carry_out(gpu, recorder, self, &call),
            None => {
                recorder.record(&call, None, &session.handles);
                drop(recorder);
            }
        }
        drop(gpu);
        let result = self.forward();
        if (Call { result, ..call }).failed() {
            session
                .recorder
                .lock()
                .note_once(Fact::Failed { call: self.id.name().into(), result: result as i32 });
        }
    }

    fn record_on_return(&mut self) {
        let session = self.session;
        let mut recorder = session.recorder.lock();
        let mut call = record::lift(self, &mut recorder);
        let unfinished = recorder.hold_unfinished(&mut call);
        drop(recorder);
        let idles = matches!(self.id, C::vkQueueWaitIdle | C::vkDeviceWaitIdle);
        if idles {
            session.gpu.lock().busy.push(call.subject());
        }
        call.result = self.forward();
        let mut gpu =
            (idles || call.saw_completion() || crate::gpu::is_involved(self.id)).then(|| session.gpu.lock());
        let mut recorder = session.recorder.lock();
        record::lift_outputs(self, &mut recorder, &mut call);
        match &mut gpu {
            Some(gpu) => crate::gpu::returned(gpu, recorder, self, &call, unfinished),
            None => {
                recorder.record(&call, unfinished, &session.handles);
                adjust::addresses::record_opaque(self, &mut recorder, &call);
            }
        }
    }
}
