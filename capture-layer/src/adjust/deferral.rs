//! Has the driver make ray tracing pipelines at once, as any driver may. Deferred, their handles would
//! appear during some later call, on any thread.

use crate::invocation::Invocation;
use ash::vk;
use vkrepro_api::{CallId, Slot};

const OPERATION: usize = 1;

fn is_deferred(invocation: &Invocation<'_>) -> bool {
    invocation.id == CallId::vkCreateRayTracingPipelinesKHR && invocation.slots[OPERATION] != 0
}

pub fn prevent(invocation: &mut Invocation<'_>) {
    if is_deferred(invocation) {
        // SAFETY: the operation is optional.
        unsafe { invocation.replace(OPERATION, 0) };
    }
}

/// What the program is told.
pub fn result(invocation: &Invocation<'_>, result: u64) -> u64 {
    if is_deferred(invocation) && result == 0 {
        vk::Result::OPERATION_NOT_DEFERRED_KHR.as_raw().to_slot()
    } else {
        result
    }
}
