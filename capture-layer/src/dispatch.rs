//! Finds the session and the next layer's functions for any dispatchable handle, without a lock.

use crate::next::{Device, Instance};
use crate::session::Session;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::*};

/// An instance or device, with the capture that it is part of.
pub struct Joined<T> {
    pub session: &'static Session,
    pub object: T,
}

struct Slot<T> {
    key: AtomicUsize,
    value: AtomicPtr<T>,
    next: *const Slot<T>,
}

/// A list that only grows; a free slot is used again.
pub struct Registry<T>(AtomicPtr<Slot<T>>);

pub static INSTANCES: Registry<Joined<Instance>> = Registry(AtomicPtr::new(std::ptr::null_mut()));
pub static DEVICES: Registry<Joined<Device>> = Registry(AtomicPtr::new(std::ptr::null_mut()));

/// Every handle of one instance or device starts with the same pointer to the loader's table.
///
/// # Safety
/// `handle` is null or a live dispatchable handle.
#[inline]
unsafe fn key(handle: u64) -> Option<usize> {
    // SAFETY: passed on to the caller.
    unsafe { (handle as *const usize).as_ref().copied() }
}

impl<T: 'static> Registry<T> {
    #[inline]
    fn slots(&self) -> impl Iterator<Item = &'static Slot<T>> {
        // SAFETY: slots are never freed, and `next` is set before one is published.
        unsafe { std::iter::successors(self.0.load(Acquire).as_ref(), |slot| slot.next.as_ref()) }
    }

    /// # Safety
    /// `handle` is null or live, and the result is not used once its instance or device is gone.
    #[inline]
    pub unsafe fn find(&self, handle: u64) -> Option<&'static T> {
        // SAFETY: passed on to the caller.
        unsafe {
            let key = key(handle)?;
            self.slots().find(|slot| slot.key.load(Acquire) == key)?.value.load(Acquire).as_ref()
        }
    }

    /// # Safety
    /// As for `find`.
    pub unsafe fn insert(&self, handle: u64, value: T) -> &'static T {
        // SAFETY: passed on to the caller.
        let (key, value) = (unsafe { key(handle) }.unwrap_or(1), &*Box::leak(Box::new(value)));
        let pointer = std::ptr::from_ref(value).cast_mut();
        if let Some(slot) =
            self.slots().find(|slot| slot.key.compare_exchange(0, key, AcqRel, Acquire).is_ok())
        {
            slot.value.store(pointer, Release);
            return value;
        }
        let slot =
            Box::leak(Box::new(Slot { key: key.into(), value: pointer.into(), next: std::ptr::null() }));
        let link = |head: *mut Slot<T>| {
            slot.next = head;
            Some(&raw mut *slot)
        };
        self.0.fetch_update(AcqRel, Acquire, link).ok();
        value
    }

    /// Takes an entry out of the list before the driver frees the handle, whose key may then be
    /// given to another.
    ///
    /// # Safety
    /// `handle` is live, and references from `find` are not used once the result is dropped.
    pub unsafe fn remove(&self, handle: u64) -> Option<Box<T>> {
        // SAFETY: passed on to the caller; the value came from a `Box`.
        unsafe {
            let key = key(handle)?;
            let slot = self.slots().find(|slot| slot.key.load(Acquire) == key)?;
            let value = slot.value.swap(std::ptr::null_mut(), AcqRel);
            slot.key.store(0, Release);
            (!value.is_null()).then(|| Box::from_raw(value))
        }
    }
}
