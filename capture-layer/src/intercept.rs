//! The path of every recorded call, from the program to the next layer.

use crate::adjust::{addresses, create_info};
use crate::dispatch::{DEVICES, INSTANCES};
use crate::invocation::Invocation;
use crate::message::panic_text;
use crate::session::Session;
use crate::{gpu, record, threads};
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use vkrepro_api::{Call, CallId as C, Class, Kind, MAX_PARAMS};
use vkrepro_format::codec::Arena;
use vkrepro_tracking::{Ending, Fact};

/// Runs `work`. A panic in it ends the capture and goes no further.
#[inline]
fn contained<T>(session: &Session, work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| give_up(session, payload)).ok()
}

/// The same, while the capture is on.
#[inline]
pub fn guarded(session: &Session, work: impl FnOnce()) {
    if session.is_recording() {
        contained(session, work);
    }
}

#[cold]
fn give_up(session: &Session, payload: Box<dyn Any + Send>) {
    let reason = format!("a fault in vkrepro itself ({})", panic_text(&*payload));
    if catch_unwind(AssertUnwindSafe(|| session.recorder.lock().finish(Ending::Stopped(reason.clone()))))
        .is_err()
    {
        crate::message::say(format!("the capture stopped, and its file could not be finished: {reason}"));
    }
    session.recording.store(false, Relaxed);
}

/// # Safety
/// `slots` are the arguments of a valid call of `id`.
#[inline(never)]
pub unsafe fn call(id: C, slots: &[u64; MAX_PARAMS]) -> u64 {
    // SAFETY: the first argument of every recorded call is a dispatchable handle.
    unsafe {
        if id.subject_kind() == Some(Kind::Instance) {
            let Some(joined) = INSTANCES.find(slots[0]) else { return 0 };
            let _ended = (id == C::vkDestroyInstance).then(|| INSTANCES.remove(slots[0]));
            return run(joined.session, Invocation::new(None, id, slots, joined.object.next.get(id)));
        }
        let Some(joined) = DEVICES.find(slots[0]) else { return 0 };
        let _ended = (id == C::vkDestroyDevice).then(|| DEVICES.remove(slots[0]));
        // Some loaders resolve the device functions of instance extensions only through the instance.
        let next = joined.object.next.get(id).or_else(|| joined.object.instance.next.get(id));
        run(joined.session, Invocation::new(Some(&joined.object), id, slots, next))
    }
}

/// Records a call and makes it.
#[inline]
pub fn run(session: &'static Session, mut invocation: Invocation<'_>) -> u64 {
    if invocation.id.class() == Class::Command {
        guarded(session, || threads::record_command(session, &invocation));
        return invocation.forward();
    }
    run_other(session, invocation)
}

fn run_other(session: &'static Session, mut invocation: Invocation<'_>) -> u64 {
    let arena = Arena::default();
    // What we changed about resources and mappings must go on after the capture has ended.
    let _replacement = contained(session, || {
        let replacement = create_info::adjusted(&invocation, &arena);
        if let Some((_, address)) = &replacement {
            // SAFETY: the struct differs only in what the device supports, and outlives the call.
            unsafe { invocation.replace(1, *address) };
        }
        if !session.orphaned.load(Relaxed) {
            gpu::keep_mappings(&session.gpu, &mut invocation);
        }
        replacement
    });
    guarded(session, || match invocation.id.class() {
        Class::Entry => record_on_entry(session, &mut invocation),
        Class::Return | Class::Command => record_on_return(session, &mut invocation),
    });
    let result = invocation.forward();
    contained(session, || create_info::remember(&invocation, result));
    result
}

fn record_on_entry(session: &Session, invocation: &mut Invocation<'_>) {
    let mut gpu = gpu::is_involved(invocation.id).then(|| session.gpu.lock());
    let mut recorder = session.recorder.lock();
    let call = record::lift(invocation, &mut recorder);
    match &mut gpu {
        Some(gpu) => gpu::carry_out(gpu, recorder, invocation, &call),
        None => {
            recorder.record(&call, None);
            drop(recorder);
        }
    }
    drop(gpu);
    let result = invocation.forward();
    if (Call { result, ..call }).failed() {
        session
            .recorder
            .lock()
            .note_once(Fact::Failed { call: invocation.id.name().into(), result: result as i32 });
    }
}

fn record_on_return(session: &Session, invocation: &mut Invocation<'_>) {
    let mut recorder = session.recorder.lock();
    let mut call = record::lift(invocation, &mut recorder);
    let unfinished = recorder.hold_unfinished(&mut call);
    drop(recorder);
    let idles = matches!(call.id, C::vkQueueWaitIdle | C::vkDeviceWaitIdle);
    if idles {
        session.gpu.lock().busy.push(call.subject());
    }
    call.result = invocation.forward();
    let mut gpu = (idles || call.saw_completion() || gpu::is_involved(call.id)).then(|| session.gpu.lock());
    let mut recorder = session.recorder.lock();
    record::lift_outputs(invocation, &mut recorder, &mut call);
    match &mut gpu {
        Some(gpu) => gpu::returned(gpu, &mut recorder, invocation, &call, unfinished),
        None => recorder.record(&call, unfinished),
    }
    addresses::record_opaque(invocation, &mut recorder, &call);
}
