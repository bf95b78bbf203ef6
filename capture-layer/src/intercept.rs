//! The path of every recorded call, from the program to the next layer.

use crate::adjust::{addresses, binaries, create_info, deferral, descriptors};
use crate::dispatch::{DEVICES, INSTANCES};
use crate::guard::{contained, guarded};
use crate::invocation::Invocation;
use crate::session::Session;
use crate::{gpu, record, threads, watcher};
use std::sync::atomic::Ordering::Relaxed;
use vkrepro_api::{Call, CallId as C, Class, Kind, MAX_PARAMS, Role};
use vkrepro_format::codec::Arena;
use vkrepro_tracking::Fact;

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
    let (arena, has_locks) = (Arena::default(), !session.orphaned.load(Relaxed));
    // What we changed about resources and mappings must go on after the capture has ended.
    let _replacement = contained(session, || {
        let replacement = create_info::adjusted(&invocation, &arena);
        if let Some((_, address)) = &replacement {
            // SAFETY: the struct differs only in what the device supports, and outlives the call.
            unsafe { invocation.replace(1, *address) };
        }
        if has_locks
            && gpu::serve_mappings(&session.gpu, &session.recorder, session.is_recording(), &mut invocation)
        {
            watcher::start(session);
        }
        replacement
    });
    deferral::prevent(&mut invocation);
    descriptors::get_whole(&mut invocation);
    let role = invocation.id.role();
    let meets_gpu = has_locks
        && matches!(role, Role::Submit | Role::Signal | Role::Wait | Role::HostCommand | Role::BindSparse);
    let exchange = || meets_gpu.then(|| contained(session, || exchange_if_blind(session)));
    exchange();
    guarded(session, || match invocation.id.class() {
        Class::Entry => record_on_entry(session, &mut invocation),
        Class::Return | Class::Command => record_on_return(session, &mut invocation),
    });
    if has_locks && !invocation.is_answered() {
        exchange();
        contained(session, || gpu::drop_mappings(&session.gpu, &invocation));
    }
    let result = invocation.forward();
    exchange();
    contained(session, || create_info::remember(&invocation, result));
    if invocation.id.returns_result() && result as i32 == ash::vk::Result::ERROR_DEVICE_LOST.as_raw() {
        guarded(session, || session.recorder.lock().device_lost());
    }
    deferral::result(&invocation, result)
}

/// Without the tracker, the program's mirrors are kept right by exchanging all of them.
fn exchange_if_blind(session: &Session) {
    if session.is_blind() {
        session.gpu.lock().exchange_all();
    }
}

fn record_on_entry(session: &Session, invocation: &mut Invocation<'_>) {
    if record::is_raw_copy(invocation) {
        invocation.forward();
    }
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
    if !recorder.is_closed() {
        binaries::refuse(invocation);
    }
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
    record::record_forms(invocation, &mut recorder, &call);
}
