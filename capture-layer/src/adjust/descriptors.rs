//! Makes every byte of a descriptor the driver's. Some write only part of one, and replay knows a descriptor by its bytes.

use crate::invocation::Invocation;
use vkrepro_api::CallId;

const SIZE: usize = 2;
const OUTPUT: usize = 3;

/// Makes the call, if it is one that asks for a descriptor.
pub fn get_whole(invocation: &mut Invocation<'_>) {
    if invocation.id == CallId::vkGetDescriptorEXT {
        let size = invocation.slots[SIZE] as usize;
        let mut zeros = vec![0u64; size.div_ceil(8)];
        // SAFETY: ours has as much room as the program's own, which can be written.
        unsafe {
            invocation.replace(OUTPUT, zeros.as_mut_ptr() as u64);
            invocation.forward();
            (invocation.slots[OUTPUT] as *mut u8).copy_from_nonoverlapping(zeros.as_ptr().cast(), size);
        }
    }
}
