//! One process's capture. Its locks are taken in the order of the fields.

use crate::gpu::Gpu;
use crate::message::{panic_text, say};
use crate::os;
use crate::record::{Flags, HandleTable, Recorder};
use crate::settings::Settings;
use parking_lot::{Mutex, Once};
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::*};
use std::time::Duration;

pub struct Session {
    /// Held by whoever uses a queue, or ends an object that a checkpoint may be reading.
    pub gpu: Mutex<Gpu>,
    pub recorder: Mutex<Recorder>,
    pub handles: &'static HandleTable,
    pub settings: &'static Settings,
    pub flags: &'static Flags,
    /// Set in the child of a fork, where any lock may be held by a thread that is not there.
    pub orphaned: AtomicBool,
    /// Whether the watcher has been started.
    pub watched: AtomicBool,
}

static CURRENT: AtomicPtr<Session> = AtomicPtr::new(std::ptr::null_mut());

fn current() -> Option<&'static Session> {
    // SAFETY: sessions are never freed.
    unsafe { CURRENT.load(Acquire).as_ref() }
}

impl Session {
    /// The session, started if there is none.
    pub fn get() -> &'static Session {
        static HANDLERS: Once = Once::new();
        HANDLERS.call_once(|| {
            os::on_fork(forked);
            os::at_very_end(exiting);
        });
        current().unwrap_or_else(|| {
            let fresh: &'static Session = Box::leak(Box::new(Session::new()));
            CURRENT
                .compare_exchange(std::ptr::null_mut(), std::ptr::from_ref(fresh).cast_mut(), AcqRel, Acquire)
                .ok();
            current().unwrap_or(fresh)
        })
    }

    fn new() -> Session {
        let program = os::program().and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()));
        let program = program.unwrap_or("capture".into());
        let settings = Settings::from_environment(&program)
            .inspect_err(|error| say(format!("{error}; nothing is captured")));
        let flags =
            Box::leak(Box::new(Flags { recording: settings.is_ok().into(), lost_track: false.into() }));
        let settings = Box::leak(Box::new(settings.unwrap_or_default()));
        let handles = Box::leak(Box::default());
        Session {
            gpu: Mutex::new(Gpu::new(settings)),
            recorder: Mutex::new(Recorder::new(settings, flags, handles, program)),
            handles,
            settings,
            flags,
            orphaned: AtomicBool::new(false),
            watched: AtomicBool::new(false),
        }
    }

    #[inline]
    pub fn is_recording(&self) -> bool {
        self.flags.recording.load(Relaxed)
    }

    /// Whether nothing says any more what work touches.
    pub fn is_blind(&self) -> bool {
        !self.is_recording() || self.flags.lost_track.load(Relaxed)
    }
}

extern "C" fn forked() {
    if let Some(parent) = current() {
        parent.flags.recording.store(false, Relaxed);
        parent.orphaned.store(true, Relaxed);
        CURRENT.store(std::ptr::null_mut(), Release);
    }
}

/// If a thread is stuck inside the layer, the trace keeps its journal, and opens all the same.
extern "C" fn exiting() {
    let finish = || {
        current()?.recorder.try_lock_for(Duration::from_secs(2)).map(|mut recorder| recorder.finish_at_exit())
    };
    if let Err(payload) = std::panic::catch_unwind(finish) {
        say(format!("the trace could not be finished: {}", panic_text(&*payload)));
    }
}
