//! The recorded calls: their ids, when each is recorded, and how to make one from its slots.

use super::generated::calls::PARAMS;
use super::{F, Field, StructDef, Type};
use std::sync::LazyLock;

/// The most parameters that any call has.
pub const MAX_PARAMS: usize = 12;

/// A parameter or return value as it travels in a 64-bit slot.
pub trait Slot {
    /// Whether there is a value at all.
    const RETURNS: bool = true;
    fn to_slot(self) -> u64;
    fn from_slot(slot: u64) -> Self;
}

macro_rules! slots {
    ($($ty:ty: $to:expr, $from:expr;)*) => {$(
        impl Slot for $ty {
            fn to_slot(self) -> u64 { $to(self) }
            fn from_slot(slot: u64) -> Self { $from(slot) }
        }
    )*};
}

slots! {
    u16: u64::from, |slot| slot as u16;
    u32: u64::from, |slot| slot as u32;
    i32: |value| u64::from(value as u32), |slot| slot as i32;
    u64: |value| value, |slot| slot;
    f32: |value| u64::from(f32::to_bits(value)), |slot| f32::from_bits(slot as u32);
}

impl Slot for () {
    const RETURNS: bool = false;
    fn to_slot(self) -> u64 {
        0
    }
    fn from_slot(_: u64) {}
}

macro_rules! call_ids {
    ($($name:ident($($param:ident: $ty:ty),*) -> $returns:ty;)*) => {
        /// A recorded call under its core name. Its number is pinned by `generator/call-ids.txt`.
        #[allow(non_camel_case_types)]
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
        #[repr(u16)]
        pub enum CallId { $($name),* }

        impl CallId {
            pub const ALL: &[CallId] = &[$(CallId::$name),*];

            /// Whether the call returns a value.
            pub fn returns(self) -> bool {
                [$(<$returns as Slot>::RETURNS),*][self as usize]
            }

            /// Whether what it returns is a `VkResult`.
            pub fn returns_result(self) -> bool {
                [$(size_of::<$returns>() == size_of::<i32>()),*][self as usize]
            }

            /// Calls `function` with the parameters in `slots`.
            ///
            /// # Safety
            /// `function` is this call's entry point, and the slots are valid for it.
            #[inline]
            pub unsafe fn invoke(self, function: unsafe extern "system" fn(), slots: &[u64; MAX_PARAMS]) -> u64 {
                let mut slots = slots.iter().copied();
                match self {
                    // SAFETY: the signature comes from the registry, and the caller vouches for the rest.
                    $(CallId::$name => unsafe {
                        type Signature = unsafe extern "system" fn($($ty),*) -> $returns;
                        let function = std::mem::transmute::<unsafe extern "system" fn(), Signature>(function);
                        function($(<$ty>::from_slot(slots.next().unwrap_or(0))),*).to_slot()
                    })*
                }
            }
        }
    };
}

for_each_call!(call_ids);

/// Where a call stands in the trace relative to the calls of other threads.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Class {
    /// A `vkCmd` call, which belongs to its command buffer.
    Command,
    /// Ordered on entry: another thread may act on its effect before it returns.
    Entry,
    /// Ordered on return: it makes an object, waits, or asks a question.
    Return,
}

impl CallId {
    #[inline]
    pub fn from_number(number: u64) -> Option<CallId> {
        Self::ALL.get(usize::try_from(number).ok()?).copied()
    }

    /// Finds a call by any of its spellings.
    pub fn named(name: &str) -> Option<CallId> {
        Self::ALL.iter().copied().find(|id| id.spellings().any(|spelling| spelling == name))
    }

    #[inline]
    pub fn params(self) -> &'static StructDef {
        &PARAMS[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.params().name
    }

    pub fn spellings(self) -> impl Iterator<Item = &'static str> {
        std::iter::once(self.name()).chain(self.params().aliases.iter().map(|alias| alias.0))
    }

    #[inline]
    pub fn class(self) -> Class {
        static CLASSES: LazyLock<Vec<Class>> =
            LazyLock::new(|| CallId::ALL.iter().map(|id| id.classify()).collect());
        CLASSES[self as usize]
    }

    fn classify(self) -> Class {
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| self.name()[2..].starts_with(prefix));
        if starts(&["Cmd"]) {
            Class::Command
        } else if starts(&["Create", "Allocate", "Get", "Wait", "Acquire", "Map", "QueueWait", "DeviceWait"])
        {
            Class::Return
        } else {
            Class::Entry
        }
    }

    /// The parameter through which the call hands out objects.
    pub fn created(self) -> Option<&'static Field> {
        self.params().fields.last().filter(|field| field.output && matches!(field.ty, Type::Handle(_)))
    }

    /// The parameter that names the objects which the call destroys.
    pub fn destroyed(self) -> Option<F> {
        let destroys = self.name().starts_with("vkDestroy") || self.name().starts_with("vkFree");
        let mut fields = self.params().fields.iter().filter(|_| destroys);
        fields.rfind(|field| matches!(field.ty, Type::Handle(_))).map(|field| field.name)
    }

    pub fn is_draw(self) -> bool {
        self.name().starts_with("vkCmdDraw")
    }

    pub fn is_dispatch(self) -> bool {
        matches!(self, CallId::vkCmdDispatch | CallId::vkCmdDispatchBase | CallId::vkCmdDispatchIndirect)
    }

    /// Whether it is one of the five clear, fill and update commands.
    pub fn is_clear(self) -> bool {
        use CallId::*;
        matches!(
            self,
            vkCmdClearColorImage
                | vkCmdClearDepthStencilImage
                | vkCmdClearAttachments
                | vkCmdFillBuffer
                | vkCmdUpdateBuffer
        )
    }

    pub fn begins_pass(self) -> bool {
        matches!(
            self,
            CallId::vkCmdBeginRenderPass | CallId::vkCmdBeginRenderPass2 | CallId::vkCmdBeginRendering
        )
    }

    pub fn advances_pass(self) -> bool {
        matches!(self, CallId::vkCmdNextSubpass | CallId::vkCmdNextSubpass2)
    }

    pub fn ends_pass(self) -> bool {
        matches!(self, CallId::vkCmdEndRenderPass | CallId::vkCmdEndRenderPass2 | CallId::vkCmdEndRendering)
    }

    pub fn is_submit(self) -> bool {
        matches!(self, CallId::vkQueueSubmit | CallId::vkQueueSubmit2)
    }

    pub fn is_barrier(self) -> bool {
        use CallId::*;
        matches!(self, vkCmdPipelineBarrier | vkCmdPipelineBarrier2 | vkCmdWaitEvents | vkCmdWaitEvents2)
    }

    /// Whether success tells the program that some GPU work has finished.
    pub fn is_wait(self) -> bool {
        use CallId::*;
        matches!(
            self,
            vkWaitForFences
                | vkGetFenceStatus
                | vkWaitSemaphores
                | vkGetSemaphoreCounterValue
                | vkGetEventStatus
                | vkGetQueryPoolResults
                | vkQueueWaitIdle
                | vkDeviceWaitIdle
                | vkWaitForPresentKHR
                | vkWaitForPresent2KHR
        )
    }

    /// Whether it has the host do to a resource what is otherwise a command's job.
    pub fn is_host_command(self) -> bool {
        use CallId::*;
        matches!(self, vkResetQueryPool | vkTransitionImageLayout | vkCopyMemoryToImage | vkCopyImageToImage)
    }

    /// Whether it only names or labels something for debugging tools.
    pub fn is_annotation(self) -> bool {
        self.name().contains("DebugUtils") || self.name().contains("DebugMarker")
    }
}
