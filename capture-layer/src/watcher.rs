//! A thread that keeps mirrors in step with work that outlasts the call which started it, for a
//! program that polls memory, or whose shaders do.

use crate::guard::contained;
use crate::message::say;
use crate::session::Session;
use crate::{gpu, os};
use parking_lot::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};
use vkrepro_format::container::without_signals;

const PERIOD: Duration = Duration::from_millis(10);
/// It rests this many times as long as a round took, since uncached memory is slow to read.
const REST: u32 = 4;

/// Held during a round, and set once the process is leaving and the driver may be gone.
static STOPPED: Mutex<bool> = Mutex::new(false);

extern "C" fn stop() {
    STOPPED.try_lock_for(Duration::from_secs(1)).into_iter().for_each(|mut stopped| *stopped = true);
}

pub fn start(session: &'static Session) {
    if session.watched.swap(true, Relaxed) {
        return;
    }
    os::on_exit(stop);
    let thread = std::thread::Builder::new().name("vkrepro-mirrors".into());
    if let Err(error) = without_signals(|| thread.spawn(move || watch(session))) {
        say(format!(
            "no thread could be started ({error}); a program that polls mapped memory may wait for ever"
        ));
    }
}

fn watch(session: &Session) {
    let mut took = Duration::ZERO;
    loop {
        std::thread::sleep(PERIOD.max(REST * took));
        let (stopped, start) = (STOPPED.lock(), Instant::now());
        if *stopped {
            return;
        }
        contained(session, || {
            let Some(mut gpu) = session.gpu.try_lock() else { return };
            if session.is_blind() {
                gpu.exchange_all();
            } else if gpu.has_old_work() {
                gpu::tend(&mut gpu, &mut session.recorder.lock());
            }
        });
        took = start.elapsed();
    }
}
