//! One call between the program and the next layer.

use crate::next::Device;
use ash::vk;
use vkrepro_api::{CallId as C, MAX_PARAMS, Slot};
use vkrepro_snapshot::Function;

/// A call on its way. The next layer gets it exactly once, whatever happens to us.
pub struct Invocation<'a> {
    pub device: Option<&'static Device>,
    pub id: C,
    /// As the program made it.
    pub slots: &'a [u64; MAX_PARAMS],
    replaced: Option<(usize, u64)>,
    next: Option<Function>,
    result: Option<u64>,
}

impl<'a> Invocation<'a> {
    /// # Safety
    /// `slots` are the arguments of a valid call of `id`, and `next` is that call's function.
    #[inline]
    pub unsafe fn new(
        device: Option<&'static Device>,
        id: C,
        slots: &'a [u64; MAX_PARAMS],
        next: Option<Function>,
    ) -> Self {
        Invocation { device, id, slots, replaced: None, next, result: None }
    }

    /// Gives the next layer another value for one argument.
    ///
    /// # Safety
    /// The call is as valid with it, until it has been forwarded.
    pub unsafe fn replace(&mut self, slot: usize, value: u64) {
        self.replaced = Some((slot, value));
    }

    /// Answers the call without the next layer.
    pub fn answer(&mut self, result: vk::Result) {
        self.result = Some(result.as_raw().to_slot());
    }

    pub fn is_answered(&self) -> bool {
        self.result.is_some()
    }

    #[inline]
    pub fn forward(&mut self) -> u64 {
        *self.result.get_or_insert_with(|| {
            let mut slots = *self.slots;
            if let Some((slot, value)) = self.replaced {
                slots[slot] = value;
            }
            // SAFETY: promised to `new` and `replace`.
            self.next.map_or(vk::Result::ERROR_EXTENSION_NOT_PRESENT.as_raw().to_slot(), |next| unsafe {
                self.id.invoke(next, &slots)
            })
        })
    }

    /// Tells the handles of one device from equal values of another.
    #[inline]
    pub fn scope(&self) -> u64 {
        self.device.map_or(0, |device| vk::Handle::as_raw(device.ash.handle()))
    }
}
