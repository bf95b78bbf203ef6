//! Holds each input to 1 GiB of memory and 10 seconds.

use std::alloc::{GlobalAlloc, Layout, System};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;
use std::time::Duration;

const MEMORY: usize = 1 << 30;
const TIME: Duration = Duration::from_secs(10);

/// Refuses memory beyond the cap. The tests that run at one time share it.
struct Capped(AtomicUsize);

#[global_allocator]
static ALLOCATOR: Capped = Capped(AtomicUsize::new(0));

// SAFETY: every block comes from `System` and goes back to it.
unsafe impl GlobalAlloc for Capped {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let add = |live: usize| live.checked_add(layout.size()).filter(|total| *total <= MEMORY);
        match self.0.fetch_update(Relaxed, Relaxed, add) {
            // SAFETY: passed on to the caller.
            Ok(_) => unsafe { System.alloc(layout) },
            Err(_) => std::ptr::null_mut(),
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        self.0.fetch_sub(layout.size(), Relaxed);
        // SAFETY: passed on to the caller.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Runs `target` on each input, and fails if it panics or takes too long.
pub fn run<T: Send + 'static>(target: fn(&[u8]) -> T, inputs: impl IntoIterator<Item = Vec<u8>>) -> Vec<T> {
    let ((work, tasks), (done, answers)) = (mpsc::channel::<Vec<u8>>(), mpsc::channel());
    std::thread::spawn(move || tasks.into_iter().all(|input| done.send(target(&input)).is_ok()));
    let answer = |input: Vec<u8>| {
        work.send(input.clone()).unwrap();
        answers.recv_timeout(TIME).unwrap_or_else(|error| {
            let name = format!("input-{:032x}", vkrepro_format::container::fingerprint(&input));
            let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
            std::fs::write(&path, input).unwrap();
            let what = if error == mpsc::RecvTimeoutError::Timeout { "hang" } else { "panic" };
            panic!("a {what} on the input saved as {}", path.display())
        })
    };
    inputs.into_iter().map(answer).collect()
}
