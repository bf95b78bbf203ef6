//! The fast path for `vkCmd` calls. Each thread appends to a lane of its own, and takes the
//! recorder's lock only when the lane is full or it turns to another command buffer.

use crate::invocation::Invocation;
use crate::record::{self, HandleCache, HandleTable, ThreadLane};
use crate::session::Session;
use parking_lot::Mutex;
use std::cell::RefCell;
use std::sync::Arc;
use vkrepro_api::{Call, CallId, Id, Kind, wire};
use vkrepro_format::codec::{Lifter, Objects, Source};
use vkrepro_format::container::CallBuffer;
use vkrepro_tracking::Fact;

struct Thread {
    session: &'static Session,
    lane: Arc<Mutex<ThreadLane>>,
    cache: HandleCache,
    call: Call,
    encoded: CallBuffer,
}

thread_local! {
    static THREAD: RefCell<Option<Thread>> = const { RefCell::new(None) };
}

struct Cached<'a> {
    cache: &'a mut HandleCache,
    table: &'a HandleTable,
    scope: u64,
    left_out: Option<String>,
}

/// No `vkCmd` call has a pointer that depends on another object.
impl Objects for Cached<'_> {
    fn is_secondary(&self, _: Id) -> bool {
        false
    }

    fn subpass_uses(&self, _: Id, _: u32) -> (bool, bool) {
        (false, false)
    }
}

impl Source for Cached<'_> {
    #[inline]
    fn id(&mut self, kind: Kind, handle: u64) -> Id {
        self.cache.id(self.table, self.scope, kind, handle)
    }

    fn new_id(&mut self, _: Kind, _: u64) -> Id {
        Id::NULL
    }

    fn left_out(&mut self, what: String) {
        self.left_out = Some(what);
    }
}

#[inline]
pub fn record_command(session: &'static Session, invocation: &Invocation<'_>) {
    let recorded = THREAD.try_with(|cell| {
        let mut slot = cell.try_borrow_mut().ok()?;
        slot.take_if(|thread| !std::ptr::eq(thread.session, session));
        slot.get_or_insert_with(|| Thread::new(session)).record(invocation);
        Some(())
    });
    // A thread that is ending has lost its thread-local storage.
    if !matches!(recorded, Ok(Some(()))) {
        Thread::new(session).record(invocation);
    }
}

impl Thread {
    #[cold]
    fn new(session: &'static Session) -> Thread {
        let lane = session.recorder.lock().add_thread();
        Thread {
            session,
            lane,
            cache: HandleCache::new(),
            call: Call::new(CallId::vkCmdEndRenderPass),
            encoded: CallBuffer::default(),
        }
    }

    #[inline]
    fn record(&mut self, invocation: &Invocation<'_>) {
        let session = self.session;
        let mut source = Cached {
            cache: &mut self.cache,
            table: session.handles,
            scope: invocation.scope(),
            left_out: None,
        };
        // SAFETY: an invocation holds the arguments of a valid call.
        let plain = unsafe { self.encoded.encode_plain(invocation.id, invocation.slots, &mut source) };
        if plain.is_none() {
            if record::applies_to_command(invocation.id) {
                self.call = record::lift(invocation, &mut session.recorder.lock());
            } else {
                // SAFETY: as above.
                unsafe { Lifter::new(&mut source).inputs(invocation.id, invocation.slots, &mut self.call) };
            }
            if let Some(what) = source.left_out {
                session.recorder.lock().note_once(Fact::Unrecorded(what));
            }
            self.encoded.encode(&self.call);
        }
        let mut own = self.lane.lock();
        let owned = own.owner == plain.unwrap_or_else(|| self.call.subject());
        let room = own.lane.as_mut().filter(|_| owned).zip(self.encoded.plain_record());
        if !room.is_some_and(|(lane, record)| lane.push(record)) {
            drop(own);
            let decoded =
                if plain.is_some() { wire::decode_into(self.encoded.body(), &mut self.call) } else { Ok(()) };
            let mut recorder = session.recorder.lock();
            match decoded {
                Ok(()) => recorder.record_command(&self.lane, &self.call, &self.encoded),
                Err(error) => {
                    recorder.note_once(Fact::Unrecorded(format!("a command that cannot be stored ({error})")))
                }
            }
        }
    }
}
