//! Where a replay is, kept where another process can see it after a crash or during a hang.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use vkrepro_api::CallId;

/// All zeros is a valid start.
#[repr(C)]
#[derive(Default)]
pub struct Progress {
    /// The call's index, and in the low 16 bits its id.
    call: AtomicU64,
    frame: AtomicU64,
    /// Goes up on each way into and out of the driver, so it is odd inside.
    crossings: AtomicU64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Position {
    pub index: u64,
    pub call: CallId,
    pub frame: u64,
    pub crossings: u64,
}

impl Progress {
    #[inline]
    pub fn enter(&self, index: u64, id: CallId) {
        self.call.store(index << 16 | id as u64, Relaxed);
        self.crossings.store((self.crossings.load(Relaxed) + 1) | 1, Relaxed);
    }

    #[inline]
    pub fn leave(&self) {
        self.crossings.store(self.crossings.load(Relaxed) + 1, Relaxed);
    }

    pub fn set_frame(&self, frame: u64) {
        self.frame.store(frame, Relaxed);
    }

    pub fn position(&self) -> Position {
        let call = self.call.load(Relaxed);
        let id = CallId::from_number(call & 0xffff).unwrap_or(CallId::vkCreateInstance);
        Position {
            index: call >> 16,
            call: id,
            frame: self.frame.load(Relaxed).max(1),
            crossings: self.crossings.load(Relaxed),
        }
    }
}

impl Position {
    pub fn is_in_driver(&self) -> bool {
        self.crossings % 2 == 1
    }
}
