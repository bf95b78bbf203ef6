//! Bounds the total work of one pass over a trace. Every item may be within its limit and the sum still
//! take hours, since a few bytes can run a long command buffer again, or stand for a gigabyte of zeros.
//!
//! A step is one command run, one range touched, or `BYTES_PER_STEP` of contents. Steps are counted for
//! each thread, wherever they are taken, and only while that thread has a `Pass`.

use crate::{Result, invalid};
use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const BYTES_PER_STEP: u64 = 512;
/// What any trace may take, and what each byte of its file adds.
const FIRST_STEPS: u64 = 30_000_000;
const STEPS_PER_BYTE: u64 = 100;

static FACTOR: AtomicU64 = AtomicU64::new(1);

thread_local! {
    static PASSES: Cell<u32> = const { Cell::new(0) };
    static TAKEN: Cell<u64> = const { Cell::new(0) };
    static ALLOWED: Cell<u64> = const { Cell::new(u64::MAX) };
}

/// Multiplies the budget of every later pass in this process.
pub fn set_factor(factor: u64) {
    FACTOR.store(factor, Relaxed);
}

pub fn factor() -> u64 {
    FACTOR.load(Relaxed)
}

/// Passes that overlap in time pool their budgets.
pub struct Pass(PhantomData<*const ()>);

impl Pass {
    pub fn over(file_bytes: u64) -> Pass {
        let own = file_bytes.saturating_mul(STEPS_PER_BYTE).saturating_add(FIRST_STEPS);
        if PASSES.replace(PASSES.get() + 1) == 0 {
            TAKEN.set(0);
            ALLOWED.set(0);
        }
        ALLOWED.set(ALLOWED.get().saturating_add(own.saturating_mul(factor())));
        Pass(PhantomData)
    }
}

impl Drop for Pass {
    fn drop(&mut self) {
        if PASSES.replace(PASSES.get() - 1) == 1 {
            ALLOWED.set(u64::MAX);
        }
    }
}

/// For code that cannot fail. The next `spend` does, if these were too many.
#[inline]
pub fn count(steps: u64) {
    TAKEN.set(TAKEN.get().saturating_add(steps));
}

/// Comes before the steps are taken.
#[inline]
pub fn spend(steps: u64) -> Result<()> {
    count(steps);
    if TAKEN.get() > ALLOWED.get() { refuse() } else { Ok(()) }
}

#[inline]
pub fn spend_on_bytes(bytes: u64) -> Result<()> {
    spend(bytes / BYTES_PER_STEP)
}

#[cold]
fn refuse() -> Result<()> {
    invalid!(
        "the trace takes more than the {} million steps of work that its size allows; if you trust it, raise that with --work-budget {}",
        ALLOWED.get() / 1_000_000,
        factor().saturating_mul(10)
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_pass_is_bounded_and_each_starts_afresh() {
        assert!(spend(u64::MAX).is_ok());
        let pass = Pass::over(1000);
        assert!(spend(FIRST_STEPS + 1000 * STEPS_PER_BYTE).is_ok());
        assert!(spend(1).is_err_and(|error| error.to_string().contains("--work-budget 10")));
        drop(pass);
        assert!(spend(1).is_ok());
        let _pass = Pass::over(0);
        assert!(spend(FIRST_STEPS).is_ok());
    }
}
