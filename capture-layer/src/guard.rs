//! Keeps a fault in the layer away from the program.

use crate::message::{panic_text, say};
use crate::session::Session;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use vkrepro_tracking::Ending;

/// Runs `work`. A panic in it ends the capture and goes no further.
#[inline]
pub fn contained<T>(session: &Session, work: impl FnOnce() -> T) -> Option<T> {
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
        say(format!("the capture stopped, and its file could not be finished: {reason}"));
    }
    session.flags.recording.store(false, Relaxed);
}
